package sparse

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// tie is the relative gap within which two correlations or steps count as equal.
const tie = 1e-10

// An anglePath is the path of least angle regression (Efron, Hastie, Johnstone
// and Tibshirani, 2004). Every chosen column has the correlation ±level with
// the path's residual, and no other has more. With Rᵀz the signs of those
// correlations, the coefficients are R⁻¹(Qᵀy − level·z), and the residual is
// that of least squares plus level·Qz.
type anglePath struct {
	*active
	level       float64
	signs, z    []float64
	direction   []float64 // Qz
	correlation []float64
	slope       []float64 // AᵀQz: how fast each correlation falls with the level
}

func newAnglePath(ctx context.Context, s *active) (*anglePath, error) {
	p := &anglePath{
		active:      s,
		direction:   make([]float64, s.a.Rows),
		correlation: make([]float64, s.a.Cols),
		slope:       make([]float64, s.a.Cols),
	}
	if err := s.correlate(ctx, p.correlation, s.y); err != nil {
		return nil, err
	}
	if j := s.strongest(p.correlation); j >= 0 {
		p.level = math.Abs(p.correlation[j])
	}
	return p, nil
}

// grow follows the path until a column joins, and reports whether one did.
func (p *anglePath) grow(ctx context.Context) (bool, error) {
	for ctx.Err() == nil {
		j, step := p.nextEntry()
		p.advance(step)
		if j < 0 {
			return false, nil
		}
		if p.add(j) {
			return true, p.entered(ctx, j)
		}
	}
	return false, ctx.Err()
}

// nextEntry returns the open column whose correlation meets the level first,
// and how far the level falls until then. It is -1 if the level reaches 0 first.
func (p *anglePath) nextEntry() (column int, step float64) {
	column, step = -1, p.level
	if p.exact() {
		return column, step
	}
	margin := tie * p.level
	for j, c := range p.correlation {
		// Only the sign that the correlation has at level 0 can meet the level.
		slope := p.slope[j]
		sign := math.Copysign(1, math.FMA(-p.level, slope, c))
		gap, closing := max(0, p.level-sign*c), 1-sign*slope
		if gap < (step-margin)*closing && closing > tie && !p.closed[j] {
			column, step = j, gap/closing
		}
	}
	return column, step
}

func (p *anglePath) advance(step float64) {
	p.level -= step
	linalg.Axpy(p.correlation, -step, p.slope)
}

// entered turns the path after column j has been added.
func (p *anglePath) entered(ctx context.Context, j int) error {
	p.signs = append(p.signs, math.Copysign(1, p.correlation[j]))
	return p.turn(ctx)
}

// drop removes the k-th chosen column and turns the path.
func (p *anglePath) drop(ctx context.Context, k int) error {
	p.remove(k)
	p.signs, p.z = slices.Delete(p.signs, k, k+1), p.z[:0]
	clear(p.direction)
	return p.turn(ctx)
}

// turn extends z to all chosen columns, and updates what depends on it.
func (p *anglePath) turn(ctx context.Context) error {
	for k := len(p.z); k < len(p.signs); k++ {
		p.z = append(p.z, (p.signs[k]-linalg.Dot(p.r[k][:k], p.z))/p.r[k][k])
		linalg.Axpy(p.direction, p.z[k], p.q[k])
	}
	return p.correlate(ctx, p.slope, p.direction)
}

// coefficients returns those of the chosen columns at a level.
func (p *anglePath) coefficients(level float64) []float64 {
	v := slices.Clone(p.qy)
	linalg.Axpy(v, -level, p.z)
	return p.solve(v)
}
