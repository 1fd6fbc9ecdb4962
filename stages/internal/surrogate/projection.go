package surrogate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/quadrature"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// project takes each coefficient as an integral over the grid.
func project(ctx context.Context, t Training, o Options, y []float64) (Solution, error) {
	axes, err := dataset.GridAxes(t.Law, t.Grid.Degree)
	if err != nil {
		return Solution{}, err
	}
	p, err := t.Grid.Rule().Project(ctx, axes, o.Set(o.Degree), y)
	if err != nil {
		return Solution{}, err
	}
	miss, err := p.Eval(ctx, t.Runs.X)
	linalg.Axpy(miss, -1, y)
	found := pce.Fit{Poly: p, R2: dataset.Explained(y, miss), Q2: math.NaN()}
	unseen, lower := truncationError(found, o.Degree, t.Grid.Rule())
	found.Others = []pce.Poly{lower}
	return Solution{Surrogate: withUncertainty(p, found, y, unseen), Quality: found, Degree: o.Degree, Projected: true, Extra: tree.Object()}, err
}

// truncationError judges a projection by its top degree, as it has no run to leave
// out. What lies beyond is taken to be as large as that degree, plus the next
// step in the decay of the one below, since an even or odd function lacks every other.
// On a tensor grid the degree is that in one input: its residuals show the rest.
// It also returns the projection without what is doubtful, as an alternative.
func truncationError(found pce.Fit, top int, grid quadrature.Rule) (rms float64, lower pce.Poly) {
	p := found.Poly
	q, scale := p.Standardized()
	level := func(t pce.Term) int {
		if isProven(found, t, grid) {
			return 0
		}
		if !grid.Sparse {
			return min(top, slices.MaxFunc(t, func(a, b pce.Factor) int { return cmp.Compare(a.Degree, b.Degree) }).Degree)
		}
		return min(top, t.Degree())
	}
	// doubted is the share of each degree's energy that the next of its parity may have.
	// Degree 0 takes the proven terms.
	energy, doubted := make([]float64, top+1), make([]float64, top+1)
	for i, t := range p.Terms[1:] {
		energy[level(t)] += float64(q.Coef[i+1] * q.Coef[i+1])
	}
	if doubted[top] = 1; top > 2 && energy[top-1] > 0 {
		doubted[top-1] = min(1, energy[top-1]/energy[max(1, top-3)])
	}
	// What lies beyond is aliased onto these degrees, so they may be wrong by as much.
	lower = pce.Poly{Basis: p.Basis, Coef: slices.Clone(p.Coef)}
	for i, t := range p.Terms[1:] {
		lower.Coef[i+1] *= 1 - math.Sqrt(doubted[level(t)])
	}
	beyond := linalg.Dot(energy, doubted)
	if r2 := found.R2; linalg.Finite(r2) {
		beyond = max(beyond, (1-r2)*q.Variance())
	}
	return scale * math.Sqrt(beyond), lower
}

// isProven reports whether a term of a projection casts no doubt on what lies beyond it.
// A Smolyak grid has points to spare, so a fit through all of them has missed nothing but
// interactions of more inputs than any point varies. Only terms at that limit hint at those.
func isProven(found pce.Fit, t pce.Term, grid quadrature.Rule) bool {
	exact := grid.Sparse && 1-found.R2 <= 16*dataset.Epsilon
	return exact && (len(t) < grid.Degree || len(t) == len(found.Poly.Families))
}
