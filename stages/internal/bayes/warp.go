package bayes

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
)

// A Warp is the scale on which an input enters the polynomial. It is monotone,
// so it changes no Sobol' index.
type Warp string

// The scales of an input.
const (
	plain     Warp = ""
	Logarithm Warp = "log"
	CubeRoot  Warp = "cbrt"
)

// Column returns x on this scale, which may share its memory.
func (w Warp) Column(x []float64) []float64 {
	if w == plain {
		return x
	}
	f := math.Log
	if w == CubeRoot {
		f = math.Cbrt
	}
	warped := make([]float64, len(x))
	for i, v := range x {
		warped[i] = f(v)
	}
	return warped
}

// An InputScale is a Warp of x − Origin. The origin is that of a shifted law.
type InputScale struct {
	Warp   Warp
	Origin float64
}

// Column returns x on this scale, which may share its memory.
func (s InputScale) Column(x []float64) []float64 {
	if s.Origin != 0 {
		x = slices.Clone(x)
		for i := range x {
			x[i] -= s.Origin
		}
	}
	return s.Warp.Column(x)
}

// Warps has a scale for each input.
type Warps []InputScale

// Apply returns warped columns, which may share memory with x.
func (ws Warps) Apply(x [][]float64) [][]float64 {
	warped := make([][]float64, len(x))
	for j, w := range ws {
		warped[j] = w.Column(x[j])
	}
	return warped
}

// chooseWarps returns the scales that tame each input's long tail, and the same
// with every positive input in logarithms, which makes a power law linear.
func chooseWarps(dists []dist.Dist, x [][]float64) (natural, logs Warps) {
	const wide = 1.2
	natural, logs = make(Warps, len(x)), make(Warps, len(x))
	for j, d := range dists {
		if values, _ := dist.Atoms(d); values != nil {
			continue
		}
		least := slices.Min(x[j])
		if of, origin := dist.Unshifted(d); least > origin && tailWarp(of) != plain {
			natural[j] = InputScale{tailWarp(of), origin}
		}
		logs[j] = natural[j]
		lo, hi := d.Support()
		unwarpedAtZero := natural[j].Warp == plain || natural[j].Origin > 0
		if least > 0 && unwarpedAtZero && (lo >= 0 && math.IsInf(hi, 1) || lo > 0 && hi > wide*lo) {
			logs[j] = InputScale{Warp: Logarithm}
		}
	}
	return natural, logs
}

// tailWarp returns the scale that shortens the long tail of a positive law, if it has one.
func tailWarp(d dist.Dist) Warp {
	const skewed = 0.4
	lo, hi := d.Support()
	mean, sd := d.Moments()
	switch {
	case dist.Logarithmic(d):
		return Logarithm
	case lo >= 0 && math.IsInf(hi, 1) && sd > skewed*mean:
		// The cube root of a gamma variable is nearly normal (Wilson and Hilferty, 1931).
		return CubeRoot
	}
	return plain
}

// topDegrees is lower for a law with thin ends, where high degrees swing widely.
func topDegrees(dists []dist.Dist) []int {
	const bounded, thinEnded, reach = 24, 12, 8
	degrees := make([]int, len(dists))
	for j, d := range dists {
		lo, hi := d.Support()
		_, sd := d.Moments()
		if degrees[j] = bounded; hi-lo > reach*sd {
			degrees[j] = thinEnded
		}
	}
	return degrees
}

// families returns the polynomials in each warped input that are orthonormal for
// its marginal under l. An unordered input gets all that it has.
func (ws Warps) families(l *law.Law, degrees []int) ([]orthopoly.Family, error) {
	families := make([]orthopoly.Family, len(ws))
	errs := make([]error, len(ws))
	// The only error is cancellation, which the background context rules out.
	_ = parallel.For(context.Background(), len(ws), func(j int) {
		degree, unordered := degrees[j], l.Marginals[j].Unordered()
		if unordered {
			degree = len(l.Marginals[j].Labels) - 1
		}
		families[j], errs[j] = ws[j].family(l, j, degree)
		families[j].Unordered = unordered
	})
	for j, err := range errs {
		if err != nil {
			return nil, fmt.Errorf("input %s: %w", l.Inputs[j], err)
		}
	}
	return families, nil
}

func (s InputScale) family(l *law.Law, j, degree int) (orthopoly.Family, error) {
	var nodes, weights []float64
	if l.Rows != nil {
		nodes = l.Rows[j]
	} else {
		d, err := dist.New(l.Marginals[j])
		if err != nil {
			return orthopoly.Family{}, err
		}
		if s.Warp == plain {
			return orthopoly.For(d, degree)
		}
		if of, origin := dist.Unshifted(d); origin == s.Origin {
			d, s.Origin = of, 0 // Its nodes keep their digits near the origin.
		}
		if nodes, weights = dist.Atoms(d); nodes == nil {
			nodes, weights = withoutFarEnds(dist.Discretize(d, degree))
		}
	}
	if s.Warp == Logarithm && slices.Min(nodes) <= s.Origin {
		return orthopoly.Family{}, fmt.Errorf("the fit takes its logarithm, but this distribution reaches down to %g", slices.Min(nodes))
	}
	return orthopoly.FromPoints(s.Column(nodes), weights, degree), nil
}

// withoutFarEnds drops the nodes of a rule that may have underflowed or overflowed.
func withoutFarEnds(nodes, weights []float64) (keptNodes, keptWeights []float64) {
	const negligible = 1e-60
	for i, x := range nodes {
		if weights[i] > negligible && x != 0 && !math.IsInf(x, 0) {
			keptNodes, keptWeights = append(keptNodes, x), append(keptWeights, weights[i])
		}
	}
	return keptNodes, keptWeights
}
