// Package reliability finds how likely an output is to pass a limit, down to about one
// in a billion, and what puts a case there. It simulates on a function that is cheap
// to evaluate, in the standard normal scores of the inputs.
package reliability

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// Rarest is the least probability that is told from zero.
const Rarest = 1e-9

// A Function is a surrogate, or a model that is as cheap.
type Function = anova.Function

// A Sample is weighted points of a law, with a function's values. The weights sum to about 1.
type Sample struct {
	// Z has the scores of the points X. It is nil for a law of rows.
	Z, X      [][]float64
	Y, Weight []float64
	// Error is a relative standard error that all the weights share.
	Error float64

	// tried has the place of each point among the scores that it was made from, where a constraint left some out.
	tried []int
	// order has the places of Y from the least up. Quantiles makes it once, so Y must not change after that.
	order []int
	sort  sync.Once
}

// Head returns the first n points, which are a smaller sample of the same law.
func (s *Sample) Head(n int) *Sample {
	if n >= len(s.Y) || s.Z == nil {
		return s
	}
	head := &Sample{Z: dataset.RowRange(s.Z, 0, n), X: dataset.RowRange(s.X, 0, n), Y: s.Y[:n], Weight: make([]float64, n), Error: s.Error}
	linalg.Scale(head.Weight, float64(len(s.Y))/float64(n), s.Weight[:n])
	return head
}

// With returns the same points with other values.
func (s *Sample) With(y []float64) *Sample {
	return &Sample{Z: s.Z, X: s.X, Y: y, Weight: s.Weight, Error: s.Error}
}

// Rows returns the places of the points in an event.
func (s *Sample) Rows(e Event) []int { return s.deeper(e.Depth, 0) }

// Probability returns that of an event, and its standard error.
func (s *Sample) Probability(e Event) (p, se float64) {
	rows, n := s.Rows(e), float64(len(s.Y))
	if p = float64(len(rows)) / n; s.Z == nil { // Rows may come in any order.
		return p, math.Sqrt(p * (1 - p) / n)
	}
	var batches [anova.Batches]float64
	for _, i := range rows {
		batches[i*len(batches)/len(s.Y)] += s.Weight[i] * anova.Batches
	}
	p, sd := stat.MeanStdDev(batches[:], nil)
	return min(p, 1), math.Hypot(sd/math.Sqrt(anova.Batches), p*s.Error)
}

// Quantiles returns the values beyond which each of some rising probabilities lies, at the top or the bottom.
func (s *Sample) Quantiles(top bool, probabilities ...float64) []float64 {
	s.sort.Do(func() {
		s.order = dataset.RowsLeft(len(s.Y), 1, nil)
		slices.SortFunc(s.order, func(a, b int) int { return cmp.Compare(s.Y[a], s.Y[b]) })
	})
	order := s.order
	if top {
		order = slices.Clone(order)
		slices.Reverse(order)
	}
	found, at, passed := make([]float64, len(probabilities)), 0, s.Weight[order[0]]
	for k, p := range probabilities {
		for ; passed < p*(1-1e-12) && at < len(order)-1; passed += s.Weight[order[at]] {
			at++
		}
		found[k] = s.Y[order[at]]
	}
	return found
}

// A Simulator samples one function under one law.
type Simulator struct {
	F   Function
	Law *law.Law
	// Size is how many points a sample has.
	Size  int
	Draws random.Stream
	space *law.Space
	// plain is kept once it is drawn.
	plain *Sample
}

// NewSimulator returns one whose samples are as large as the number of inputs allows.
func NewSimulator(f Function, l *law.Law, draws random.Stream) (s *Simulator, err error) {
	const least, most, mostCells = 1 << 12, 1 << 17, 1 << 21
	s = &Simulator{F: f, Law: l, Size: dataset.RowsWithin(most, least, len(l.Inputs), mostCells), Draws: draws}
	if l.Rows == nil {
		s.space, err = l.Space()
	}
	if err == nil && l.Rows == nil && l.Constraint != nil {
		err = s.affordRejection()
	}
	return s, err
}

// Of returns a simulator of another function under the same law, with samples of another size.
func (s Simulator) Of(f Function, size int) *Simulator {
	s.F, s.Size, s.plain = f, min(size, s.Size), nil
	return &s
}

// Plain returns equally likely points of the law, which must not be changed.
func (s *Simulator) Plain(ctx context.Context) (_ *Sample, err error) {
	switch {
	case s.plain != nil:
	case s.Law.Rows == nil:
		s.plain, err = s.drawn(ctx, s.Size)
	default:
		n := len(s.Law.Rows[0])
		s.plain = &Sample{X: s.Law.Rows, Weight: slices.Repeat([]float64{1 / float64(n)}, n)}
		s.plain.Y, err = s.F.Eval(ctx, s.Law.Rows)
	}
	if err != nil {
		s.plain = nil
	}
	return s.plain, err
}

// normals returns quasi-random scores of each input.
func (s *Simulator) normals(n int) [][]float64 {
	return toNormal(design.Even(s.Draws, n, len(s.Law.Inputs)))
}

func toNormal(unit [][]float64) [][]float64 {
	// The only error is cancellation, which the background context rules out.
	_ = parallel.For(context.Background(), len(unit), func(j int) {
		for i, u := range unit[j] {
			unit[j][i] = dist.NormalQuantile(u)
		}
	})
	return unit
}

// evaluate returns the points with the scores z, equally weighted, but for those that break a constraint.
func (s *Simulator) evaluate(ctx context.Context, z [][]float64) (sample *Sample, err error) {
	n := len(z[0])
	sample = &Sample{Z: z, X: s.space.At(z), Weight: slices.Repeat([]float64{1 / float64(n)}, n)}
	if s.Law.Constraint != nil {
		met, _ := s.Law.Allowed(sample.X)
		sample = &Sample{Z: dataset.PickRows(z, met), X: dataset.PickRows(sample.X, met), Weight: sample.Weight[:len(met)], tried: met}
		if met == nil {
			return sample, nil
		}
	}
	if sample.Y, err = s.F.Eval(ctx, sample.X); err == nil && slices.ContainsFunc(sample.Y, math.IsNaN) {
		err = problem.New("", "The fit does not suit this distribution", "It has no value at some points far out in the inputs. Fit runs that cover them.")
	}
	return sample, err
}

// deeper returns the places of the points whose depth is above a level.
func (s *Sample) deeper(depth func(float64) float64, level float64) (rows []int) {
	for i, v := range s.Y {
		if depth(v) > level {
			rows = append(rows, i)
		}
	}
	return rows
}

// resampled returns n equally likely points, from some rows by their weights.
func (s *Sample) resampled(rows []int, n int) *Sample {
	picked := dataset.Resample(dataset.Pick(s.Weight, rows), n)
	for i, at := range picked {
		picked[i] = rows[at]
	}
	return s.pick(picked)
}

func (s *Sample) pick(rows []int) *Sample {
	return &Sample{Z: dataset.PickRows(s.Z, rows), X: dataset.PickRows(s.X, rows), Y: dataset.Pick(s.Y, rows), Weight: slices.Repeat([]float64{1 / float64(len(rows))}, len(rows))}
}
