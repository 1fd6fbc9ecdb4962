package regime

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A Boundary is a sum of terms, which is positive beyond it.
type Boundary []Term

// A Term is a weight times up to two inputs.
type Term struct {
	Inputs []int   `json:"inputs,omitempty"`
	Weight float64 `json:"weight"`
}

func (b Boundary) suits(inputs int) bool {
	return !slices.ContainsFunc(b, func(t Term) bool {
		return slices.ContainsFunc(t.Inputs, func(j int) bool { return j < 0 || j >= inputs })
	})
}

func (t Term) product(dst []float64, x [][]float64) {
	linalg.Combine(dst, 1, nil, nil)
	for _, j := range t.Inputs {
		linalg.Product(dst, dst, x[j])
	}
}

func (b Boundary) sides(dst, scratch []float64, x [][]float64) {
	clear(dst)
	for _, t := range b {
		t.product(scratch, x)
		linalg.Axpy(dst, t.Weight, scratch)
	}
}

// separate returns a flat boundary between the first runs and the rest, or a quadratic one if no flat one parts them.
func separate(x [][]float64, first int) Boundary {
	const mostForSquares = 12
	signs := slices.Repeat([]float64{1}, len(x[0]))
	linalg.Scale(signs[:first], -1, signs[:first])
	flat := Boundary{{}}
	for j := range x {
		flat = append(flat, Term{Inputs: []int{j}})
	}
	curved := slices.Clone(flat)
	for j := range x {
		for k := range j + 1 {
			curved = append(curved, Term{Inputs: []int{k, j}})
		}
	}
	best, wrong := flat, flat.learn(x, signs)
	if wrong > 0 && len(x) <= mostForSquares {
		if fewer := curved.learn(x, signs); fewer < wrong {
			best, wrong = curved, fewer
		}
	}
	return best.pruned(x, signs, wrong)
}

// pruned drops terms, the lightest first, while no more runs come out on the wrong side. A
// boundary of few terms is pinned down by far fewer runs, and most switches have few.
func (b Boundary) pruned(x [][]float64, signs []float64, wrong int) Boundary {
	const patience = 3
	for failures := 0; failures < min(patience, len(b)-1); {
		slices.SortStableFunc(b[1:], func(s, t Term) int { return cmp.Compare(math.Abs(s.Weight), math.Abs(t.Weight)) })
		if fewer := slices.Delete(slices.Clone(b), 1+failures, 2+failures); fewer.learn(x, signs) <= wrong {
			b = fewer
		} else {
			failures++
		}
	}
	return b
}

// learn sets the weights by logistic regression, and returns how many runs it leaves on the
// wrong side. As its penalty on the weights fades, the boundary moves to the middle of the gap.
func (b Boundary) learn(x [][]float64, signs []float64) (wrong int) {
	const steps, fading, leastPenalty = 60, 0.7, 1e-7
	n := len(signs)
	terms, weighted, hessian := linalg.New(n, len(b)), linalg.New(n, len(b)), linalg.New(len(b), len(b))
	columns, w, step := make([][]float64, len(b)), make([]float64, len(b)), make([]float64, len(b))
	for k, t := range b {
		columns[k] = terms.Col(k)
		t.product(columns[k], x)
		linalg.Product(columns[k], columns[k], signs)
	}
	margin, miss, root, penalty := make([]float64, n), make([]float64, n), make([]float64, n), 10.0
	for range steps {
		linalg.Combine(margin, 0, w, columns)
		linalg.Exp(miss, margin)
		for i, e := range miss {
			miss[i] = 1 / (1 + e)
			root[i] = math.Sqrt(miss[i] * (1 - miss[i]))
		}
		clear(hessian.Data)
		for k, column := range columns {
			linalg.Product(weighted.Col(k), column, root)
		}
		linalg.AddGram(hessian, 1, weighted, linalg.Plain)
		penalty = max(fading*penalty, leastPenalty)
		for k, column := range columns {
			hessian.Set(k, k, hessian.At(k, k)+penalty)
			step[k] = math.FMA(-penalty, w[k], linalg.Dot(column, miss))
		}
		if !linalg.CholeskyInPlace(hessian) {
			break
		}
		linalg.SolveUpperVector(hessian, linalg.Transposed, step)
		linalg.SolveUpperVector(hessian, linalg.Plain, step)
		linalg.Axpy(w, 1, step)
	}
	for k := range b {
		b[k].Weight = w[k]
	}
	return floats.Count(func(m float64) bool { return !(m > 0) }, margin)
}

// wander returns a boundary drawn evenly from all the flat ones, or those with b's further
// terms, that part the runs as b does. It walks from b by hit-and-run (Smith, 1984).
func (b Boundary) wander(x [][]float64, draws random.Stream) Boundary {
	const sweeps = 300
	all := slices.Clone(b)
	for j := range x {
		if !slices.ContainsFunc(b, func(t Term) bool { return slices.Equal(t.Inputs, []int{j}) }) {
			all = append(all, Term{Inputs: []int{j}})
		}
	}
	n := len(x[0])
	margin, change, direction := make([]float64, n), make([]float64, n), make([]float64, len(all))
	columns, w := dataset.NewColumns(len(all), n), make([]float64, len(all))
	for k, t := range all {
		t.product(columns[k], x)
		w[k] = t.Weight
	}
	for step := range sweeps * len(all) {
		linalg.Scale(w, 1/linalg.Norm(w), w)
		for k := range direction {
			direction[k] = draws.Sub(step).Uniform(k) - 0.5
		}
		linalg.Axpy(direction, -linalg.Dot(direction, w), w)
		linalg.Combine(margin, 0, w, columns)
		linalg.Combine(change, 0, direction, columns)
		lo, hi := -1.0, 1.0
		for i, m := range margin {
			if crossing := -m / change[i]; crossing > 0 {
				hi = min(hi, crossing)
			} else if crossing < 0 {
				lo = max(lo, crossing)
			}
		}
		linalg.Axpy(w, lo+(hi-lo)*draws.Uniform(step), direction)
	}
	for k := range all {
		all[k].Weight = w[k]
	}
	return all
}
