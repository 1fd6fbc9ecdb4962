package givendata

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// regressors has a column of ones, the columns of each input, and the output. A column
// is a function of the row, so that labels take no more memory than numbers.
type regressors struct {
	columns []func(row int) float64
	owner   []int
}

func newRegressors(x []Input, y []float64) regressors {
	d := regressors{columns: []func(int) float64{func(int) float64 { return 1 }}}
	for j, input := range x {
		levels := input.levels()
		if len(levels) < 2 {
			d.columns, d.owner = append(d.columns, standardised(input.Values)), append(d.owner, j)
			continue
		}
		for _, level := range levels[1:] {
			d.columns, d.owner = append(d.columns, func(row int) float64 {
				if input.Values[row] == level {
					return 1
				}
				return 0
			}), append(d.owner, j)
		}
	}
	d.columns = append(d.columns, standardised(y))
	return d
}

func standardised(values []float64) func(int) float64 {
	if dataset.IsConstant(values) {
		return func(int) float64 { return 0 }
	}
	centred := pce.Scale(values).Values
	factor := math.Sqrt(float64(len(values))) / linalg.Norm(centred)
	return func(row int) float64 { return factor * centred[row] }
}

// gram returns the upper triangle of the products of the columns, over some rows.
func (d regressors) gram(rows []int) linalg.Matrix {
	gram := linalg.New(len(d.columns), len(d.columns))
	for block := range slices.Chunk(rows, 1024) {
		d.addProducts(gram, 1, block)
	}
	return gram
}

func (d regressors) addProducts(gram linalg.Matrix, sign float64, rows []int) {
	block := linalg.New(len(rows), len(d.columns))
	for k, column := range d.columns {
		for i, row := range rows {
			block.Set(i, k, column(row))
		}
	}
	linalg.AddGram(gram, sign, block, linalg.Plain)
}
