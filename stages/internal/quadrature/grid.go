package quadrature

import (
	"encoding/binary"
	"math"
	"slices"
)

// sameNode is the distance, in standard deviations, within which the nodes of
// two rules differ only by rounding.
const sameNode = 1e-13

// A line is a one-dimensional rule.
type line struct {
	nodes []int // places in the axisRules's nodes
	// project[k][i] is w_i ψ_k(x_i), for the degrees k that the rule resolves.
	project [][]float64
}

// axisRules holds the lines of one input, and their distinct nodes.
type axisRules struct {
	Axis
	degree int
	nodes  []float64
	lines  map[int]line
}

// line returns the rule of k+1 nodes, or that of all atoms.
func (r *axisRules) line(k int) line {
	if k = min(k, r.degree); r.Atoms != nil {
		k = r.degree
	}
	if l, ok := r.lines[k]; ok {
		return l
	}
	nodes, weights := r.Atoms, r.Weights
	if nodes == nil {
		nodes, weights = r.Family.Gauss(k + 1)
	}
	l, psi := line{project: make([][]float64, k+1)}, make([]float64, k+1)
	earlier := r.nodes
	for i, x := range nodes {
		at := slices.IndexFunc(earlier, func(v float64) bool { return math.Abs(v-x) <= sameNode*r.Family.Scale })
		if at < 0 {
			at, r.nodes = len(r.nodes), append(r.nodes, x)
		}
		l.nodes = append(l.nodes, at)
		r.Family.Eval(r.nodes[at], psi)
		for m, v := range psi {
			l.project[m] = append(l.project[m], weights[i]*v)
		}
	}
	r.lines[k] = l
	return l
}

// A grid numbers the points of tensor rules as they first appear.
type grid struct {
	axes  []axisRules
	index map[string]int
}

func (r Rule) newGrid(axes []Axis) *grid {
	g := &grid{index: map[string]int{}}
	for _, a := range axes {
		degree := a.Family.Degree()
		if !a.Family.Unordered {
			degree = min(r.Degree, degree)
		}
		g.axes = append(g.axes, axisRules{Axis: a, degree: degree, lines: map[int]line{}})
	}
	return g
}

func (g *grid) lines(t tensor) []line {
	k := make([]int, len(g.axes))
	for _, f := range t.k {
		k[f.Input] = f.Degree
	}
	lines := make([]line, len(k))
	for j := range lines {
		lines[j] = g.axes[j].line(k[j])
	}
	return lines
}

// number returns the numbers of a tensor rule's points, the last input varying
// fastest. It calls fresh with the nodes of each point not seen before.
func (g *grid) number(lines []line, fresh func(nodes []int)) []int {
	shape, nodes := make([]int, len(lines)), make([]int, len(lines))
	for j, l := range lines {
		shape[j] = len(l.nodes)
	}
	var numbers []int
	var key []byte
	for at, more := make([]int, len(lines)), true; more; more = advance(at, shape) {
		key = key[:0]
		for j, i := range at {
			nodes[j] = lines[j].nodes[i]
			key = binary.AppendUvarint(key, uint64(nodes[j]))
		}
		n, ok := g.index[string(key)]
		if !ok {
			n = len(g.index)
			g.index[string(key)] = n
			fresh(nodes)
		}
		numbers = append(numbers, n)
	}
	return numbers
}

// advance moves to the next place in an array, and reports whether there is one.
func advance(at, shape []int) bool {
	for j := len(at) - 1; j >= 0; j-- {
		if at[j]++; at[j] < shape[j] {
			return true
		}
		at[j] = 0
	}
	return false
}
