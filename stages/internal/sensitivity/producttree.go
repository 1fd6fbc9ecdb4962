package sensitivity

import (
	"slices"
	"sort"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// A square is p², held as the tree of the terms of p and never written out.
// Each factor that its terms can have is numbered by a slot, in order of input
// and then degree.
type square struct {
	power, order int
	root         *node
	tables       []productTable
	firstSlot    []int // by input: the slot of degree 1
	slotInput    []int
	budget       budget
}

// A node stands for the terms that begin with the factors on the path to it.
type node struct {
	coef  float64 // of the term that ends here, if any
	edges []edge  // in order of slot
}

type edge struct {
	pce.Factor
	slot int
	to   *node
}

// squareDegrees returns, by input, the highest degree of p² that the moment needs.
func squareDegrees(b pce.Basis, power int) []int {
	reach := b.Degrees()
	for j := range reach {
		reach[j] = min(reach[j]*(power-2), b.Families[j].Degree())
	}
	return reach
}

func newSquare(p pce.Poly, power, order int) *square {
	s := &square{power: power, order: order, root: &node{}}
	reach := squareDegrees(p.Basis, power)
	for j, degree := range p.Degrees() {
		s.tables = append(s.tables, newProductTable(p.Families[j], degree, reach[j]))
		s.firstSlot = append(s.firstSlot, len(s.slotInput))
		s.slotInput = append(s.slotInput, slices.Repeat([]int{j}, reach[j])...)
	}
	for i, t := range p.Terms {
		n := s.root
		for _, f := range t {
			slot := s.firstSlot[f.Input] + f.Degree - 1
			if n.child(slot) == nil {
				n.edges = slices.Insert(n.edges, n.search(slot), edge{f, slot, &node{}})
			}
			n = n.child(slot)
		}
		n.coef += p.Coef[i]
	}
	return s
}

// search returns the place of the first edge at or after a slot.
func (n *node) search(slot int) int {
	return sort.Search(len(n.edges), func(i int) bool { return n.edges[i].slot >= slot })
}

func (n *node) child(slot int) *node {
	if at := n.search(slot); at < len(n.edges) && n.edges[at].slot == slot {
		return n.edges[at].to
	}
	return nil
}

// after returns the edges whose input is not below the given one.
func (n *node) after(input int) []edge {
	if len(n.edges) == 0 || n.edges[0].Input >= input {
		return n.edges
	}
	return n.edges[sort.Search(len(n.edges), func(i int) bool { return n.edges[i].Input >= input }):]
}

// A part is a set of inputs that two terms share and a term of their product
// lacks. Each walker has one part per set, on which it adds up a coefficient.
type part struct {
	inputs []int
	larger map[int]*part
	value  float64
	listed bool
}

// with returns the part that has one more input, above all of these.
func (u *part) with(input int) *part {
	next := u.larger[input]
	if next == nil {
		if u.larger == nil {
			u.larger = map[int]*part{}
		}
		next = &part{inputs: append(slices.Clip(u.inputs), input)}
		u.larger[input] = next
	}
	return next
}
