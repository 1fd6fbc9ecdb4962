package pce

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
)

// Over returns the set for some families, which tell what inputs are unordered.
func (s IndexSet) Over(families []orthopoly.Family) IndexSet {
	s.Unordered = make([]bool, len(families))
	for j, f := range families {
		s.Unordered[j] = f.Unordered
	}
	return s
}

// counts returns the degree that polynomial k of an input counts as.
func (s IndexSet) counts(input, k int) int {
	if s.Unordered != nil && s.Unordered[input] {
		return 1
	}
	return k
}

// top returns the last polynomial of an input that counts as at most degree.
func (s IndexSet) top(input, held, degree int) int {
	if s.counts(input, held) <= degree {
		return held
	}
	return degree
}

// Order returns the total degree that a term counts as, with 1 for any factor of
// an unordered input.
func (b Basis) Order(t Term) int {
	order := t.Degree()
	for _, f := range t {
		if b.Families[f.Input].Unordered {
			order -= f.Degree - 1
		}
	}
	return order
}

// A Recoding numbers the labels of unordered inputs in the order that they first
// appear in some runs. A solver that picks single terms is sensitive to the
// numbering, and this one does not depend on how the labels are spelt.
type Recoding struct {
	// Families and X are the families and the runs under the new numbering.
	Families []orthopoly.Family
	X        [][]float64

	original []orthopoly.Family
	// change[j][k][m] is the part of original polynomial m in new polynomial k.
	change [][][]float64
}

// Recode renumbers the runs x, given as a column per input.
func Recode(families []orthopoly.Family, x [][]float64) Recoding {
	r := Recoding{Families: slices.Clone(families), X: slices.Clone(x), original: families, change: make([][][]float64, len(x))}
	for j, f := range families {
		if f.Unordered && f.Degree() > 1 {
			r.renumber(j)
		}
	}
	return r
}

func (r *Recoding) renumber(j int) {
	f := r.original[j]
	codes, weights := f.Gauss(f.Degree() + 1) // the full rule of a discrete law is the law
	for i := range codes {
		codes[i] = math.Round(codes[i])
	}
	var seen []float64
	column := slices.Concat(r.X[j], codes)
	for i, code := range column {
		if !slices.Contains(seen, code) {
			seen = append(seen, code)
		}
		column[i] = float64(slices.Index(seen, code))
	}
	rows := len(r.X[j])
	g := orthopoly.FromPoints(column[rows:], weights, f.Degree())
	g.Unordered = true
	before, after := make([]float64, f.Degree()+1), make([]float64, g.Degree()+1)
	change := make([][]float64, len(after))
	for k := range change {
		change[k] = make([]float64, len(before))
	}
	for i, w := range weights {
		f.Eval(codes[i], before)
		g.Eval(column[rows+i], after)
		for k := 1; k < len(after); k++ {
			for m := 1; m < len(before); m++ {
				change[k][m] += w * after[k] * before[m]
			}
		}
	}
	r.Families[j], r.X[j], r.change[j] = g, column[:rows], change
}

// Restore rewrites a polynomial in r.Families for the original numbering.
func (r Recoding) Restore(p Poly) Poly {
	for j, change := range r.change {
		if change != nil {
			p = p.substitute(j, change)
		}
	}
	p.Families = r.original
	return p
}
