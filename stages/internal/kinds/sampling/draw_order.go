package sampling

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// A drawOrder gives, for each column of a design, the column of the table that it fills. A table's
// columns are sorted by name, so this is what lets a renamed input keep its values. It is nil where the two agree.
type drawOrder []int

func newDrawOrder(inputs []stage.Input, columns []string) (order drawOrder) {
	for _, name := range stage.DrawOrder(inputs) {
		if j := slices.Index(columns, name); j >= 0 {
			order = append(order, j)
		}
	}
	if slices.IsSorted(order) {
		return nil
	}
	return order
}

// toDrawn puts what is listed by name in the order of the design.
func toDrawn[T any](order drawOrder, byName []T) []T {
	drawn := slices.Clone(byName)
	for k, j := range order {
		drawn[k] = byName[j]
	}
	return drawn
}

// byName puts the columns of a design in the order of the table.
func (o drawOrder) byName(drawn [][]float64) [][]float64 {
	x := slices.Clone(drawn)
	for k, j := range o {
		x[j] = drawn[k]
	}
	return x
}

// law returns a declared law with its inputs in the order of the design.
func (o drawOrder) law(l *law.Law) *law.Law {
	if o == nil {
		return l
	}
	drawn := *l
	drawn.Inputs, drawn.Marginals, drawn.Copula = toDrawn(o, l.Inputs), toDrawn(o, l.Marginals), nil
	if l.Copula != nil {
		for _, row := range toDrawn(o, slices.Collect(slices.Chunk(l.Copula, len(o)))) {
			drawn.Copula = append(drawn.Copula, toDrawn(o, row)...)
		}
	}
	return &drawn
}

// sortSaltelliRows moves, in each block, the row that swaps an input to that input's place in the table.
func (o drawOrder) sortSaltelliRows(x [][]float64, secondOrder bool) {
	if o == nil {
		return
	}
	drawn := make([]float64, len(o))
	for _, column := range x {
		for block := range slices.Chunk(column, design.SaltelliBlock(len(o), secondOrder)) {
			for swaps := range slices.Chunk(block[2:], len(o)) {
				copy(drawn, swaps)
				for k, j := range o {
					swaps[j] = drawn[k]
				}
			}
		}
	}
}
