package stage

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
	"github.com/tailwise-uq/tailwise/stages/internal/formula"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
)

// A derivation holds the outputs that formulas work out from a program's.
type derivation struct {
	formulaRunner
	// sources has, for each, the program's outputs that it reads.
	sources map[string][]string
}

// Derive gives a model of a program further outputs. They cost no run.
func (f Formulas) Derive(m *Model) error {
	if len(f.Outputs)+len(f.Steps) == 0 {
		return nil
	}
	r, err := f.compile()
	if err != nil {
		return err
	} else if r.Draws() {
		return errors.New("noise is for a model of formulas, not for an output that is derived from a program's")
	}
	d := &derivation{r, map[string][]string{}}
	for _, name := range slices.Concat(SortedKeys(f.Outputs), SortedKeys(f.Steps)) {
		d.sources[name] = f.sources(&formula.Expr{Name: formula.OutputName(name)}, map[string]bool{})
	}
	m.program.derived, m.series = d, series.Sorted(f.Axes)
	m.outputs = slices.Sorted(slices.Values(slices.Concat(m.outputs, SortedKeys(f.Outputs))))
	return nil
}

// sources returns the outputs that e reads and no formula gives, but for those already seen.
func (f Formulas) sources(e *formula.Expr, seen map[string]bool) (found []string) {
	parts := e.Args
	if e.Name != "" && !seen[e.Name] {
		seen[e.Name] = true
		switch output, isOutput := formula.OutputNamed(e.Name); {
		case !isOutput && f.Lets[e.Name] != nil:
			parts = []*formula.Expr{f.Lets[e.Name]}
		case !isOutput:
		case f.Outputs[output] != nil:
			parts = []*formula.Expr{f.Outputs[output]}
		case f.Steps[output] != nil:
			parts = f.Steps[output]
		default:
			return []string{output}
		}
	}
	for _, part := range parts {
		found = append(found, f.sources(part, seen)...)
	}
	return found
}

// OutputColumns gives the named columns of all rows, with NaN where a run failed.
func (p *Program) OutputColumns(ctx context.Context, points [][]float64, rows []*dispatch.Point, wanted []string) ([][]float64, error) {
	names := p.Columns()
	columns := dataset.NewColumns(len(names), len(rows))
	for row, point := range rows {
		for k, column := range columns {
			if column[row] = math.NaN(); point.Values != nil {
				column[row] = point.Values[k]
			}
		}
	}
	if d := p.derived; d != nil {
		known, values := p.Inputs(), dataset.NewColumns(len(p.Inputs()), len(rows))
		for row, point := range points {
			for j, v := range point {
				values[j][row] = v
			}
		}
		for _, name := range names {
			known = append(known, formula.OutputName(name))
		}
		derived, err := d.Run(ctx, ModelJob{Inputs: dataset.PickColumns(append(values, columns...), known, d.all.Inputs), Series: true, Rows: len(rows)})
		if err != nil {
			return nil, err
		}
		for row, point := range rows {
			for k := 0; k < len(derived) && point.Values == nil; k++ {
				derived[k][row] = math.NaN() // even if it reads only inputs
			}
		}
		names, columns = append(names, d.all.Outputs...), append(columns, derived...)
	}
	return dataset.PickColumns(columns, names, wanted), nil
}
