package stages

import (
	"context"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

// toy is a surrogate that knows only lines: the slope along each input, from the
// runs' covariances. It is all that a new solver needs, with its line in the table.
type toy struct {
	Line pce.Poly `json:"line"`
}

func (t *toy) Eval(ctx context.Context, x [][]float64) ([]float64, error) { return t.Line.Eval(ctx, x) }
func (t *toy) HeldOut() (y, errs []float64)                               { return nil, nil }
func (t *toy) Bulk() []*[][]float64                                       { return nil }
func (t *toy) Suits(inputs int) bool                                      { return t.Expand().Suits(inputs) }
func (t *toy) Expand() *surrogate.Polynomial                              { return &surrogate.Polynomial{Poly: t.Line} }

func fitToy(_ context.Context, t surrogate.Training, _ surrogate.Options, y []float64) (surrogate.Solution, error) {
	line := pce.Poly{Basis: pce.NewBasis(t.Families, pce.Total(1))}
	design := line.Matrix(t.Runs.X)
	for k := range line.Terms {
		line.Coef = append(line.Coef, linalg.Dot(design.Col(k), y)/float64(len(y)))
	}
	return surrogate.Solution{Surrogate: &toy{line}, Quality: pce.Fit{R2: 1, Q2: 1}}, nil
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
