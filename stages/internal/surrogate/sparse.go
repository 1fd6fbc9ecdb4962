package surrogate

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/sparse"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

type sparseSearch func(context.Context, sparse.Search, [][]float64, []float64) (sparse.Fit, error)

// sparseBy fits the few terms that a search picks.
func sparseBy(search sparseSearch) func(context.Context, Training, Options, []float64) (Solution, error) {
	return func(ctx context.Context, t Training, o Options, y []float64) (Solution, error) {
		recoded := pce.Recode(t.Families, t.Runs.X)
		found, err := search(ctx, sparse.Search{
			Families: recoded.Families, Set: o.Set, Degree: o.Degree, Tolerance: o.Tolerance, Stream: random.Fixed("folds"),
		}, recoded.X, y)
		if err != nil {
			return Solution{}, err
		}
		found.Poly = recoded.Restore(found.Poly)
		for k, other := range found.Others {
			found.Others[k] = recoded.Restore(other)
		}
		s := polynomialSolution(found.Fit, found.Degree, y)
		s.Extra.Set("candidates", tree.Number(o.Set(found.Degree).Over(t.Families).Count(pce.Caps(t.Families))))
		var trials []Trial
		for _, t := range found.Trials {
			trials = append(trials, Trial{Degree: t.Degree, Terms: t.Terms, Score: t.Score})
		}
		if trials != nil {
			s.Extra.Set("trials", TrialsResult(trials))
		}
		return s, nil
	}
}
