package sensitivity

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A game draws inputs given others, in their normal scores, and measures how far
// that moves the model's output.
type game struct {
	*scores
	model Model
	// z holds the scores of the block of points being kept, and y their outputs.
	z        [][]float64
	y, moved []float64
	gap      []float64
}

// A conditional is a block of points that agree with the game's in the inputs
// fixed so far, and are otherwise fresh draws given those.
type conditional struct {
	z, x [][]float64
	// covariance is that of the scores given the fixed ones.
	covariance []float64
}

func newConditional(d, n int) *conditional {
	c := &conditional{covariance: make([]float64, d*d)}
	for range d {
		c.z, c.x = append(c.z, make([]float64, n)), append(c.x, make([]float64, n))
	}
	return c
}

func (c *conditional) copyFrom(other *conditional) {
	copy(c.covariance, other.covariance)
	for j := range c.z {
		copy(c.z[j], other.z[j])
		copy(c.x[j], other.x[j])
	}
}

// pairs returns the scores of two independent sets of n points of the law.
func (s *scores) pairs(stream random.Stream, n int) (kept, fresh [][]float64) {
	d := len(s.quantiles)
	unit := design.Sobol(stream, n, 2*d)
	for _, column := range unit {
		for i, p := range column {
			column[i] = dist.NormalQuantile(p)
		}
	}
	for j := range d {
		a, b := make([]float64, n), make([]float64, n)
		for k, weight := range s.factor[j] {
			linalg.Axpy(a, weight, unit[2*k])
			linalg.Axpy(b, weight, unit[2*k+1])
		}
		kept, fresh = append(kept, a), append(fresh, b)
	}
	return kept, fresh
}

// start takes up the block of points that begins at lo, with no input fixed.
func (g *game) start(c *conditional, kept, fresh [][]float64, lo int) {
	n := len(c.z[0])
	if g.y == nil {
		g.z, g.y, g.moved, g.gap = slices.Clone(kept), make([]float64, n), make([]float64, n), make([]float64, n)
	}
	for j, q := range g.quantiles {
		g.z[j] = kept[j][lo : lo+n]
		q.Apply(c.x[j], g.z[j])
	}
	g.model(g.y, c.x)
	copy(c.covariance, g.correlation)
	for j, q := range g.quantiles {
		copy(c.z[j], fresh[j][lo:lo+n])
		q.Apply(c.x[j], c.z[j])
	}
}

// fix gives input j its kept value, and moves each other score by its regression
// on j. That turns a draw given the inputs fixed before into one given j as well.
func (g *game) fix(c *conditional, j int) {
	const determined = 1e-12
	d := len(c.z)
	own := c.covariance[j*d : (j+1)*d]
	copy(g.gap, g.z[j])
	linalg.Axpy(g.gap, -1, c.z[j])
	for k, q := range g.quantiles {
		row := c.covariance[k*d : (k+1)*d]
		if k != j && row[j] != 0 && own[j] > determined {
			slope := row[j] / own[j]
			linalg.Axpy(c.z[k], slope, g.gap)
			q.Apply(c.x[k], c.z[k])
			linalg.Axpy(row, -slope, own)
		}
	}
	clear(own)
	copy(c.z[j], g.z[j])
	g.quantiles[j].Apply(c.x[j], c.z[j])
}

// distance returns Σ (Y − Y_U)² over the block.
func (g *game) distance(c *conditional) float64 {
	g.model(g.moved, c.x)
	linalg.Axpy(g.moved, -1, g.y)
	return linalg.Dot(g.moved, g.moved)
}
