package cachekey

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/store"
)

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
	case c.Before != "" && c.After != "":
		return fmt.Sprintf("%s: %s -> %s", c.Subject, c.Before, c.After)
	case c.What != "changed" && value != "":
		return fmt.Sprintf("%s = %s %s", c.Subject, value, c.What)
	}
	return c.Subject + " " + c.What
}

// Changes lists how two keys differ: the stage's own settings first, then its
// upstream stages. It passes over an upstream artifact that is not known yet.
func Changes(before, after Text) []Change {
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
		return "tailwise's revision of the method"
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
