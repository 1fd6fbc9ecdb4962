package terminal

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/numeral"
)

// manyInputs is the length of a table past which negligible rows are folded.
const manyInputs = 12

// ranked is an input, or a set of inputs, and how much it matters.
type ranked struct {
	name string
	// size is a magnitude, and decides what is negligible.
	size float64
	// value has a sign, and decides the order before size does.
	value float64
}

// rank sorts rows, largest first. Ties keep the order of the study file.
func rank(rows []ranked) []ranked {
	slices.SortStableFunc(rows, func(a, b ranked) int {
		return cmp.Or(cmp.Compare(b.value, a.value), cmp.Compare(b.size, a.size))
	})
	return rows
}

// fold takes the rows smaller than least out of a long table, unless full.
func fold(rows []ranked, least float64, full bool) (shown []ranked, folded []string) {
	if full || len(rows) <= manyInputs {
		return rows, nil
	}
	for _, row := range rows {
		if row.size < least {
			folded = append(folded, row.name)
		} else {
			shown = append(shown, row)
		}
	}
	if len(folded) < 2 {
		return rows, nil
	}
	return shown, folded
}

func (s *Screen) folded(names []string, why string) {
	if len(names) > 0 {
		text := fmt.Sprintf("  %s %s: %s", numeral.Count(len(names), "input"), why, strings.Join(names, ", "))
		s.line(span{faint, shorten(text, width)})
	}
}
