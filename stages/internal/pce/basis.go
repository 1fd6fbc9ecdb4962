package pce

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
)

// A Basis is a list of terms over one orthonormal family per input.
type Basis struct {
	Families []orthopoly.Family `json:"families"`
	Terms    []Term             `json:"terms"`
}

// NewBasis returns the terms of set that the families can supply.
func NewBasis(families []orthopoly.Family, set IndexSet) Basis {
	return Basis{Families: families, Terms: set.Over(families).Terms(Caps(families))}
}

// Caps returns the highest degree of each family.
func Caps(families []orthopoly.Family) []int {
	caps := make([]int, len(families))
	for j, f := range families {
		caps[j] = f.Degree()
	}
	return caps
}

// Degrees returns the highest degree that the terms use in each input.
func (b Basis) Degrees() []int {
	degrees := make([]int, len(b.Families))
	for _, t := range b.Terms {
		for _, f := range t {
			degrees[f.Input] = max(degrees[f.Input], f.Degree)
		}
	}
	return degrees
}

// TotalDegree returns the highest total degree among the terms.
func (b Basis) TotalDegree() int {
	degree := 0
	for _, t := range b.Terms {
		degree = max(degree, t.Degree())
	}
	return degree
}

// Matrix returns the design matrix, with a row per point and a column per
// term. x has a column per input.
func (b Basis) Matrix(x [][]float64) linalg.Matrix {
	rows := len(x[0])
	values := b.NewValues(rows)
	values.Fill(x, 0, rows)
	a := linalg.New(rows, len(b.Terms))
	const blockEntries = 1 << 18 // a huge page, which is costly to touch first
	fill := func(_ struct{}, _, lo, hi int) {
		for i := lo; i < hi; i++ {
			values.Term(a.Col(i), b.Terms[i])
		}
	}
	// The only error is cancellation, which the background context rules out.
	_ = parallel.Blocks(context.Background(), len(b.Terms), 1+blockEntries/max(1, rows), func() struct{} { return struct{}{} }, fill)
	return a
}

// Values holds every factor of a basis on a block of points.
type Values struct {
	families []orthopoly.Family
	psi      [][][]float64 // psi[input][degree-1][point]
}

// NewValues makes room for blocks of up to size points.
func (b Basis) NewValues(size int) *Values {
	const stagger = 32 // columns a power of two apart would evict each other from the cache
	v := &Values{families: b.Families, psi: make([][][]float64, len(b.Families))}
	for j, degree := range b.Degrees() {
		v.psi[j] = make([][]float64, degree)
		for k := range v.psi[j] {
			v.psi[j][k] = make([]float64, size, size+stagger)
		}
	}
	return v
}

// Fill evaluates the factors at points lo to hi of the columns x.
func (v *Values) Fill(x [][]float64, lo, hi int) {
	for j, psi := range v.psi {
		if len(psi) == 0 {
			continue
		}
		for k := range psi {
			psi[k] = psi[k][:hi-lo]
		}
		v.families[j].EvalColumns(x[j][lo:hi], psi)
	}
}

// Factor returns one factor on the block. The caller must not change it.
func (v *Values) Factor(f Factor) []float64 { return v.psi[f.Input][f.Degree-1] }

// Term writes the product of a term's factors on the block to dst.
func (v *Values) Term(dst []float64, t Term) {
	switch len(t) {
	case 0:
		for i := range dst {
			dst[i] = 1
		}
	case 1:
		copy(dst, v.Factor(t[0]))
	default:
		linalg.Product(dst, v.Factor(t[0]), v.Factor(t[1]))
		for _, f := range t[2:] {
			linalg.Product(dst, dst, v.Factor(f))
		}
	}
}
