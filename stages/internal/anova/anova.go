// Package anova splits the variance and the higher moments of any function that can be
// evaluated among its inputs, by sampling. It estimates what package sensitivity
// computes exactly for a polynomial.
//
// With f_U the function f with every input outside U averaged out, under the product of
// the law's marginals, the first index of U is Cov(f_U, f)/Var f and its total is
// Cov(f − f_{not U}, f)/Var f. A draw of the averaged inputs stands in for each average.
package anova

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// A Function is a surrogate, or a model that is as cheap.
type Function interface {
	// Eval returns the output at the points x, which have a column per input.
	Eval(ctx context.Context, x [][]float64) ([]float64, error)
}

// A Kind is a way in which some inputs can hold a share.
type Kind int

const (
	// First is the share of the inputs on their own, their interactions with each other included.
	First Kind = iota
	// Total is the share of every set that meets them.
	Total
	// Joint is the share of the interaction of exactly these inputs.
	Joint
)

// An Index is a share of the variance that is asked for, and then its estimate.
type Index struct {
	Kind   Kind
	Inputs []int
	// SamplingError is the standard error that the points leave in Value, and
	// FitError how far it is from that of the function's rivals.
	Value, SamplingError, FitError float64
	// LawError is the standard error that a law estimated from a table adds.
	LawError float64
	// Structural is the variance of a First or Joint component, as a share. It is
	// taken only under a dependent law, where it differs from Value.
	Structural float64
}

// A sample is weighted points of a law. Each has draws of the product of its marginals beside it.
type sample struct {
	x         [][]float64
	y, weight []float64
	fresh     [][][]float64
	// middle has a typical value of each input.
	middle      []float64
	independent bool
	// lawRows is how many independent rows the law was estimated from, if any.
	lawRows int
}

func (s sample) pick(rows []int) sample {
	s.x, s.y, s.weight = dataset.PickRows(s.x, rows), dataset.Pick(s.y, rows), dataset.Pick(s.weight, rows)
	s.fresh = slices.Clone(s.fresh)
	for k, z := range s.fresh {
		s.fresh[k] = dataset.PickRows(z, rows)
	}
	return s
}

// spread returns the mean and standard deviation of y, and y in those units. They are all 0 for a constant.
func spread(y, weight []float64) (mean, sd float64, z []float64) {
	scaled := pce.Scale(y)
	mean, sd = stat.PopMeanStdDev(scaled.Values, weight)
	if z = scaled.Values; sd > 0 {
		linalg.Combine(z, -mean/sd, []float64{1 / sd}, [][]float64{z})
	}
	return scaled.Shift + scaled.Scale*mean, scaled.Scale * sd, z
}

// mixed returns the points base, with some inputs from others.
func mixed(base, others [][]float64, inputs []int) [][]float64 {
	x := slices.Clone(base)
	for _, j := range inputs {
		x[j] = others[j]
	}
	return x
}

// anchored returns the points z with some inputs fixed at typical values. Taking away f
// there moves an average over z only by a constant, and cancels the other inputs' main effects.
func (s sample) anchored(z [][]float64, inputs []int) [][]float64 {
	fixed := slices.Clone(z)
	for _, j := range inputs {
		fixed[j] = slices.Repeat(s.middle[j:j+1], len(z[j]))
	}
	return fixed
}

// An estimator takes indices of one function on one sample.
type estimator struct {
	sample
	f  Function
	sd float64
	// centred is y in standard deviations from its mean.
	centred []float64
	// known holds f where at most one input is a point's own, by draw and input, or -1 for none.
	known map[[2]int][]float64
}

func newEstimator(f Function, s sample) *estimator {
	e := &estimator{sample: s, f: f, known: map[[2]int][]float64{}}
	_, e.sd, e.centred = spread(s.y, s.weight)
	return e
}

