package sensitivity

import (
	"slices"
	"sort"

	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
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

// A productTable holds, at [a][b][m], E[ψ_a ψ_b ψ_m]: the coefficient of ψ_m in ψ_a ψ_b.
type productTable [][][]float64

// newProductTable covers a, b ≤ degree and m ≤ reach.
func newProductTable(f orthopoly.Family, degree, reach int) productTable {
	raw := make(productTable, degree+1)
	for b := range raw {
		raw[b] = multiples(f, b)
	}
	table := make(productTable, degree+1)
	for a := range table {
		table[a] = make([][]float64, degree+1)
		for b := range table[a] {
			row := make([]float64, min(a+b, reach)+1)
			for m := max(a-b, b-a); m < len(row); m++ {
				// The mean is symmetric, and the fewest steps of the recurrence round least.
				lo, hi := min(a, b, m), max(a, b, m)
				row[m] = raw[a+b+m-lo-hi][lo][hi]
			}
			table[a][b] = row
		}
	}
	return table
}

// multiples returns the coefficients of ψ_k ψ_b for k = 0..b. It runs the
// recurrence in k on coefficient vectors, where z acts as the Jacobi matrix.
func multiples(f orthopoly.Family, b int) [][]float64 {
	top := min(2*b, f.Degree())
	rows := make([][]float64, b+1)
	rows[0] = make([]float64, top+1)
	rows[0][b] = 1
	for k := range b {
		last, row := rows[k], make([]float64, top+1)
		for m := b - k - 1; m <= min(b+k+1, top); m++ {
			v := (f.A[m] - f.A[k]) * last[m]
			if m > 0 {
				v += f.B[m-1] * last[m-1]
			}
			if m < top {
				v += f.B[m] * last[m+1]
			}
			if k > 0 {
				v -= f.B[k-1] * rows[k-1][m]
			}
			row[m] = v / f.B[k]
		}
		rows[k+1] = row
	}
	return rows
}
