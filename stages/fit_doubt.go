package stages

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/quadrature"
)

// A fitDoubt is what a fit keeps of its own error, for the intervals of its indices.
type fitDoubt struct {
	// Terms are those of the alternatives, where they are not the fit's own.
	Terms []pce.Term `json:"terms,omitempty"`
	// Unseen is a root mean square error that the runs do not show.
	Unseen float64 `json:"unseen,omitempty"`
	// Coef is one column: the coefficients of the fit, then of each alternative to it.
	Coef [][]float64 `json:"-"`
	// Runs is two columns: the output at each run, and the error of the fit made
	// without that run, or NaN. A projection has none.
	Runs [][]float64 `json:"-"`
}

// doubt gathers what the solver found out about the error of its fit to y.
func (s *solvedOutput) doubt(y []float64) *fitDoubt {
	p := s.fitted.Poly
	all := pce.Gather(append([]pce.Poly{p}, s.quality.Others...)...)
	d := &fitDoubt{Unseen: s.unseen, Coef: [][]float64{slices.Concat(all.Coef...)}}
	if !pce.SameTerms(all.Terms, p.Terms) {
		d.Terms = all.Terms
	}
	if s.quality.LeftOut != nil {
		d.Runs = [][]float64{y, s.quality.LeftOut}
	}
	return d
}

// alternatives returns the fit, and then the polynomials that it might as well have been.
func (f *fittedOutput) alternatives() pce.Bundle {
	b := pce.Bundle{Basis: f.Poly.Basis}
	if f.Doubt.Terms != nil {
		b.Terms = f.Doubt.Terms
	}
	b.Coef = slices.Collect(slices.Chunk(f.Doubt.Coef[0], len(b.Terms)))
	return b
}

func (d *fitDoubt) suits(p pce.Poly, inputs int) bool {
	terms := cmp.Or(len(d.Terms), len(p.Terms))
	return termsSuit(d.Terms, inputs) && (len(d.Runs) == 0 || len(d.Runs) == 2) &&
		len(d.Coef) == 1 && terms > 0 && len(d.Coef[0]) >= terms && len(d.Coef[0])%terms == 0
}

// errorOf returns the root mean square error of an output's fit, and an upper
// bound that allows for how few runs may carry it. With a tail it is that of the
// runs in or near it. Both are +Inf if most of those runs cannot be left out.
func (b *body) errorOf(f *fittedOutput, tail *law.Tail) (rms, bound float64) {
	d := f.Doubt
	if d.Runs == nil {
		return d.Unseen, d.Unseen
	}
	all := d.Runs[1]
	if tail != nil {
		if by := b.fit(tail.Output); by != nil && by.Doubt != nil && by.Doubt.Runs != nil && len(by.Doubt.Runs[0]) == len(all) {
			all = pickRows([][]float64{all}, nearTail(by.Doubt.Runs[0], tail))[0]
		}
	}
	errs := slices.DeleteFunc(slices.Clone(all), math.IsNaN)
	if 2*len(errs) <= len(all) {
		return math.Inf(1), math.Inf(1)
	}
	n := float64(len(errs))
	if rms = linalg.Norm(errs) / math.Sqrt(n); rms == 0 {
		return d.Unseen, d.Unseen
	}
	for i, e := range errs {
		errs[i] = float64((e/rms)*(e/rms)) - 1
	}
	return math.Hypot(rms, d.Unseen), math.Hypot(rms*math.Sqrt(1+2*linalg.Norm(errs)/n), d.Unseen)
}

// nearTail returns the rows whose y is in the tail, and the nearest others if those are few.
func nearTail(y []float64, tail *law.Tail) []int {
	const enough = 15
	rows := make([]int, len(y))
	inside := 0
	for i, v := range y {
		if rows[i] = i; tail.Distance(v) == 0 {
			inside++
		}
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(tail.Distance(y[a]), tail.Distance(y[b])) })
	return rows[:min(len(y), max(inside, enough))]
}

// doubtProjection judges a projection by its top degree, as it has no run to leave
// out. What lies beyond is taken to be as large as that degree, plus the next
// step in the decay of the one below, since an even or odd function lacks every other.
// On a tensor grid the degree is that in one input: its residuals show the rest.
func (s *solvedOutput) doubtProjection(grid quadrature.Rule) {
	p, top := s.fitted.Poly, s.degree
	q, scale := p.Standardized()
	level := func(t pce.Term) int {
		if s.isProven(t, grid) {
			return 0
		}
		if !grid.Sparse {
			return min(top, slices.MaxFunc(t, func(a, b pce.Factor) int { return cmp.Compare(a.Degree, b.Degree) }).Degree)
		}
		return min(top, t.Degree())
	}
	// doubted is the share of each degree's energy that the next of its parity may have.
	// Degree 0 takes the proven terms.
	energy, doubted := make([]float64, top+1), make([]float64, top+1)
	for i, t := range p.Terms[1:] {
		energy[level(t)] += float64(q.Coef[i+1] * q.Coef[i+1])
	}
	if doubted[top] = 1; top > 2 && energy[top-1] > 0 {
		doubted[top-1] = min(1, energy[top-1]/energy[max(1, top-3)])
	}
	// What lies beyond is aliased onto these degrees, so they may be wrong by as much.
	lower := pce.Poly{Basis: p.Basis, Coef: slices.Clone(p.Coef)}
	for i, t := range p.Terms[1:] {
		lower.Coef[i+1] *= 1 - math.Sqrt(doubted[level(t)])
	}
	beyond := linalg.Dot(energy, doubted)
	if r2 := s.quality.R2; finite(r2) {
		beyond = max(beyond, (1-r2)*q.Variance())
	}
	s.unseen, s.quality.Others = scale*math.Sqrt(beyond), []pce.Poly{lower}
}

// isProven reports whether a term of a projection casts no doubt on what lies beyond it.
// A Smolyak grid has points to spare, so a fit through all of them has missed nothing but
// interactions of more inputs than any point varies. Only terms at that limit hint at those.
func (s *solvedOutput) isProven(t pce.Term, grid quadrature.Rule) bool {
	exact := grid.Sparse && 1-s.quality.R2 <= 16*epsilon
	return exact && (len(t) < grid.Degree || len(t) == len(s.fitted.Poly.Families))
}
