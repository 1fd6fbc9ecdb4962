package stage

import (
	"context"
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// Draws are equally likely points of a law, with some outputs there. They are for pictures of a result.
type Draws struct {
	// Names are those of the Columns: the inputs, and then the outputs.
	Names   []string            `json:"names"`
	Labels  map[string][]string `json:"labels,omitempty"`
	Columns [][]float64         `json:"-"`
}

// NewDraws evaluates the fits of some outputs on a few thousand points of a law.
func NewDraws(ctx context.Context, l *law.Law, from *Body, outputs []string) (*Draws, error) {
	const most, least, mostCells = 1 << 13, 1 << 9, 1 << 17
	n := dataset.RowsWithin(most, least, len(l.Inputs), mostCells)
	x, err := l.Points(ctx, n)
	if err != nil {
		return nil, err
	} else if len(x[0]) > n {
		x = dataset.PickRows(x, random.Fixed("draws").Choose(len(x[0]), n))
	}
	d := &Draws{Names: slices.Concat(l.Inputs, outputs), Labels: map[string][]string{}, Columns: slices.Clone(x)}
	for j, name := range l.Inputs {
		if l.Labelled(j) {
			d.Labels[name] = l.Marginals[j].Labels
		}
	}
	for _, output := range outputs {
		y, err := from.Fit(output).Eval(ctx, x)
		if err != nil {
			return nil, err
		}
		d.Columns = append(d.Columns, y)
	}
	d.Columns = dataset.PickRows(d.Columns, dataset.RowsLeft(len(x[0]), 1, dataset.NonFiniteRows(d.Columns)))
	return d, nil
}

func (d *Draws) suits() bool {
	for j, name := range d.Names {
		unlabelled := func(v float64) bool { return !(v >= 0 && v < float64(len(d.Labels[name]))) }
		if j >= len(d.Columns) || d.Labels[name] != nil && slices.ContainsFunc(d.Columns[j], unlabelled) {
			return false
		}
	}
	return len(d.Names) == len(d.Columns)
}

// Draws returns some equally likely points of a statistics stage, as [Artifact.Table] would. It is nil for one that counts runs.
func (a *Artifact) Draws() (names []string, columns [][]float64) {
	if d := a.body.Draws; d != nil {
		return d.Names, d.Columns
	}
	return nil, nil
}

// DrawPredictions returns some equally likely points of a fit's inputs, and then what it predicts there, as [Artifact.Table] would.
func (a *Artifact) DrawPredictions(ctx context.Context, output string) (names []string, columns [][]float64, err error) {
	if a.body.Fit(output) == nil {
		return nil, nil, fmt.Errorf("the artifact has no fit of %s", output)
	}
	d, err := NewDraws(ctx, a.body.Law, &a.body, []string{output})
	if err != nil {
		return nil, nil, err
	}
	return d.Names, d.Columns, nil
}

// HeldOutByStep returns, at each step of a fitted series, the standard deviation of the runs and the
// root mean square error at runs that the fit did not see. Both are nil for any other output.
func (a *Artifact) HeldOutByStep(output string) (sd, errs []float64) {
	if s := a.body.SeriesFit(output); s != nil && len(s.Spread) == 2 {
		return s.Spread[0], s.Spread[1]
	}
	return nil, nil
}

// HeldOut returns an output at some of a fit's runs, and what the fit predicted for each without that run.
// Both are nil where no run can be left out.
func (a *Artifact) HeldOut(output string) (actual, predicted []float64) {
	if f := a.body.Fit(output); f != nil {
		y, errs := f.HeldOut()
		for i, e := range errs {
			if linalg.Finite(e) {
				actual, predicted = append(actual, y[i]), append(predicted, y[i]-e)
			}
		}
	}
	return actual, predicted
}
