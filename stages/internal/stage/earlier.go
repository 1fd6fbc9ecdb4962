package stage

import (
	"slices"
	"strconv"
	"strings"
)

// An Origin says how the first release expanded a shorthand, where that differs from
// today. It must hold nothing that the study decides, or an edit would pass for an upgrade.
type Origin struct {
	// Absent is set for a stage that the shorthand has gained.
	Absent bool
	// Lines has the values that lines of the key had, by label, and "" for a line that it lacked.
	Lines map[string]string
}

// SetOrigin gives an inner step of a shorthand its origin.
func SetOrigin(s *Stage, origin Origin) { s.origin = origin }

// sourceLabel is that of the line for the pool behind a filter, which more stages read
// than did at revision 1. The filter's own key says which pool it is.
const sourceLabel = "source"

// Earlier returns the keys that earlier releases may have given this stage of the
// same study, and whether they lacked the stage altogether.
//
// Deprecated: Only package engine needs it, to tell an upgrade from an edit.
func (s *Stage) Earlier(seed int64, replicate int) (keys [][]KeyLine, absent bool) {
	today := s.Key(seed, replicate)
	add := func(key []KeyLine) {
		if !slices.Equal(key, today) && !slices.ContainsFunc(keys, func(k []KeyLine) bool { return slices.Equal(k, key) }) {
			keys = append(keys, key)
		}
	}
	for revision := s.kind.Revision - 1; revision > 1; revision-- {
		add(revised(today, revision, nil))
	}
	first := slices.DeleteFunc(revised(today, 1, s.origin.Lines), func(line KeyLine) bool { return strings.HasPrefix(line.Label, WarningLabel) })
	add(first)
	if _, gained := s.FirstReleased(); gained != nil {
		add(slices.DeleteFunc(slices.Clone(first), func(line KeyLine) bool {
			return slices.ContainsFunc(gained, func(g KeyLine) bool { return "model."+g.Label == line.Label })
		}))
	}
	if s.kind.Revision > 1 {
		add(revised(first, 1, map[string]string{sourceLabel: ""}))
	}
	return keys, s.origin.Absent
}

// revised returns a key with another revision, and with values as in Origin.Lines.
func revised(key []KeyLine, revision int, values map[string]string) (lines []KeyLine) {
	for _, line := range key {
		switch value, differs := values[line.Label]; {
		case line.Label == "revision":
			line.Value = strconv.Itoa(revision)
		case differs && value == "":
			continue
		case differs:
			line.Value = value
		}
		lines = append(lines, line)
	}
	return lines
}
