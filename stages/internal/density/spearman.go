package density

import (
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/strictmath"
)

// A Spearman gives the rank correlation of two inputs from the correlation r of
// their normal scores. Tied values share their mean rank.
type Spearman struct {
	// tied is nil for two continuous inputs, whose relation is 6/π asin(r/2).
	tied func(r float64) float64
}

// With more pairs of steps than mostSteps, the series is as good as the integral and far cheaper.
const mostSteps = 400

// NewSpearman returns the relation for two laws, neither of a single value.
func NewSpearman(a, b dist.Dist) Spearman {
	s, t := rankSteps(a), rankSteps(b)
	switch {
	case s == nil && t == nil:
		return Spearman{}
	case s != nil && t != nil && len(s.cuts)*len(t.cuts) <= mostSteps:
		return Spearman{func(r float64) float64 { return s.correlation(t, r) }}
	}
	x, y := s.expand(), t.expand()
	return Spearman{func(r float64) float64 { return mehler(x, y, r) }}
}

// Rank returns the rank correlation at r in [-1, 1]. It rises with r.
func (s Spearman) Rank(r float64) float64 {
	if s.tied == nil {
		return 6 / math.Pi * strictmath.Asin(r/2)
	}
	return s.tied(r)
}

// Normal inverts Rank, for a rank between Rank(-1) and Rank(1).
func (s Spearman) Normal(rank float64) float64 {
	if s.tied == nil || rank == 0 {
		return 2 * strictmath.Sin(math.Pi*rank/6)
	}
	return bisect(-1, 1, func(r float64) bool { return s.tied(r) < rank })
}

// steps is the mid-rank of a discrete input as a function of its normal score.
// It is nil for a continuous input.
type steps struct{ ranks, weights, cuts []float64 }

func rankSteps(d dist.Dist) *steps {
	_, weights := dist.Atoms(d)
	if weights == nil {
		return nil
	}
	s, below := &steps{weights: weights}, 0.0
	for i, w := range weights {
		if i > 0 {
			s.cuts = append(s.cuts, dist.NormalQuantile(insideUnit(below)))
		}
		s.ranks = append(s.ranks, below+float64(w/2))
		below += w
	}
	return s
}

func (s *steps) expand() expansion {
	if s == nil {
		return expandQuantile(func(p float64) float64 { return p })
	}
	return expandSteps(s.ranks, s.weights, s.cuts)
}

// correlation sums, over pairs of steps at a and b, the product of their heights
// and the covariance of two half-lines,
//
//	1/2π ∫ exp(−(a² − 2ab sin θ + b²) / (2 cos²θ)) dθ,  θ from 0 to asin r.
func (s *steps) correlation(t *steps, r float64) float64 {
	end, mean := strictmath.Asin(r), 0.0
	for _, point := range &legendre64 {
		sin, cos, sum := strictmath.Sin(point.node*end), strictmath.Cos(point.node*end), 0.0
		for i, a := range s.cuts {
			for j, b := range t.cuts {
				height := (s.ranks[i+1] - s.ranks[i]) * (t.ranks[j+1] - t.ranks[j])
				gap := (a - float64(b*sin)) / cos
				sum += float64(height * strictmath.Exp(-(float64(gap*gap)+float64(b*b))/2))
			}
		}
		mean += float64(point.weight * sum)
	}
	return mean * end / (2 * math.Pi * weightedSD(s.ranks, s.weights) * weightedSD(t.ranks, t.weights))
}
