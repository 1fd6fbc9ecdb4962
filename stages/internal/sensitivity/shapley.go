package sensitivity

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// Shapley returns the Shapley effects of d independent inputs, given their
// Sobol' indices: each set's is split evenly among its members (Owen, 2014).
func (s Shares) Shapley(d int) []float64 {
	effects := make([]float64, d)
	for _, share := range s {
		for _, j := range share.Inputs {
			effects[j] += share.Value / float64(len(share.Inputs))
		}
	}
	return effects
}

// MaxCopulaInputs is the most inputs that Copula.Shapley takes: its cost grows
// at least as their square.
const MaxCopulaInputs = 200

const (
	scrambles = 8
	// Up to mostForSubsets inputs, all subsets are visited, at subsetBudget
	// evaluations a scramble or fewer.
	mostForSubsets = 8
	subsetBudget   = 1 << 20
	scramblePoints = 1 << 14
	// pointsPerOrder is how many points share one order of the inputs.
	pointsPerOrder = 64
)

// A Model writes its output at up to pce.BlockSize points x to y. It serves one
// goroutine, and its outputs should vary by about 1.
type Model func(y []float64, x [][]float64)

// Shapley returns the Shapley effects (Owen, 2014) of the game Var(E[Y|X_U]),
// as shares of Var(Y). If Y_U is the output at a point that keeps X_U and draws
// the other inputs anew given X_U, then
//
//	Var(Y) − Var(E[Y|X_U]) = E[(Y − Y_U)²] / 2,
//
// and an input's effect is the mean fall in that as it joins U, over the orders
// in which the inputs can join. Few inputs take all subsets, and many take
// sampled orders (Song, Nelson and Staum, 2016). The intervals are Student's,
// over independent scrambles of the Sobol' points.
func (c Copula) Shapley(ctx context.Context, newModel func() Model, stream random.Stream) ([]Estimate, error) {
	scores, err := c.newScores()
	if err != nil {
		return nil, err
	}
	d := len(c.Marginals)
	falls := make([][]float64, scrambles)
	err = parallel.For(ctx, scrambles, func(r int) {
		if g := (&game{scores: scores, model: newModel()}); d <= mostForSubsets {
			falls[r] = g.bySubsets(ctx, stream.Sub(r))
		} else {
			falls[r] = g.byOrders(ctx, stream.Sub(r))
		}
	})
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	return pooledShares(falls), nil
}

func (g *game) bySubsets(ctx context.Context, stream random.Stream) []float64 {
	d := len(g.quantiles)
	n := min(scramblePoints, subsetBudget>>d)
	kept, fresh := g.pairs(stream, n)
	left, path := make([]float64, 1<<d), make([]*conditional, d+1)
	for depth := range path {
		path[depth] = newConditional(d, pce.BlockSize)
	}
	var visit func(set uint)
	visit = func(set uint) {
		depth := bits.OnesCount(set)
		left[set] += g.distance(path[depth])
		for j := bits.Len(set); j < d && depth+1 < d; j++ {
			path[depth+1].copyFrom(path[depth])
			g.fix(path[depth+1], j)
			visit(set | 1<<j)
		}
	}
	for lo := 0; lo < n && ctx.Err() == nil; lo += pce.BlockSize {
		g.start(path[0], kept, fresh, lo)
		visit(0)
	}
	falls := make([]float64, d)
	for set := range uint(len(left)) - 1 {
		weight := 1 / float64(d*combin.Binomial(d-1, bits.OnesCount(set)))
		for j := range falls {
			falls[j] += weight * (left[set] - left[set|1<<j])
		}
	}
	return falls
}

func (g *game) byOrders(ctx context.Context, stream random.Stream) []float64 {
	const orders = scramblePoints / pointsPerOrder
	d := len(g.quantiles)
	kept, fresh := g.pairs(stream.Sub(0), scramblePoints)
	keys := design.Sobol(stream.Sub(1), orders/2, d)
	falls, order, c := make([]float64, d), make([]int, d), newConditional(d, pointsPerOrder)
	for j := range order {
		order[j] = j
	}
	for i := 0; i < orders && ctx.Err() == nil; i++ {
		// An order and its reverse make up for each other's luck.
		if i%2 == 0 {
			slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(keys[a][i/2], keys[b][i/2]) })
		} else {
			slices.Reverse(order)
		}
		g.start(c, kept, fresh, i*pointsPerOrder)
		before := g.distance(c)
		for _, j := range order {
			g.fix(c, j)
			after := g.distance(c)
			falls[j] += before - after
			before = after
		}
	}
	return falls
}

// pooledShares returns each input's share of the sum over all scrambles, with
// the linearised error of that ratio.
func pooledShares(falls [][]float64) []Estimate {
	pooled, sums := make([]float64, len(falls[0])), make([]float64, len(falls))
	for r, f := range falls {
		linalg.Axpy(pooled, 1, f)
		sums[r] = linalg.Sum(f)
	}
	whole, n := linalg.Sum(pooled), float64(len(falls))
	shares := make([]Estimate, len(pooled))
	for j := range shares {
		share, spread := pooled[j]/whole, 0.0
		for r, f := range falls {
			spread = math.Hypot(spread, f[j]-share*sums[r])
		}
		half := student(len(falls)) * spread * math.Sqrt(n/(n-1)) / whole
		shares[j] = Estimate{share, share - half, share + half}
	}
	return shares
}

// student returns the half-width, in standard errors, of the 95% interval of a
// mean of n ≥ 2 values.
func student(n int) float64 { return distuv.StudentsT{Sigma: 1, Nu: float64(n - 1)}.Quantile(0.975) }
