package ridge

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// ActiveOfPoly returns the exact spectrum of p under the product of its families'
// marginals. The basis is orthonormal, so C = Σ_t g_t g_tᵀ, where g_t[j] is the
// coefficient of the term t in ∂p/∂z_j.
func ActiveOfPoly(ctx context.Context, p pce.Poly) (Spectrum, error) {
	type entry struct {
		input int
		coef  float64
	}
	if err := checkOrdered(p); err != nil {
		return Spectrum{}, err
	}
	p, unit := p.Standardized()
	d := len(p.Families)
	shift, scale := make([]float64, d), make([]float64, d)
	var vectors [][]entry
	index := map[string]int{}
	for j, holders := range termsByInput(p) {
		if err := ctx.Err(); err != nil {
			return Spectrum{}, err
		}
		shift[j], scale[j] = p.Families[j].Shift, p.Families[j].Scale
		partial(p, j, holders, func(t pce.Term, coef float64) {
			key := t.Key()
			at, ok := index[key]
			if !ok {
				at, index[key] = len(vectors), len(vectors)
				vectors = append(vectors, nil)
			}
			if g := vectors[at]; ok && g[len(g)-1].input == j {
				g[len(g)-1].coef += coef
			} else {
				vectors[at] = append(g, entry{j, coef})
			}
		})
	}
	c := linalg.New(d, d)
	for _, g := range vectors {
		if err := ctx.Err(); err != nil {
			return Spectrum{}, err
		}
		for i, b := range g {
			column := c.Col(b.input)
			for _, a := range g[:i+1] {
				column[a.input] = math.FMA(a.coef, b.coef, column[a.input])
			}
		}
	}
	return newSpectrum(c, unit, shift, scale)
}

func checkOrdered(p pce.Poly) error {
	if slices.ContainsFunc(p.Families, func(f orthopoly.Family) bool { return f.Unordered }) {
		return errors.New("An input with more than two labels has no gradient. Give it numbers in place of labels, or use Sobol' indices.")
	}
	return nil
}

// ActiveAtPoints averages the gradients of p over the equally likely points x, in
// the inputs as shift and scale standardise them. It serves for a dependent law.
func ActiveAtPoints(ctx context.Context, p pce.Poly, x [][]float64, shift, scale []float64) (Spectrum, error) {
	if err := checkPoints(x, shift, scale); err != nil {
		return Spectrum{}, err
	}
	if err := checkOrdered(p); err != nil {
		return Spectrum{}, err
	}
	if len(x) != len(p.Families) {
		return Spectrum{}, fmt.Errorf("The polynomial has %d inputs, but the points have %d.", len(p.Families), len(x))
	}
	p, unit := p.Standardized()
	partials := make([]*pce.Nested, len(x))
	holders := termsByInput(p)
	err := parallel.For(ctx, len(x), func(j int) {
		var sum pce.Sum
		stretch := scale[j] / p.Families[j].Scale
		partial(p, j, holders[j], func(t pce.Term, coef float64) { sum.Add(t, float64(stretch*coef)) })
		q := sum.Poly(nil)
		partials[j] = pce.Nest(q.Terms, q.Coef)
	})
	const batch = 32 * pce.BlockSize // points whose gradients are held at once
	n, c := len(x[0]), linalg.New(len(x), len(x))
	room := linalg.New(min(n, batch), len(x))
	for start := 0; start < n && err == nil; start += batch {
		g := room.Slice(0, min(batch, n-start), 0, len(x))
		err = parallel.Blocks(ctx, g.Rows, pce.BlockSize,
			func() *pce.Values { return p.NewValues(pce.BlockSize) },
			func(values *pce.Values, _, lo, hi int) {
				var work pce.Work
				values.Fill(x, start+lo, start+hi)
				for j, nested := range partials {
					nested.Eval(g.Col(j)[lo:hi], values, &work)
				}
			})
		linalg.Mul(c, 1/float64(n), g, linalg.Transposed, g, linalg.Plain, 1)
	}
	if err != nil {
		return Spectrum{}, err
	}
	return newSpectrum(c, unit, shift, scale)
}

// termsByInput lists, for each input, the positions of the terms that hold it.
func termsByInput(p pce.Poly) [][]int {
	holders := make([][]int, len(p.Families))
	for i, t := range p.Terms {
		for _, f := range t {
			holders[f.Input] = append(holders[f.Input], i)
		}
	}
	return holders
}

// partial passes to add the summands of ∂p/∂z for one input, from the terms that
// hold it. A term may come more than once.
func partial(p pce.Poly, input int, holders []int, add func(t pce.Term, coef float64)) {
	table := slopes(p.Families[input])
	for _, i := range holders {
		p.Terms[i].Substitute(input, table, func(lower pce.Term, weight float64) { add(lower, float64(weight*p.Coef[i])) })
	}
}

// slopes returns the table with ψ'_k = Σ_{m<k} table[k][m] ψ_m, by the recurrence
// B[k] ψ'_{k+1} = (z − A[k]) ψ'_k + ψ_k − B[k-1] ψ'_{k-1}.
func slopes(f orthopoly.Family) [][]float64 {
	table := make([][]float64, f.Degree()+1)
	for k := range f.Degree() {
		row := make([]float64, k+1)
		row[k] = 1
		for m, v := range table[k] {
			row[m] = math.FMA(f.A[m]-f.A[k], v, row[m])
			row[m+1] = math.FMA(f.B[m], v, row[m+1])
			if m > 0 {
				row[m-1] = math.FMA(f.B[m-1], v, row[m-1])
			}
		}
		if k > 1 {
			linalg.Axpy(row[:k-1], -f.B[k-1], table[k-1])
		}
		linalg.Scale(row, 1/f.B[k], row)
		table[k+1] = row
	}
	return table
}
