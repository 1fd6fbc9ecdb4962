package stages

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

// A toy is all that a new surrogate needs to be. It is the straight line through the
// runs' mean, with each input's covariance over its variance for a slope.
type toy struct {
	Intercept float64
	Slopes    []float64
}

func (t *toy) Eval(_ context.Context, x [][]float64) ([]float64, error) {
	y := make([]float64, len(x[0]))
	linalg.Combine(y, t.Intercept, t.Slopes, x)
	return y, nil
}

func (t *toy) HeldOut() (y, errs []float64) { return nil, nil }
func (t *toy) Bulk() []*[][]float64         { return nil }
func (t *toy) Suits(inputs int) bool        { return len(t.Slopes) == inputs }

func fitToy(ctx context.Context, t surrogate.Training, _ surrogate.Options, y []float64) (surrogate.Solution, error) {
	line := &toy{Intercept: stat.Mean(y, nil)}
	for _, x := range t.Runs.X {
		_, slope := stat.LinearRegression(x, y, nil, false)
		line.Intercept, line.Slopes = line.Intercept-slope*stat.Mean(x, nil), append(line.Slopes, slope)
	}
	miss, err := line.Eval(ctx, t.Runs.X)
	linalg.Axpy(miss, -1, y)
	return surrogate.Solution{Surrogate: line, Quality: pce.Fit{R2: dataset.Explained(y, miss), Q2: math.NaN()}}, err
}

func TestANewSolverGivesSobolIndices(t *testing.T) {
	table := surrogate.Solvers
	defer func() { surrogate.Solvers = table }()
	surrogate.Solvers = append(slices.Clip(table), &surrogate.Solver{Name: "toy", New: func() surrogate.Surrogate { return &toy{} }, Solve: surrogate.EachOutput(fitToy)})

	s := unitStudy(t, "a", "b")
	fit := s.stage("fit", with{"from": s.runs(1024, func(x []float64) float64 { return x[0] + 2*x[1] }), "solver": "toy"})
	r := s.result("indices", with{"from": fit})
	wantNear(t, r, 0.2, 0.002, "total", "a")
	wantNear(t, r, 0.8, 0.002, "first", "b")
}
