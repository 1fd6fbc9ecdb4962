package simulator

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/umbridge"
)

// A UMBridge names a model that a server evaluates, in place of a command.
type UMBridge struct {
	URL, Name string
	// Config is a JSON object with its keys in order. "" means an empty one.
	Config string
	// Concurrency bounds the requests that are open at once. 0 means 1.
	Concurrency int
}

func (u *UMBridge) config() string { return cmp.Or(u.Config, "{}") }

// loadUMBridge checks a model that has a server, and ties each reader to its place in the answer.
func (l *loader) loadUMBridge(readers []reader) {
	s := &l.Spec
	if _, err := umbridge.ParseURL(s.UMBridge.URL); err != nil {
		l.faults.add("umbridge", "Invalid url", "%v", err)
	}
	if s.Version == "" {
		l.faults.add("umbridge", "Missing version", `A UM-Bridge model needs a version, such as version = "1". `+
			"Nothing else tells that the server's model has changed, so change the version whenever it does.")
	}
	for _, name := range slices.Sorted(maps.Keys(s.Labels)) {
		l.faults.add("umbridge", "Labels for a server", "UM-Bridge takes only numbers, but the input %s has labels. Give it the numbers that the server expects.", name)
	}
	place := 1
	for i, r := range readers {
		readers[i].id += fmt.Sprintf(" from value %d", place)
		place += r.width()
	}
}

// umbridgeIdentity has the URL, as most servers call their model "forward". It leaves out
// the user, and the outputs, as a record has all the values.
func (s *Spec) umbridgeIdentity() []Line {
	address, _ := umbridge.ParseURL(s.UMBridge.URL) // Load has checked it.
	address.User = nil
	return []Line{
		{"umbridge.url", address.String()},
		{"umbridge.name", strconv.Quote(s.UMBridge.Name)},
		{"umbridge.config", s.UMBridge.config()},
		{"inputs", strings.Join(s.Inputs, ",")},
	}
}

// Served reports whether a UM-Bridge server evaluates the model.
func (p *Program) Served() bool { return p.manifest.Spec.UMBridge != nil }

// Server returns the model of a Served program, and how many requests may be open at once.
func (p *Program) Server() (model umbridge.Model, concurrency int) {
	s := &p.manifest.Spec
	address, _ := umbridge.ParseURL(s.UMBridge.URL) // Load has checked it.
	model = umbridge.Model{URL: address, Name: s.UMBridge.Name, Config: s.UMBridge.config(), Inputs: len(s.Inputs), Timeout: s.Timeout}
	for _, r := range p.readers {
		model.Outputs += r.width()
	}
	return model, max(1, s.UMBridge.Concurrency)
}
