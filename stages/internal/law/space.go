package law

import (
	"context"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/density"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A Space maps independent standard normal scores to points of a law with a density.
// Its quantiles are interpolated, so its points are for simulation, not for model runs.
// They may break the law's constraint.
type Space struct {
	*Law
	dists     []dist.Dist
	quantiles []dist.ScoreQuantile
	// factor has the rows of the copula's lower Cholesky factor, or is nil.
	factor [][]float64
}

// Space returns the law's. It must not be one of Rows.
func (l *Law) Space() (*Space, error) {
	dists, err := l.Dists()
	s := &Space{Law: l, dists: dists}
	for _, d := range dists {
		s.quantiles = append(s.quantiles, dist.NewScoreQuantile(d))
	}
	if err == nil && l.Copula != nil {
		s.factor, err = density.Cholesky(l.Copula, len(dists))
	}
	return s, err
}

// own returns each input's own normal scores, which the copula correlates.
func (s *Space) own(z [][]float64) [][]float64 {
	if s.factor == nil {
		return z
	}
	own := make([][]float64, len(z))
	for j, row := range s.factor {
		own[j] = make([]float64, len(z[j]))
		linalg.Combine(own[j], 0, row, z[:j+1])
	}
	return own
}

// At returns the points that have the scores z.
func (s *Space) At(z [][]float64) [][]float64 {
	x := make([][]float64, len(z))
	for j, scores := range s.own(z) {
		x[j] = s.values(j, scores)
	}
	return x
}

func (s *Space) values(input int, scores []float64) []float64 {
	x := make([]float64, len(scores))
	s.quantiles[input].Apply(x, scores)
	return x
}

// Redrawn returns new values of one input, drawn given the others. The points have
// the scores z, and fresh is standard normal.
func (s *Space) Redrawn(input int, z [][]float64, fresh []float64) []float64 {
	if s.factor == nil {
		return s.values(input, fresh)
	}
	v := s.alone(input)
	length, scores := linalg.Norm(v), make([]float64, len(fresh))
	linalg.Scale(v, -1/(length*length), v)
	linalg.Axpy(v[:input+1], 1, s.factor[input])
	linalg.Combine(scores, 0, v, z)
	linalg.Axpy(scores, 1/length, fresh)
	return s.values(input, scores)
}

// alone returns the direction v of z along which only one input moves: factor·v is its unit vector.
func (s *Space) alone(input int) []float64 {
	v := make([]float64, len(s.dists))
	for j := input; j < len(v); j++ {
		if j == input {
			v[j] = 1
		}
		v[j] = (v[j] - linalg.Dot(s.factor[j][:j], v[:j])) / s.factor[j][j]
	}
	return v
}

// Axes returns two unit vectors of z: across own an input stays as it is, and along alone all the others do.
func (s *Space) Axes(input int) (own, alone []float64) {
	own = make([]float64, len(s.dists))
	if s.factor == nil {
		own[input] = 1
		return own, own
	}
	copy(own, s.factor[input])
	alone = s.alone(input)
	linalg.Scale(alone, 1/linalg.Norm(alone), alone)
	return own, alone
}

// Exact is At without the interpolation.
func (s *Space) Exact(ctx context.Context, z [][]float64) ([][]float64, error) {
	const inside = 0x1p-53
	x := make([][]float64, len(z))
	for j, column := range z {
		for _, v := range column {
			x[j] = append(x[j], min(max(dist.NormalCDF(v), inside), 1-inside))
		}
	}
	return x, s.transformUncut(ctx, x)
}

// Scores returns each input's own normal scores at the points x. A discrete value has that of its middle.
func (s *Space) Scores(x [][]float64) [][]float64 {
	const inside = 0x1p-53
	z := make([][]float64, len(x))
	for j, column := range x {
		for _, v := range column {
			p := (s.dists[j].CDF(v) + s.dists[j].CDF(math.Nextafter(v, math.Inf(-1)))) / 2
			z[j] = append(z[j], dist.NormalQuantile(min(max(p, inside), 1-inside)))
		}
	}
	return z
}
