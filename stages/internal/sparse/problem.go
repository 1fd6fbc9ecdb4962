package sparse

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/memory"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// negligible is the share of a column's length below which what remains of it,
// beside the constant or the chosen columns, is taken for rounding error.
const negligible = 1e-8

// A problem is a regression with the constant taken out: the output and the
// columns are centred. Column j is (term j − mean[j])·scale[j], and is zero if
// the term is constant on the runs, as term 0 is.
type problem struct {
	basis       pce.Basis
	a           linalg.Matrix
	mean, scale []float64
	output      pce.Scaled
	y           []float64
	// rounding is the norm of a residual that rounding error alone can explain.
	rounding float64
}

// A scaling gives the multiplier of a term of some degree whose centred column has some norm.
type scaling func(degree int, norm float64) float64

// A workspace lends one matrix to one problem after another, as it may take
// most of the memory.
type workspace struct {
	storage []float64
	scaling scaling
}

func newWorkspace(s Search, r runs, by scaling) workspace {
	terms := int(s.Set(s.Degree).Over(s.Families).Count(pce.Caps(s.Families)))
	return workspace{storage: memory.Floats(terms * len(r.y)), scaling: by}
}

// newProblem returns the problem of fitting r on b. It overwrites the previous one.
func (w workspace) newProblem(ctx context.Context, b pce.Basis, r runs) (*problem, error) {
	n, terms := len(r.y), len(b.Terms)
	p := &problem{
		basis: b,
		a:     linalg.Matrix{Rows: n, Cols: terms, Stride: n, Data: w.storage[:n*terms]},
		mean:  make([]float64, terms),
		scale: make([]float64, terms),
	}
	p.setOutput(r.y)
	values := b.NewValues(n)
	values.Fill(r.x, 0, n)
	for j, t := range b.Terms {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		column := p.a.Col(j)
		values.Term(column, t)
		p.mean[j] = centre(column)
		norm := linalg.Norm(column)
		if !linalg.Finite(norm * norm) {
			return nil, fmt.Errorf("a term of degree %d overflows on these runs; lower the degree", t.Degree())
		}
		if norm > negligible*math.Sqrt(float64(n))*max(1, math.Abs(p.mean[j])) {
			p.scale[j] = w.scaling(b.Order(t), norm)
		}
		linalg.Scale(column, p.scale[j], column)
	}
	return p, nil
}

func (p *problem) setOutput(y []float64) {
	p.output = pce.Scale(y)
	p.y = slices.Clone(p.output.Values)
	centre(p.y)
	if p.output.Scale > 0 {
		// An output like 1e6 ± 1 has lost digits that centring cannot restore.
		lost := 0x1p-51 * math.Abs(p.output.Shift) / p.output.Scale * math.Sqrt(float64(len(y)))
		p.rounding = 1e-13*linalg.Norm(p.y) + min(lost, 1e-3*linalg.Norm(p.y))
	}
}

func centre(v []float64) (mean float64) {
	mean = linalg.Sum(v) / float64(len(v))
	for i := range v {
		v[i] -= mean
	}
	return mean
}

// correlate sets dst = Aᵀv.
func (p *problem) correlate(ctx context.Context, dst, v []float64) error {
	const blockEntries = 1 << 19 // fewer do not repay waking a thread
	return parallel.Blocks(ctx, len(dst), 1+blockEntries/len(v),
		func() struct{} { return struct{}{} },
		func(_ struct{}, _, lo, hi int) {
			for j := lo; j < hi; j++ {
				dst[j] = linalg.Dot(p.a.Col(j), v)
			}
		})
}

// subset returns the constant and the terms of some columns, in the basis's order.
func (p *problem) subset(columns []int) pce.Basis {
	b := pce.Basis{Families: p.basis.Families, Terms: []pce.Term{{}}}
	for _, j := range slices.Sorted(slices.Values(columns)) {
		b.Terms = append(b.Terms, p.basis.Terms[j])
	}
	return b
}

// poly returns the polynomial with the coefficient beta[k] on columns[k],
// without the terms that are rounding error.
func (p *problem) poly(columns []int, beta []float64) pce.Poly {
	var sum pce.Sum
	for k, j := range columns {
		if math.Abs(beta[k])*linalg.Norm(p.a.Col(j)) > p.rounding {
			c := beta[k] * p.scale[j] * p.output.Scale
			sum.Add(p.basis.Terms[j], c)
			sum.Add(nil, -c*p.mean[j])
		}
	}
	sum.Add(nil, p.output.Shift)
	return sum.Poly(p.basis.Families)
}
