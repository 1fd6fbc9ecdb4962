package tables

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/density"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

const (
	// With ampleRows, the rows describe dependent inputs better than a copula does.
	ampleRows = 2000
	// testedRows bounds the cost of the test of independence, which then still
	// finds a correlation of about 0.03.
	testedRows = 20_000
	// A column is discrete if it has at most fewLevels values, which repeat.
	fewLevels = 20
)

// chooseLaw settles the form of the estimated law, and returns the shape of its points.
func (t *dataTable) chooseLaw() stage.Shape {
	x, rows := t.runs.X, t.runs.Rows()
	if t.form = t.Law; t.form == "auto" {
		tested := x
		if rows > testedRows {
			tested = dataset.PickRows(x, random.Fixed("independence").Choose(rows, testedRows))
		}
		switch {
		case !density.Dependent(tested, 0.01):
			t.form = "independent"
		case rows >= ampleRows:
			t.form = "rows"
		default:
			t.form = "copula"
		}
	}
	out := stage.Shape{Inputs: t.law.Inputs, Dependent: t.form != "independent"}
	for j := range x {
		out.Levels = append(out.Levels, len(t.levels(j)))
	}
	return out
}

// levels returns the sorted values of a discrete input, or nil.
func (t *dataTable) levels(j int) []float64 {
	if t.labels[j] != nil {
		return dataset.DistinctUpTo(t.runs.X[j], len(t.labels[j]))
	}
	return dataset.DistinctUpTo(t.runs.X[j], min(fewLevels, t.runs.Rows()/2))
}

func (t *dataTable) estimateLaw(ctx context.Context) (*law.Law, error) {
	x := t.runs.X
	l := &law.Law{Inputs: t.law.Inputs, Marginals: make([]dist.Spec, len(x))}
	faults := make([]error, len(x))
	if err := parallel.For(ctx, len(x), func(j int) { l.Marginals[j], faults[j] = t.marginal(j) }); err != nil {
		return nil, err
	}
	for j, err := range faults {
		if err != nil {
			return nil, problem.New("file", "No law for this input", "%s: %v\nRescale it, or declare it in an input block.", l.Inputs[j], err)
		}
	}
	switch t.form {
	case "copula":
		l.Copula, l.Sampled = density.RankCopula(l.RankLabels(x)), len(x[0])
	case "rows":
		l.Rows = x
	}
	return l, nil
}

// marginal is a narrow kernel estimate, reflected one mean gap beyond the extremes:
// a fit is not to be trusted further out.
func (t *dataTable) marginal(j int) (dist.Spec, error) {
	const decades = 1000 // a wider ratio is estimated in ln x
	x := t.runs.X[j]
	lo, hi := slices.Min(x), slices.Max(x)
	gap := (hi - lo) / float64(len(x))
	bounds := dist.Spec{Family: "uniform", Params: []float64{lo - gap, hi + gap}}
	switch levels := t.levels(j); {
	case levels != nil:
		bounds = dist.Spec{Family: "discrete", Values: levels}
	case lo > 0 && hi > decades*lo && 2*countBelow(x, hi/30) > len(x):
		bounds = dist.Spec{Family: "loguniform", Params: []float64{lo, hi}}
	case lo >= 0:
		bounds.Params[0] = max(lo-gap, lo/2)
	case hi <= 0:
		bounds.Params[1] = min(hi+gap, hi/2)
	}
	parent, err := dist.New(bounds)
	if err != nil {
		return dist.Spec{}, err
	}
	spec, _ := density.Marginal(x, parent, density.Bandwidth{Factor: 0.5})
	spec.Labels = t.labels[j]
	return spec, nil
}

func countBelow(x []float64, limit float64) int {
	n := 0
	for _, v := range x {
		if v < limit {
			n++
		}
	}
	return n
}
