package indices

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/hsic"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// An hsicForm is one of the three forms of HSIC, by the names of its results.
type hsicForm struct{ index, raw, pValue string }

var (
	globalHSIC      = hsicForm{"hsic", "raw", "p_value"}
	targetHSIC      = hsicForm{"target", "target_raw", "target_p_value"}
	conditionalHSIC = hsicForm{"conditional", "conditional_raw", "conditional_p_value"}
)

// A pairing is the inputs, and the variable that they are compared with.
type pairing struct {
	sample *hsic.Sample
	x      [][]float64
	y      hsic.Variable
}

func plainPairing(x [][]float64, y []float64) pairing {
	return pairing{hsic.Plain(len(y)), x, hsic.Variable{Values: y}}
}

// eventPairing compares the inputs with being in a tail of probability p.
func eventPairing(inside, outside [][]float64, p, pError float64) pairing {
	sample, x := hsic.AroundEvent(len(inside[0]), len(outside[0]), p, pError), make([][]float64, len(inside))
	for j := range x {
		x[j] = slices.Concat(inside[j], outside[j])
	}
	return pairing{sample, x, sample.Event()}
}

// hsicOf returns an index for each input.
func (s *subject) hsicOf(ctx context.Context, p pairing) ([]hsic.Index, error) {
	y, found := p.sample.Embed(p.y), make([]hsic.Index, len(p.x))
	return found, parallel.For(ctx, len(found), func(j int) {
		found[j] = p.sample.Index(p.sample.Embed(hsic.Variable{Values: p.x[j], Categorical: s.law.Labelled(j)}), y)
	})
}

// thinned returns at most so many rows, chosen at random.
func thinned(columns [][]float64, most int) [][]float64 {
	if len(columns[0]) <= most {
		return columns
	}
	return shuffled(columns, most)
}

// shuffled is thinned in a random order, even where it keeps every row.
func shuffled(columns [][]float64, most int) [][]float64 {
	n := len(columns[0])
	return dataset.PickRows(columns, random.Fixed("hsic").Choose(n, min(n, most)))
}

// affordableRows lowers a number of rows, to no less than an eighth, where the inputs are many.
func (s *subject) affordableRows(rows int) int {
	const usualInputs = 16
	return min(rows, max(rows/8, rows*usualInputs/len(s.law.Inputs)))
}

// isFlat reports whether values differ by no more than rounding.
func isFlat(y []float64) bool {
	lo, hi := slices.Min(y), slices.Max(y)
	return hi-lo <= 64*dataset.Epsilon*max(hi, -lo)
}

// An hsicDoubt is what a fit adds to the error of one form's indices. It is zero for runs.
type hsicDoubt struct {
	// rootErrors has a standard error of the root of each index.
	rootErrors []float64
	// missed is the share of the variance that the fit misses, which may belong to any input.
	missed float64
}

// withIntervals ends a result with the intervals that compute gathers.
func withIntervals(compute func(*indices, context.Context, *subject) error) func(*indices, context.Context, *subject) error {
	return func(x *indices, ctx context.Context, s *subject) error {
		s.intervals = tree.Object()
		err := compute(x, ctx, s)
		s.result.Set("interval", s.intervals)
		return err
	}
}

// writeHSIC adds one form to the result. Its numbers are null where found is nil.
func (s *subject) writeHSIC(form hsicForm, found []hsic.Index, doubt hsicDoubt) {
	w, d := writer{inputs: s.law.Inputs, undefined: found == nil}, len(s.law.Inputs)
	estimates, raw, chances := make([]sensitivity.Estimate, d), make([]float64, d), make([]float64, d)
	for j, index := range found {
		ofFit := 0.0
		if raw[j], chances[j] = index.Raw, index.PValue; doubt.rootErrors != nil && doubt.rootErrors[j] > 0 {
			// More points of a fit are no more evidence about the model.
			ofFit = doubt.rootErrors[j]
			chances[j] = max(chances[j], 2*dist.NormalCDF(-math.Sqrt(index.R2)/ofFit))
		}
		lo, hi := index.Interval(ofFit)
		estimates[j] = sensitivity.Estimate{Value: index.R2, Lo: lo * (1 - doubt.missed), Hi: hi + float64(doubt.missed*(1-hi))}
	}
	values, ends := w.estimates(w.inputs, estimates)
	s.result.Set(form.index, values)
	s.result.Set(form.raw, w.each(raw))
	s.result.Set(form.pValue, w.each(chances))
	s.intervals.Set(form.index, ends)
}

// varies reports whether an output has HSIC indices in a form, and warns if not.
func (s *subject) varies(form hsicForm, y []float64) bool {
	if !isFlat(y) {
		return true
	}
	if form == conditionalHSIC {
		s.Warn("%s is constant inside this tail, so its conditional indices are undefined.", s.output)
	} else {
		s.Warn("%s is constant, so no input drives it and its indices are undefined.", s.output)
	}
	return false
}

// withoutTarget is for a tail that leaves nothing out.
func (s *subject) withoutTarget() {
	s.Warn("Every case, or nearly, lies in this tail of %s, so no input decides which do and the target indices are undefined. Narrow the filter.", s.output)
	s.writeHSIC(targetHSIC, nil, hsicDoubt{})
}
