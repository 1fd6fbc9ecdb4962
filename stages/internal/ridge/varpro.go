package ridge

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

const (
	heatSteps  = 6   // iterations between two cuts of the field
	finalists  = 2   // starts that run to the end
	finalSteps = 300 // iterations allowed to a finalist
)

// A Search says what subspace to look for, and how hard.
type Search struct {
	Dimension int
	Set       pce.IndexSet // the terms of the profile
	// Restarts is the number of starts that the search makes up itself. It makes
	// at least one unless Starts has some.
	Restarts int
	// Starts are further starts, each a list of directions. One with fewer than
	// Dimension independent directions is completed.
	Starts [][][]float64
	Stream random.Stream
}

// Unknowns returns how many numbers the search fits for the given number of inputs:
// the profile's terms and the directions' angles. It needs as many runs.
func (s Search) Unknowns(inputs int) float64 {
	angles := s.Dimension * (inputs - s.Dimension)
	if rotates(s.Set) {
		angles += s.Dimension * (s.Dimension - 1) / 2
	}
	return s.Set.Count(caps(s.Dimension, s.Set)) + float64(angles)
}

// Found is the outcome of a search.
type Found struct {
	Subspace Subspace
	// R2 is the share of the runs' variance that the ridge explains. It is 0 where
	// the output or every input is constant, and the directions are then arbitrary.
	R2 float64
}

// VariableProjection finds the directions M that minimise Σ (y_i − p(Mᵀz_i))², with
// the profile p eliminated by least squares: Hokanson and Constantine, "Data-driven
// polynomial ridge approximation using variable projection", SIAM J. Sci. Comput.
// 40(3), 2018. The minimum is a local one, the best of a race between starts.
//
// Directions come most important first, by the profile's mean squared derivative,
// each with its largest component positive. For a total set, where only their span
// matters, they are the eigenvectors of the mean of ∇p∇pᵀ over the runs. An input
// that is constant over the runs has no part in them, unless too few others remain.
func VariableProjection(ctx context.Context, x [][]float64, y, shift, scale []float64, s Search) (Found, error) {
	if err := checkRuns(x, y, shift, scale); err != nil {
		return Found{}, err
	}
	if err := s.check(len(x), len(y)); err != nil {
		return Found{}, err
	}
	return find(x, y, shift, scale, s.Dimension, func(data runs, inputs []int) (Found, error) {
		narrow := s.restricted(inputs)
		models := &sync.Pool{New: func() any { return newModel(data, narrow.Dimension, s.Set) }}
		best, err := narrow.race(ctx, data, models)
		if err != nil {
			return Found{}, err
		}
		m := models.Get().(*model)
		r2 := 1 - m.solve(best.frame)/linalg.Dot(data.y, data.y)
		return Found{Subspace: Subspace{Directions: m.canonical()}, R2: r2}, nil
	})
}

func checkDimension(inputs, dimension int) error {
	if dimension < 1 || dimension > inputs {
		return fmt.Errorf("A subspace of %d inputs cannot have dimension %d. Give a dimension from 1 to %d.", inputs, dimension, inputs)
	}
	return nil
}

func (s Search) check(inputs, count int) error {
	if err := checkDimension(inputs, s.Dimension); err != nil {
		return err
	}
	if s.Set.Degree < 1 {
		return fmt.Errorf("A profile of degree %d has no direction. Give a degree of 1 or more.", s.Set.Degree)
	}
	if unknowns := s.Unknowns(inputs); unknowns > float64(count) {
		return fmt.Errorf("A ridge of dimension %d and degree %d in %d inputs has %.0f unknowns, but there are %d runs. "+
			"Lower the degree or the dimension, or add runs.", s.Dimension, s.Set.Degree, inputs, unknowns, count)
	}
	for i, start := range s.Starts {
		for _, v := range start {
			if len(v) != inputs || slices.ContainsFunc(v, notFinite) {
				return fmt.Errorf("Each direction of start %d needs a finite number for each of the %d inputs.", i+1, inputs)
			}
		}
	}
	return nil
}

// restricted returns the search among some of the inputs.
func (s Search) restricted(inputs []int) Search {
	starts := make([][][]float64, len(s.Starts))
	for i, start := range s.Starts {
		for _, v := range start {
			starts[i] = append(starts[i], pick(v, inputs))
		}
	}
	s.Dimension, s.Starts = min(s.Dimension, len(inputs)), starts
	return s
}

// widen turns directions among some inputs into directions among all d.
func widen(directions [][]float64, inputs []int, d int) [][]float64 {
	wide := columns(linalg.New(d, len(directions)))
	for k, v := range directions {
		for i, j := range inputs {
			wide[k][j] = v[i]
		}
	}
	return wide
}

// race advances every start a few steps, drops the worse half, and repeats.
// The starts borrow their models, whose results depend on the frame alone.
func (s Search) race(ctx context.Context, data runs, models *sync.Pool) (*descent, error) {
	field, err := s.enter(ctx, data)
	for last := false; err == nil && !last; {
		steps := heatSteps
		if last = len(field) <= finalists; last {
			steps = finalSteps
		}
		err = parallel.For(ctx, len(field), func(i int) {
			if !field[i].done {
				m := models.Get().(*model)
				defer models.Put(m)
				field[i].advance(ctx, m, steps)
			}
		})
		slices.SortStableFunc(field, func(a, b *descent) int { return cmp.Compare(a.cost, b.cost) })
		field, last = field[:(len(field)+1)/2], last || field[0].exact
	}
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	return field[0], nil
}

// enter returns a descent for each start, the caller's first.
func (s Search) enter(ctx context.Context, data runs) ([]*descent, error) {
	d := data.z.Cols
	if s.Dimension == d && !rotates(s.Set) {
		return []*descent{newDescent(d, nil)}, nil
	}
	starts := newStarter(data, s.Dimension, s.Set)
	field := make([]*descent, max(1, len(s.Starts)+max(0, s.Restarts)))
	err := parallel.For(ctx, len(field), func(i int) {
		if i < len(s.Starts) {
			field[i] = newDescent(d, starts.grow(ctx, s.Starts[i]))
		} else {
			field[i] = newDescent(d, starts.start(ctx, i-len(s.Starts), s.Stream))
		}
	})
	return field, err
}
