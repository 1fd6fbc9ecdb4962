package acquire

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A greedy search takes the candidate that most lowers the weighted sum of the
// posterior variances at all of them: for candidate j that is
//
//	Σ_i w_i C_ij² / (C_jj + noise).
//
// The covariance C after a run does not depend on its result, so a whole batch can
// be chosen at once. See Cohn, Ghahramani and Jordan, Active learning with
// statistical models (1996).
type greedy struct {
	// scaled is C with row i times root[i] = √w_i.
	scaled linalg.Matrix
	root   []float64
	noise  float64
	gains  []float64
	taken  []bool
}

func newGreedy(m *bayes.Model, c *candidates) *greedy {
	g := &greedy{gains: make([]float64, len(c.targets)), taken: make([]bool, len(c.targets))}
	g.scaled, g.noise = m.Covariance(c.x)
	g.root = rootWeights(m.Transform, c, g.scaled, g.noise)
	for j := range g.gains {
		linalg.Product(g.scaled.Col(j), g.scaled.Col(j), g.root)
		g.score(j)
	}
	return g
}

// rootWeights turns latent errors into errors of the output, as a share of its
// spread in each region. A region then counts as the root of its error, so that
// the hardest gets the most runs but not all.
func rootWeights(t bayes.Transform, c *candidates, covariance linalg.Matrix, noise float64) []float64 {
	const leastSpread, leastWeight = 1e-4, 1e-8
	root := make([]float64, len(c.targets))
	var errs [regions]float64
	for i, target := range c.targets {
		variance := max(covariance.At(i, i), 0) + noise
		if sd := max(c.sd[target.region], leastSpread*c.sd[overall]); sd > 0 {
			root[i] = math.Sqrt(target.weight) * t.Slope(c.z[i], math.Sqrt(variance)) / sd
		}
		errs[target.region] += root[i] * root[i] * variance
	}
	for i, target := range c.targets {
		if e := errs[target.region]; e > 0 {
			root[i] /= math.Sqrt(math.Sqrt(e))
		}
	}
	least := leastWeight * max(1, slices.Max(root))
	for i := range root {
		root[i] = max(root[i], least)
	}
	return root
}

func (g *greedy) variance(j int) float64 { return max(g.scaled.At(j, j)/g.root[j], 0) + g.noise }

func (g *greedy) score(j int) {
	g.gains[j] = linalg.Dot(g.scaled.Col(j), g.scaled.Col(j)) / g.variance(j)
}

// best returns the best of the candidates not taken, of which there must be one.
func (g *greedy) best() int {
	best := -1
	for j, gain := range g.gains {
		if !g.taken[j] && (best < 0 || gain > g.gains[best]) {
			best = j
		}
	}
	return best
}

// take conditions the covariance on a run at candidate j.
func (g *greedy) take(j int) {
	g.taken[j] = true
	column, variance := g.scaled.Col(j), g.variance(j)
	for k, taken := range g.taken {
		if !taken {
			linalg.Axpy(g.scaled.Col(k), -column[k]/g.root[k]/variance, column)
			g.score(k)
		}
	}
}
