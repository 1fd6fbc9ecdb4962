package reliability

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
)

// A Target holds the Sobol' indices of an event's indicator, by input. With p the
// event's probability, and X_i' drawn afresh given the other inputs,
//
//	First = Var P(event | X_i) / (p (1 − p)) and Total = P(X with X_i' is outside | X is inside) / (1 − p).
//
// Both need only points inside the event, so they stay precise when it is rare.
type Target struct {
	First, Total []float64
	// FirstError and TotalError are standard errors.
	FirstError, TotalError []float64
}

// Target takes the indices from equally likely points inside an event of probability p.
func (s *Simulator) Target(ctx context.Context, inside *Sample, e Event, p float64) (t Target, err error) {
	if s.space != nil && s.Law.Constraint != nil {
		return s.cutTarget(ctx, inside, e, p)
	}
	n, d := len(inside.Y), len(inside.X)
	fresh := design.Even(s.Draws.Sub(-3), n, d)
	if s.space != nil {
		toNormal(fresh)
	}
	margins, err := s.margins()
	for j := 0; j < d && err == nil; j++ {
		moved := &Sample{Z: inside.Z, X: slices.Clone(inside.X), Weight: inside.Weight}
		if s.space != nil {
			moved.X[j] = s.space.Redrawn(j, inside.Z, fresh[j])
		} else {
			for i, u := range fresh[j] {
				fresh[j][i] = s.Law.Rows[j][int(u*float64(len(s.Law.Rows[j])))]
			}
			moved.X[j] = fresh[j]
		}
		if moved.Y, err = s.F.Eval(ctx, moved.X); err == nil {
			stays, se := moved.Probability(e)
			first, firstError := firstIndex(inside.X[j], margins[j], p)
			t.First, t.FirstError = append(t.First, first), append(t.FirstError, firstError)
			t.Total, t.TotalError = append(t.Total, min(1, (1-stays)/(1-p))), append(t.TotalError, se/(1-p))
		}
	}
	return t, err
}

// A margin is one input's own law.
type margin struct {
	// cdf gives P(X ≤ x).
	cdf func(float64) float64
	// atoms are the values of a discrete input.
	atoms []float64
}

func (s *Simulator) margins() ([]margin, error) {
	dists, err := s.Law.Dists()
	if err != nil {
		return nil, err
	}
	cdfs, err := s.Law.CDFs()
	if err != nil {
		return nil, err
	}
	margins := make([]margin, len(dists))
	for j, d := range dists {
		atoms, weights := dist.Atoms(d)
		margins[j] = margin{cdfs[j], atoms}
		if values := atoms; s.Law.Rows != nil || atoms != nil && s.Law.Constraint == nil {
			if s.Law.Rows != nil {
				values, weights = slices.Sorted(slices.Values(s.Law.Rows[j])), nil
			}
			margins[j].cdf = func(x float64) float64 { return stat.CDF(x, stat.Empirical, values, weights) }
		}
	}
	return margins, nil
}

// firstIndex cuts an input into bins. With c a bin's share of the points inside the event and π its
// probability, E[P(event | X_i) | event] = p Σ c²/π.
func firstIndex(inside []float64, m margin, p float64) (index, se float64) {
	n := float64(len(inside))
	sorted, edges := slices.Sorted(slices.Values(inside)), m.atoms
	if edges == nil {
		// The outermost bins start at the outermost points, or they would take in all the law beyond.
		bins := int(2 * math.Cbrt(n))
		edges = []float64{math.Nextafter(sorted[0], math.Inf(-1))}
		for k := 1; k <= bins; k++ {
			edges = append(edges, sorted[k*len(sorted)/bins-1])
		}
	}
	var mean, squares, below float64
	passed := 0
	for _, edge := range slices.Compact(slices.Clone(edges)) {
		count := 0.0
		for ; passed < len(sorted) && sorted[passed] <= edge; passed++ {
			count++
		}
		if upTo := m.cdf(edge); upTo > below {
			chance := min(1, p*max(0, count-1)/max(1, n-1)/(upTo-below))
			mean, squares, below = mean+chance*count/n, squares+chance*chance*count/n, upTo
		}
	}
	return max(0, mean-p) / (1 - p), 2 * math.Sqrt(max(0, squares-mean*mean)/n) / (1 - p)
}
