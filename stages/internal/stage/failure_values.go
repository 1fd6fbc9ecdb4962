package stage

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// FailAt makes a model of formulas give NaN where an output has one of its failure values.
//
// Deprecated: Only package hclspec needs it.
func (m *Model) FailAt(values map[string][]float64) {
	if len(values) > 0 {
		m.runner = failingRunner{m.runner, owners(m.outputs, m.series), values}
	}
}

type failingRunner struct {
	Runner
	// outputs has that of each column.
	outputs []string
	values  map[string][]float64
}

func (r failingRunner) KeyLines() []KeyLine {
	lines := slices.Clone(r.Runner.KeyLines())
	for _, name := range SortedKeys(r.values) {
		lines = append(lines, KeyLine{Label: "failure_values." + name, Value: fmt.Sprint(slices.Compact(slices.Sorted(slices.Values(r.values[name]))))})
	}
	return lines
}

func (r failingRunner) Run(ctx context.Context, job ModelJob) ([][]float64, error) {
	columns, err := r.Runner.Run(ctx, job)
	if err != nil {
		return nil, err
	}
	for k, name := range r.outputs[:len(columns)] {
		if values := r.values[name]; values != nil {
			columns[k] = slices.Clone(columns[k]) // It may be an input's or another output's too.
			for row, v := range columns[k] {
				if simulator.IsFailureValue(v, values) {
					columns[k][row] = math.NaN()
				}
			}
		}
	}
	return columns, nil
}
