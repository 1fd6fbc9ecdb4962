// Package network fits small neural networks, whose units can follow the kinks,
// jumps and peaks that a polynomial rings at.
package network

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/memory"
)

// A Layer is a row of units, each a function of an affine sum of earlier values.
type Layer struct {
	// Linear units pass their sum on. Tanh units make steps and bumps, and Abs units
	// kinks. A Product unit multiplies two sums.
	Linear  int `json:"linear,omitempty"`
	Tanh    int `json:"tanh,omitempty"`
	Abs     int `json:"abs,omitempty"`
	Product int `json:"product,omitempty"`
	// Reads is how many of the layers before it a unit sums. The inputs count as one.
	Reads int `json:"reads"`
}

func (l Layer) units() int { return l.Linear + l.Tanh + l.Abs + l.Product }
func (l Layer) sums() int  { return l.units() + l.Product }

// rounding is the square of the width over which an Abs unit's corner is rounded. A
// sharper one stalls the training; larger weights sharpen it where the runs ask for that.
const rounding = 0.05

// A Network is a function of some standardised inputs. Its last layer is one linear unit.
type Network struct {
	Inputs int     `json:"inputs"`
	Layers []Layer `json:"layers"`
	// Weights has, for each sum of each layer, its constant and then a factor for each value read.
	Weights []float64 `json:"weights"`
}

// A place says where a layer's numbers lie.
type place struct {
	Layer
	// It reads the values [from, to), and its own follow them.
	from, to int
	// sum and weight are the indices of its first.
	sum, weight int
}

func (p place) weightsOf(all []float64, sum int) []float64 {
	size := 1 + p.to - p.from
	return all[p.weight+sum*size:][:size]
}

// places lays out the layers. The last entry marks the ends of the values, sums and weights.
func places(inputs int, layers []Layer) []place {
	starts, next := []int{0}, place{to: inputs}
	var all []place
	for i, l := range layers {
		next.Layer, next.from = l, starts[max(0, i+1-l.Reads)]
		all, starts = append(all, next), append(starts, next.to)
		next = place{to: next.to + l.units(), sum: next.sum + l.sums(), weight: next.weight + l.sums()*(1+next.to-next.from)}
	}
	return append(all, next)
}

// Size returns how many weights such a network has.
func Size(inputs int, layers []Layer) int { return places(inputs, layers)[len(layers)].weight }

// Suits reports whether a decoded network is whole, and takes so many inputs.
func (n *Network) Suits(inputs int) bool {
	const most = 1 << 10
	odd := func(l Layer) bool {
		return min(l.Linear, l.Tanh, l.Abs, l.Product, l.Reads-1) < 0 || max(l.Linear, l.Tanh, l.Abs, l.Product, l.Reads) > most
	}
	return n.Inputs == inputs && len(n.Layers) > 0 && !slices.ContainsFunc(n.Layers, odd) &&
		n.Layers[len(n.Layers)-1].units() == 1 && len(n.Weights) == Size(inputs, n.Layers)
}

// A pass holds a network's working on a block of points.
type pass struct {
	layers []place
	end    place
	// values has a column for each input and unit, and sums one for each sum.
	values, sums [][]float64
}

func newPass(n *Network, rows int) *pass {
	all := places(n.Inputs, n.Layers)
	p := &pass{layers: all[:len(n.Layers)], end: all[len(n.Layers)]}
	p.values, p.sums = append(make([][]float64, n.Inputs), columns(p.end.to-n.Inputs, rows)...), columns(p.end.sum, rows)
	return p
}

func columns(count, rows int) [][]float64 {
	return slices.Collect(slices.Chunk(memory.Floats(count*rows), rows))
}

// forward returns the output at the points x, in memory that the next call reuses.
func (p *pass) forward(weights []float64, x [][]float64) []float64 {
	rows := len(x[0])
	copy(p.values, x)
	for _, l := range p.layers {
		sum := func(dst []float64, k int) []float64 {
			w := l.weightsOf(weights, k)
			linalg.Combine(dst[:rows], w[0], w[1:], p.values[l.from:l.to])
			return dst[:rows]
		}
		for u := range l.units() {
			switch value := p.values[l.to+u][:rows]; {
			case u < l.Linear:
				sum(value, u)
			case u < l.Linear+l.Tanh:
				linalg.Tanh(value, sum(value, u))
			case u < l.Linear+l.Tanh+l.Abs:
				linalg.SoftAbs(value, sum(p.sums[l.sum+u], u), rounding)
			default:
				linalg.Product(value, sum(p.sums[l.sum+u], u), sum(p.sums[l.sum+u+l.Product], u+l.Product))
			}
		}
	}
	return p.values[p.end.to-1][:rows]
}

// Evaluator returns a function that writes the output at up to so many points. It
// serves one goroutine.
func (n *Network) Evaluator(rows int) func(y []float64, x [][]float64) {
	p := newPass(n, rows)
	return func(y []float64, x [][]float64) { copy(y, p.forward(n.Weights, x)) }
}

// Inspect returns the output at the points x, and the values of a layer's first unit.
func (n *Network) Inspect(x [][]float64, layer int) (y, unit []float64) {
	p := newPass(n, len(x[0]))
	return p.forward(n.Weights, x), p.values[p.layers[layer].to]
}
