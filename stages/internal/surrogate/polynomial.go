package surrogate

import (
	"cmp"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A Polynomial is an expansion in the basis that is orthonormal for the marginals
// of the fit's law.
type Polynomial struct {
	pce.Poly
	// Uncertainty is nil for a constant.
	Uncertainty *Uncertainty
}

func newPolynomial() Surrogate { return &Polynomial{} }

// An Uncertainty is what a polynomial keeps of its own error, for the intervals of its indices.
type Uncertainty struct {
	// Terms are those of the alternatives, where they are not the fit's own.
	Terms []pce.Term `json:"terms,omitempty"`
	// Unseen is a root mean square error that the runs do not show.
	Unseen float64 `json:"unseen,omitempty"`
	// Coef is one column: the coefficients of the fit, then of each alternative to it.
	Coef [][]float64 `json:"-"`
	// Runs is two columns, as from HeldOut. A projection has none.
	Runs [][]float64 `json:"-"`
}

// withUncertainty joins p to what its solver found out about its error on the runs y.
func withUncertainty(p pce.Poly, found pce.Fit, y []float64, unseen float64) *Polynomial {
	all := pce.Gather(append([]pce.Poly{p}, found.Others...)...)
	u := &Uncertainty{Unseen: unseen, Coef: [][]float64{slices.Concat(all.Coef...)}}
	if !pce.SameTerms(all.Terms, p.Terms) {
		u.Terms = all.Terms
	}
	if found.LeftOut != nil {
		u.Runs = [][]float64{y, found.LeftOut}
	}
	return &Polynomial{p, u}
}

func polynomialSolution(found pce.Fit, degree int, y []float64) Solution {
	return Solution{Surrogate: withUncertainty(found.Poly, found, y, 0), Quality: found, Degree: degree, Extra: tree.Object()}
}

// Expand implements [Expansion].
func (p *Polynomial) Expand() *Polynomial { return p }

// HeldOut implements [Surrogate].
func (p *Polynomial) HeldOut() (y, errs []float64) {
	if p.Uncertainty == nil || p.Uncertainty.Runs == nil {
		return nil, nil
	}
	return p.Uncertainty.Runs[0], p.Uncertainty.Runs[1]
}

// Alternatives returns the fit, and then the polynomials that it might as well have been.
func (p *Polynomial) Alternatives() pce.Bundle {
	b := pce.Bundle{Basis: p.Basis}
	if p.Uncertainty.Terms != nil {
		b.Terms = p.Uncertainty.Terms
	}
	b.Coef = slices.Collect(slices.Chunk(p.Uncertainty.Coef[0], len(b.Terms)))
	return b
}

// Rivals implements [Contested], with the first few Alternatives.
func (p *Polynomial) Rivals(float64) (r anova.Rivals) {
	const most = 12
	if p.Uncertainty == nil {
		return r
	}
	all := p.Alternatives()
	count := min(most, len(all.Coef)-1)
	for k := range count {
		r.Functions, r.Weights = append(r.Functions, all.Poly(1+k)), append(r.Weights, 1/float64(count))
	}
	return r
}

// Bulk implements [Surrogate].
func (p *Polynomial) Bulk() []*[][]float64 {
	if p.Uncertainty == nil {
		return nil
	}
	return []*[][]float64{&p.Uncertainty.Coef, &p.Uncertainty.Runs}
}

// Suits implements [Surrogate].
func (p *Polynomial) Suits(inputs int) bool {
	if !p.Poly.Suits(inputs) {
		return false
	}
	u := p.Uncertainty
	if u == nil {
		return true
	}
	terms := cmp.Or(len(u.Terms), len(p.Terms))
	return termsSuit(u.Terms, inputs) && (len(u.Runs) == 0 || len(u.Runs) == 2) &&
		len(u.Coef) == 1 && len(u.Coef[0]) >= terms && len(u.Coef[0])%terms == 0
}

func termsSuit(terms []pce.Term, inputs int) bool {
	for _, term := range terms {
		for _, factor := range term {
			if factor.Input < 0 || factor.Input >= inputs || factor.Degree < 1 {
				return false
			}
		}
	}
	return true
}