// keeping returns f at a draw of fresh points, but with the points' own values of some inputs.
func (e *estimator) keeping(ctx context.Context, draw int, inputs []int) (y []float64, err error) {
	key := [2]int{draw, append(slices.Clip(inputs), -1)[0]}
	if len(inputs) <= 1 && e.known[key] != nil {
		return e.known[key], nil
	}
	if y, err = e.f.Eval(ctx, mixed(e.fresh[draw], e.x, inputs)); len(inputs) <= 1 {
		e.known[key] = y
	}
	return y, err
}

// component returns, at each point and in standard deviations of y, a value whose mean over
// fresh draws is the index's part of f, up to a constant.
func (e *estimator) component(ctx context.Context, index *Index, draw int) ([]float64, error) {
	sum := make([]float64, len(e.y))
	var faults []error
	add := func(sign float64) func([]float64, error) {
		return func(y []float64, err error) {
			if faults = append(faults, err); err == nil {
				linalg.Axpy(sum, sign, y)
			}
		}
	}
	switch index.Kind {
	case Total:
		add(1)(e.y, nil)
		add(-1)(e.f.Eval(ctx, mixed(e.x, e.fresh[draw], index.Inputs)))
	case First:
		add(1)(e.keeping(ctx, draw, index.Inputs))
		add(-1)(e.f.Eval(ctx, e.anchored(e.fresh[draw], index.Inputs)))
	case Joint:
		for sign, subset := range subsets(index.Inputs) {
			add(sign)(e.keeping(ctx, draw, subset))
		}
	}
	for i := range sum {
		sum[i] /= e.sd
	}
	return sum, cmp.Or(faults...)
}

// subsets yields each subset of a set, with its sign in the Möbius inversion.
func subsets(set []int) iter.Seq2[float64, []int] {
	return func(yield func(float64, []int) bool) {
		for mask := range 1 << len(set) {
			var subset []int
			for k, j := range set {
				if mask>>k&1 == 1 {
					subset = append(subset, j)
				}
			}
			if !yield(float64(1-2*((len(set)-len(subset))%2)), subset) {
				return
			}
		}
	}
}

// estimate fills in an index's Value, SamplingError and Structural.
func (e *estimator) estimate(ctx context.Context, index *Index) error {
	var parts [][]float64
	for draw := range e.fresh {
		part, err := e.component(ctx, index, draw)
		if err != nil {
			return err
		}
		if parts = append(parts, part); index.Kind == Total {
			break
		}
	}
	terms := make([]float64, len(e.y))
	for _, part := range parts {
		linalg.Axpy(terms, 1/float64(len(parts)), part)
	}
	if index.Kind == Total && e.independent {
		// Jansen's form is the more precise, above all for a small total.
		linalg.Product(terms, terms, terms)
		linalg.Scale(terms, 0.5, terms)
	} else {
		linalg.Product(terms, terms, e.centred)
	}
	index.Value, index.SamplingError = e.shareOfVariance(terms)
	if len(parts) > 1 {
		// The noise of two draws is independent, so it drops out of their covariance.
		means := stat.Mean(parts[0], e.weight) * stat.Mean(parts[1], e.weight)
		linalg.Product(parts[0], parts[0], parts[1])
		index.Structural = max(0, stat.Mean(parts[0], e.weight)-means)
	}
	return nil
}

// Batches is how many runs of successive points a standard error is taken from. That
// credits quasi-random points with some of their evenness.
const Batches = 16

// shareOfVariance returns the mean of the terms over the variance, and the standard error of that ratio.
func (e *estimator) shareOfVariance(terms []float64) (share, se float64) {
	whole := linalg.Sum(e.weight)
	share = linalg.Dot(terms, e.weight) / whole
	var gaps [Batches]float64
	squares := 0.0
	for i, c := range e.centred {
		gap := terms[i] - share*c*c
		gaps[i*Batches/len(terms)] += e.weight[i] * gap / whole
		squares += e.weight[i] * gap * gap / whole
	}
	se = linalg.Norm(gaps[:]) * math.Sqrt(Batches/(Batches-1.0))
	if e.lawRows > 0 {
		// The law is no surer than the rows that it was estimated from.
		se = math.Hypot(se, math.Sqrt(squares/float64(e.lawRows)))
	}
	return share, se
}
