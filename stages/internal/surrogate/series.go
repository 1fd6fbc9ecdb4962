package surrogate

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
)

// A Series stands in for an output that is a series. On its Scale it is a mean curve, plus a few
// fixed shapes, each times a Component that is fitted like any other output.
type Series struct {
	Axis  series.Axis `json:"axis"`
	Scale SeriesScale `json:"scale"`
	// Components go with all but the first of the Shapes, which is the mean.
	Components []*Fit      `json:"components"`
	Shapes     [][]float64 `json:"-"`
	// Spread is two columns: at each step, the standard deviation of the runs, and the root mean square error on runs held out.
	Spread [][]float64 `json:"-"`

	exact func(ctx context.Context, x [][]float64) ([][]float64, error)
}

// A SeriesScale is the scale on which a series is a sum of shapes.
type SeriesScale struct {
	// Kind is "none", or for a series of one Sign, "sqrt" or "log" of Sign·y + Shift.
	Kind  string  `json:"kind"`
	Sign  float64 `json:"sign,omitempty"`
	Shift float64 `json:"shift,omitempty"`
	// Ceiling bounds the latent values, as a logarithm would blow up a fit's stray ones.
	Ceiling float64 `json:"ceiling,omitempty"`
}

func (s SeriesScale) latent(v float64) float64 {
	switch s.Kind {
	case "sqrt":
		return math.Sqrt(s.Sign * v)
	case "log":
		return math.Log(s.Sign*v + s.Shift)
	}
	return v
}

// restore turns latent values into outputs, in place.
func (s SeriesScale) restore(z []float64) {
	switch s.Kind {
	case "sqrt":
		for i, v := range z {
			z[i] = s.Sign * max(v, 0) * v
		}
	case "log":
		for i, v := range z {
			z[i] = s.Sign * max(math.Exp(min(v, s.Ceiling))-s.Shift, 0)
		}
	}
}

// ExactSeries returns a Series that a function gives, as a column for each step. It is never stored.
func ExactSeries(axis series.Axis, f func(ctx context.Context, x [][]float64) ([][]float64, error)) *Series {
	return &Series{Axis: axis, exact: f}
}

// Steps returns how many there are.
func (s *Series) Steps() int { return len(s.Axis.Values) }

// At returns a function that writes the series at one step of the points x. Several goroutines may call it.
func (s *Series) At(ctx context.Context, x [][]float64) (func(step int, y []float64), error) {
	if s.exact != nil {
		steps, err := s.exact(ctx, x)
		return func(step int, y []float64) { copy(y, steps[step]) }, err
	}
	scores := make([][]float64, len(s.Components))
	err := parallel.Try(ctx, len(scores), func(k int) (err error) {
		scores[k], err = s.Components[k].Eval(ctx, x)
		return err
	})
	return func(step int, y []float64) { s.compose(step, scores, y) }, err
}

func (s *Series) compose(step int, scores [][]float64, y []float64) {
	linalg.Combine(y, s.Shapes[0][step], dataset.Row(s.Shapes[1:], step), scores)
	s.Scale.restore(y)
}

// Eval returns a column for each step.
func (s *Series) Eval(ctx context.Context, x [][]float64) ([][]float64, error) {
	at, err := s.At(ctx, x)
	if err != nil {
		return nil, err
	}
	y := dataset.NewColumns(s.Steps(), len(x[0]))
	return y, parallel.For(ctx, len(y), func(step int) { at(step, y[step]) })
}

// Bulk is as for a [Surrogate].
func (s *Series) Bulk() []*[][]float64 {
	groups := []*[][]float64{&s.Shapes, &s.Spread}
	for _, c := range s.Components {
		if c != nil {
			groups = append(groups, c.Bulk()...)
		}
	}
	return groups
}

// Suits is as for a [Surrogate].
func (s *Series) Suits(inputs int) bool {
	return s.Axis.Check() == nil && len(s.Shapes) == 1+len(s.Components) && len(s.Shapes[0]) == s.Steps() && len(s.Spread) == 2 && len(s.Spread[0]) == s.Steps() &&
		!slices.ContainsFunc(s.Components, func(c *Fit) bool { return c == nil || !c.Suits(inputs) })
}

// NotableVariance is the share of a series' largest variance from which a step's indices matter.
const NotableVariance = 0.01

// Missed returns the share of the variance that the fit misses on runs held out, over all the steps
// and at each. That of a step is NaN unless its variance is notable. An exact series misses nothing.
func (s *Series) Missed() (overall float64, steps []float64) {
	if steps = make([]float64, s.Steps()); s.exact != nil {
		return 0, steps
	}
	sd, miss, whole := s.Spread[0], s.Spread[1], 0.0
	largest := slices.Max(sd)
	for step, width := range s.Axis.Widths() {
		spread, lost := sd[step]/largest, miss[step]/largest
		whole, overall = whole+width*spread*spread, overall+width*lost*lost
		if steps[step] = lost * lost / (spread * spread); !(spread*spread >= NotableVariance) {
			steps[step] = math.NaN()
		}
	}
	return overall / whole, steps
}
