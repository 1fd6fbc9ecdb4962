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

// describeChange is [keyChanges] cut to a line, or "" if there are none.
func describeChange(before, after keyLines) string {
	var changes []string
	for _, c := range keyChanges(before, after) {
		// Both sides of a change of source are names, which the reader needs however long.
		isSource := slices.Contains(after.sources, store.Line{Label: c.Subject, Value: c.After})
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

// firstReason is the reason of a stage that has never had an artifact: it is new,
// unless the study's last run tried for one.
func (c *cache) firstReason(n *node) string {
	if c.attempted == nil {
		c.attempted = map[store.Place]Status{}
		records, _ := c.store.LastStages(c.name) // A reason is not worth failing for.
		for _, r := range records {
			c.attempted[store.Place{Study: c.name, Address: r.Address, Replicate: r.Replicate}] = Status(r.Status)
		}
	}
	switch c.attempted[c.place(n)] {
	case Failed:
		return "failed last time"
	case Skipped:
		return "not finished last time"
	default:
		return "new"
	}
}
