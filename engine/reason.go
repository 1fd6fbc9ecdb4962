package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/store"
)

// A reason must fit on a line of the terminal.
const (
	longestValue = 28
	mostChanges  = 3
)

// keyLines are the lines of a key, with the addresses behind its upstream lines.
type keyLines struct{ lines, sources []store.Line }

// describeChange says in the study's words how two keys differ: the stage's own
// settings first, then its upstream stages. It passes over an upstream artifact
// that is not known yet, and returns "" if nothing else differs.
func describeChange(before, after keyLines) string {
	was, is := byLabel(before.lines), byLabel(after.lines)
	oldSource, newSource := byLabel(before.sources), byLabel(after.sources)
	var own, upstream []string
	for _, line := range after.lines {
		old, existed := was[line.Label]
		source, isUpstream := newSource[line.Label]
		switch former := oldSource[line.Label]; {
		case !existed:
			own = append(own, subject(line.Label)+" added")
		case old == line.Value, isUpstream && line.Value == "":
		case isUpstream && former != "" && former != source:
			own = append(own, fmt.Sprintf("%s: %s -> %s", line.Label, former, source))
		case isUpstream:
			if change := source + " changed"; !slices.Contains(upstream, change) {
				upstream = append(upstream, change)
			}
		case old == "" || line.Value == "" || max(len(old), len(line.Value)) > longestValue:
			own = append(own, subject(line.Label)+" changed")
		default:
			own = append(own, fmt.Sprintf("%s: %s -> %s", line.Label, old, line.Value))
		}
	}
	for _, line := range before.lines {
		if _, kept := is[line.Label]; !kept {
			own = append(own, subject(line.Label)+" removed")
		}
	}
	changes := append(own, upstream...)
	if extra := len(changes) - mostChanges; extra > 0 {
		changes = append(changes[:mostChanges], fmt.Sprintf("and %d more", extra))
	}
	return strings.Join(changes, ", ")
}

// subject calls a file by its name alone.
func subject(label string) string {
	if _, name, isFile := strings.Cut(label, ".file."); isFile {
		return name
	}
	return label
}

func byLabel(lines []store.Line) map[string]string {
	values := make(map[string]string, len(lines))
	for _, line := range lines {
		values[line.Label] = line.Value
	}
	return values
}

// sameAs is the reason of a stage that shares its key with first.
func sameAs(first, n *node) string {
	if first.Replicate != n.Replicate {
		return fmt.Sprintf("same as %s in replicate %d", first.Address, first.Replicate)
	}
	return "same as " + first.Address
}
