// Package cachekey makes the text of a stage's key, reads a stored one back, and
// says how two differ.
package cachekey

import (
	"cmp"
	"fmt"
	"regexp"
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

	// These are what [Of] made it from.
	stage     *stages.Stage
	seed      int64
	replicate int
}

// Of returns the text of one replicate of a stage. artifactOf gives the hash of an
// upstream artifact. If it gives "" for any, the key is not known yet, and is "".
func Of(stage *stages.Stage, seed int64, replicate int, artifactOf func(*stages.Stage) string) (t Text, key string) {
	t.stage, t.seed, t.replicate = stage, seed, replicate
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

// A Change is one setting, variable, file or upstream stage that differs.
type Change struct {
	Subject string `json:"subject"`
	// What is "added", "removed" or "changed".
	What string `json:"what"`
	// Before and After are empty where there is no value, or only a hash.
	Before string `json:"before,omitempty"`
	After  string `json:"after,omitempty"`
}

var digestPattern = regexp.MustCompile(`^[0-9a-f]{64}( executable)?$`)

// IsDigest reports whether a value is a hash, which would tell a reader nothing.
func IsDigest(value string) bool { return digestPattern.MatchString(value) }

// NewChange describes a value that differs, or exists on one side only.
func NewChange(subject, before, after string, existed, exists bool) Change {
	c := Change{subject, "changed", before, after}
	if !existed {
		c.What = "added"
	} else if !exists {
		c.What = "removed"
	}
	if IsDigest(before) || IsDigest(after) {
		c.Before, c.After = "", ""
	}
	return c
}

// String gives the change in full, as in "degree: 3 -> 4" or "sim.py changed".
func (c Change) String() string {
	switch value := cmp.Or(c.After, c.Before); {
	case ByNewerRelease(c):
		return "revised by a newer release"
	case c.Before != "" && c.After != "":
		return fmt.Sprintf("%s: %s -> %s", c.Subject, c.Before, c.After)
	case c.What != "changed" && value != "":
		return fmt.Sprintf("%s = %s %s", c.Subject, value, c.What)
	}
	return c.Subject + " " + c.What
}

// changedLines is [Changes], with no regard for who changed a setting.
func changedLines(before, after Text) []Change {
	was, is := ByLabel(before.Lines), ByLabel(after.Lines)
	oldSource, newSource := ByLabel(before.Sources), ByLabel(after.Sources)
	var own, upstream []Change
	for _, line := range after.Lines {
		old, existed := was[line.Label]
		source, isUpstream := newSource[line.Label]
		switch former := oldSource[line.Label]; {
		case !existed:
			own = append(own, NewChange(subject(line.Label), "", line.Value, false, true))
		case old == line.Value:
		case isUpstream && former != "" && former != source && line.Value != "":
			own = append(own, Change{line.Label, "changed", former, source})
		case isUpstream && (line.Value == "" || old == ""):
		case isUpstream:
			if change := (Change{Subject: source, What: "changed"}); !slices.Contains(upstream, change) {
				upstream = append(upstream, change)
			}
		default:
			own = append(own, NewChange(subject(line.Label), old, line.Value, true, true))
		}
	}
	for _, line := range before.Lines {
		if _, kept := is[line.Label]; !kept {
			own = append(own, NewChange(subject(line.Label), line.Value, "", true, false))
		}
	}
	return append(own, upstream...)
}

// subject puts a key's label in the study's words: a file goes by its name alone.
func subject(label string) string {
	if name, isFile := strings.CutPrefix(label, "model.file."); isFile {
		return name
	}
	if name, isTemplate := strings.CutPrefix(label, "model.template."); isTemplate {
		return "the template of " + name
	}
	if label == "revision" {
		return revisionSubject
	}
	return label
}

// A reason must fit on a line of the terminal.
const (
	longestValue = 28
	mostChanges  = 3
)

// Describe is [Changes] cut to a line, or "" if there are none.
func Describe(before, after Text) string {
	var changes []string
	for _, c := range Changes(before, after) {
		// Both sides of a change of source are names, which the reader needs however long.
		isSource := slices.Contains(after.Sources, store.Line{Label: c.Subject, Value: c.After})
		if c.What != "changed" || !isSource && max(len(c.Before), len(c.After)) > longestValue {
			c.Before, c.After = "", ""
		}
		changes = append(changes, c.String())
	}
	if extra := len(changes) - mostChanges; extra > 0 {
		changes = append(changes[:mostChanges], fmt.Sprintf("and %d more", extra))
	}
	return strings.Join(changes, ", ")
}
