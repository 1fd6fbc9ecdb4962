package engine

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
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

func isDigest(value string) bool { return digestPattern.MatchString(value) }

func newChange(subject, before, after string, existed, exists bool) Change {
	c := Change{subject, "changed", before, after}
	if !existed {
		c.What = "added"
	} else if !exists {
		c.What = "removed"
	}
	if isDigest(before) || isDigest(after) {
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

// keyChanges lists how two keys differ: the stage's own settings first, then its
// upstream stages. It passes over an upstream artifact that is not known yet.
func keyChanges(before, after keyLines) []Change {
	was, is := byLabel(before.lines), byLabel(after.lines)
	oldSource, newSource := byLabel(before.sources), byLabel(after.sources)
	var own, upstream []Change
	for _, line := range after.lines {
		old, existed := was[line.Label]
		source, isUpstream := newSource[line.Label]
		switch former := oldSource[line.Label]; {
		case !existed:
			own = append(own, newChange(subject(line.Label), "", line.Value, false, true))
		case old == line.Value:
		case isUpstream && former != "" && former != source && line.Value != "":
			own = append(own, Change{line.Label, "changed", former, source})
		case isUpstream && (line.Value == "" || old == ""):
		case isUpstream:
			if change := (Change{Subject: source, What: "changed"}); !slices.Contains(upstream, change) {
				upstream = append(upstream, change)
			}
		default:
			own = append(own, newChange(subject(line.Label), old, line.Value, true, true))
		}
	}
	for _, line := range before.lines {
		if _, kept := is[line.Label]; !kept {
			own = append(own, newChange(subject(line.Label), line.Value, "", true, false))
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
