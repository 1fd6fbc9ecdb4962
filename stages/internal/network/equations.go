package network

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// equations are the normal equations of a network's errors on some runs.
type equations struct {
	Data
	*pass
	// residual holds the weighted errors, jacobian J the derivatives of the weighted outputs, and gram JᵀJ.
	residual       []float64
	jacobian, gram linalg.Matrix
	// factor is the Cholesky factor of gram, with the prior and the damping.
	factor linalg.Matrix
	// pull holds the derivative of the weighted output by each value.
	pull [][]float64
}

func newEquations(n *Network, d Data) *equations {
	rows, size := len(d.Y), len(n.Weights)
	p := newPass(n, rows)
	return &equations{
		Data: d, pass: p, residual: make([]float64, rows), pull: columns(p.end.to, rows),
		jacobian: linalg.New(rows, size), gram: linalg.New(size, size), factor: linalg.New(size, size),
	}
}

// errors writes the weighted errors, and returns the sum of their squares.
func (e *equations) errors(dst, weights []float64) float64 {
	copy(dst, e.Y)
	linalg.Axpy(dst, -1, e.forward(weights, e.X))
	linalg.Product(dst, dst, e.Weight)
	return linalg.Dot(dst, dst)
}

// linearise fills in residual, jacobian and gram, and returns the sum of the squared errors.
func (e *equations) linearise(weights []float64) float64 {
	misfit := e.errors(e.residual, weights)
	e.backward(weights)
	clear(e.gram.Data)
	linalg.AddGram(e.gram, 1, e.jacobian, linalg.Plain)
	return misfit
}

// solve sets step to the change in the weights that best undoes the weighted errors r.
// step comes in as the pull of the prior.
func (e *equations) solve(step, r []float64) {
	for k := range step {
		step[k] += linalg.Dot(e.jacobian.Col(k), r)
	}
	linalg.SolveUpperVector(e.factor, linalg.Transposed, step)
	linalg.SolveUpperVector(e.factor, linalg.Plain, step)
}

// backward writes the Jacobian of the last forward pass, with each row times its weight.
func (e *equations) backward(weights []float64) {
	for _, column := range e.pull {
		clear(column)
	}
	copy(e.pull[e.end.to-1], e.Weight)
	for _, l := range slices.Backward(e.layers) {
		for k := range l.sums() {
			first := l.weight + k*(1+l.to-l.from)
			bySum := e.jacobian.Col(first)
			e.pullOnSum(bySum, l, k)
			for v := l.from; v < l.to; v++ {
				at := first + 1 + v - l.from
				linalg.Product(e.jacobian.Col(at), bySum, e.values[v])
				if v >= len(e.X) {
					linalg.Axpy(e.pull[v], weights[at], bySum)
				}
			}
		}
	}
}

// pullOnSum writes the derivative of the weighted output by sum k of a layer.
func (e *equations) pullOnSum(dst []float64, l place, k int) {
	unit := k
	if k >= l.units() {
		unit = k - l.Product
	}
	pull, value := e.pull[l.to+unit], e.values[l.to+unit]
	switch {
	case unit < l.Linear:
		copy(dst, pull)
	case unit < l.Linear+l.Tanh:
		for i, h := range value {
			dst[i] = pull[i] * math.FMA(-h, h, 1)
		}
	case unit < l.Linear+l.Tanh+l.Abs:
		for i, sum := range e.sums[l.sum+k] {
			dst[i] = pull[i] * sum / value[i]
		}
	case k == unit:
		linalg.Product(dst, pull, e.sums[l.sum+k+l.Product])
	default:
		linalg.Product(dst, pull, e.sums[l.sum+unit])
	}
}

// factorise sets factor to the Cholesky factor of gram + diag(decay) + damping·I.
func (e *equations) factorise(decay []float64, damping float64) bool {
	copy(e.factor.Data, e.gram.Data)
	for k, d := range decay {
		e.factor.Set(k, k, e.gram.At(k, k)+d+damping)
	}
	return linalg.CholeskyInPlace(e.factor)
}
