// Package cachekey makes the text of a stage's key, reads a stored one back, and
// says how two differ.
package cachekey

import (
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A Text is the labelled lines whose hash is a key.
type Text struct {
	Lines []store.Line
	// Sources has, under the label of each line that holds a hash, the address of
	// the upstream stage or the name of the data file that was hashed.
	Sources []store.Line
}

// Of returns the text of one replicate of a stage. artifactOf gives the hash of an
// upstream artifact. If it gives "" for any, the key is not known yet, and is "".
func Of(stage *stages.Stage, seed int64, replicate int, artifactOf func(*stages.Stage) string) (t Text, key string) {
	known := true
	for _, line := range stage.Key(seed, replicate) {
		if line.Upstream != nil {
			line.Value, line.Source = artifactOf(line.Upstream), line.Upstream.Address()
			known = known && line.Value != ""
		}
		if line.Source != "" {
			t.Sources = append(t.Sources, store.Line{Label: line.Label, Value: line.Source})
		}
		t.Lines = append(t.Lines, store.Line{Label: line.Label, Value: line.Value})
	}
	if known {
		key = store.Key(t.Lines)
	}
	return t, key
}

// Read returns the text of a key that stage n had in a past run, with no lines if the
// store has lost it. A record of format 1 does not say which line holds which
// upstream artifact, so Read matches their hashes, which artifactOf gives by address.
func Read(st *store.Store, key string, n store.Node, artifactOf func(string) string) (Text, error) {
	lines, err := st.Lines(key)
	t := Text{Lines: lines}
	unused := slices.Clone(n.Upstream)
	for _, line := range lines {
		// Two upstream stages may have the same bytes; each then takes its turn.
		candidates := slices.Concat(unused, n.Upstream)
		if i := slices.IndexFunc(candidates, func(up string) bool { return line.Value != "" && artifactOf(up) == line.Value }); i >= 0 {
			t.Sources = append(t.Sources, store.Line{Label: line.Label, Value: candidates[i]})
			unused = slices.DeleteFunc(unused, func(up string) bool { return up == candidates[i] })
		} else if len(n.Upstream) == 0 && len(n.Files) == 1 && IsDigest(line.Value) {
			t.Sources = append(t.Sources, store.Line{Label: line.Label, Value: n.Files[0]})
		}
	}
	return t, err
}

// Edges returns the edges to the stages at the upstream addresses. One that no
// line accounts for has no attribute.
func (t Text) Edges(upstream []string) (edges []outcome.Edge) {
	for _, source := range t.Sources {
		if slices.Contains(upstream, source.Value) {
			attribute, _, _ := strings.Cut(source.Label, "[") // The second item of a list is "from[1]".
			edges = append(edges, outcome.Edge{Attribute: attribute, Address: source.Value})
		}
	}
	for _, up := range upstream {
		if !slices.ContainsFunc(edges, func(e outcome.Edge) bool { return e.Address == up }) {
			edges = append(edges, outcome.Edge{Address: up})
		}
	}
	return edges
}

// ByLabel returns the values of lines.
func ByLabel(lines []store.Line) map[string]string {
	values := make(map[string]string, len(lines))
	for _, line := range lines {
		values[line.Label] = line.Value
	}
	return values
}
