package ridge

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// Lift rewrites the function in the total-order basis of the inputs' families.
// Each family must reach the profile's total degree, unless its law has too few
// values for that. Terms above degree are dropped, and lost is their share of the
// variance. Check the number of terms beforehand.
//
// Let w_j be input j as its family standardises it, and D_j the derivative of the
// profile p along it. By Taylor's theorem the function is Π_j exp(w_j D_j) p, taken
// at the inputs' means. The inputs are independent, so the coefficient of Π_j ψ_{k_j}
// is Π_j T_{j,k_j} p, where T_{j,k} = Σ_n E[ψ_k w_jⁿ] D_jⁿ/n!. These operators commute,
// so all the T_{j,0} are applied once, and each factor of a term then costs one
// T_{j,k}/T_{j,0}, which lowers the degree by k.
func (f Function) Lift(ctx context.Context, families []orthopoly.Family, degree int) (p pce.Poly, lost float64, err error) {
	if len(families) != len(f.Subspace.Shift) {
		return pce.Poly{}, 0, fmt.Errorf("The ridge has %d inputs, but the law has %d.", len(f.Subspace.Shift), len(families))
	}
	if degree < 0 {
		return pce.Poly{}, 0, fmt.Errorf("A lift cannot have degree %d. Give a degree of 0 or more.", degree)
	}
	profile, scale := f.Profile.Standardized()
	l := newLifter(f.Subspace, profile, families)
	if p, err = l.expansion(ctx, min(degree, l.degree())); err != nil {
		return pce.Poly{}, 0, err
	}
	if degree < l.degree() {
		variance, err := l.variance(ctx)
		if err != nil {
			return pce.Poly{}, 0, err
		}
		if variance != 0 {
			lost = max(0, 1-p.Variance()/variance)
		}
	}
	p.Families = families
	linalg.Scale(p.Coef, scale, p.Coef)
	p.Coef[0] += f.Profile.Coef[0]
	if notFinite(lost) || slices.ContainsFunc(p.Coef, notFinite) {
		return pce.Poly{}, 0, errors.New("The ridge's coefficients in the inputs are beyond 64-bit numbers. Lower the degree.")
	}
	return p, lost, nil
}

// A lifter holds the operators of Lift.
type lifter struct {
	jet
	smoothed []float64   // Π_j T_{j,0} p
	along    [][]float64 // along[j] is the vector of D_j
	factors  [][]series  // factors[j][k-1] is T_{j,k}/T_{j,0}
}

func newLifter(s Subspace, profile pce.Poly, families []orthopoly.Family) *lifter {
	means := make([][]float64, len(families))
	for j, f := range families {
		means[j] = []float64{f.Shift}
	}
	l := &lifter{}
	l.jet, l.smoothed = expand(profile, slices.Concat(s.Project(means)...))
	chain := l.newChain()
	for j, f := range families {
		along := make([]float64, len(s.Directions))
		for k, direction := range s.Directions {
			along[k] = direction[j] * (f.Scale * s.perScale(j)) / profile.Families[k].Scale
		}
		t := projections(f, l.degree())
		copy(chain[l.degree()], l.smoothed)
		l.derive(chain, along)
		t[0].apply(l.smoothed, chain, 0)
		for _, factor := range t[1:] {
			factor.divide(t[0])
		}
		l.along, l.factors = append(l.along, along), append(l.factors, t[1:])
	}
	return l
}

// expansion returns the terms up to a total degree with their coefficients.
func (l *lifter) expansion(ctx context.Context, degree int) (pce.Poly, error) {
	// The walk is in dictionary order, so grouping by degree and length gives that of pce.Compare.
	groups := make([]pce.Poly, (degree+1)*(degree+1))
	chains := make([][][]float64, degree+1) // one for each length of term
	for i := range chains {
		chains[i] = l.newChain()
	}
	var walk func(t pce.Term, first, used int)
	walk = func(t pce.Term, first, used int) {
		top := l.degree() - used
		chain, group := chains[len(t)][:top+1], &groups[used*(degree+1)+len(t)]
		group.Terms, group.Coef = append(group.Terms, append(pce.Term{}, t...)), append(group.Coef, chain[top][0])
		if used == degree || ctx.Err() != nil {
			return
		}
		for j := first; j < len(l.along); j++ {
			l.derive(chain, l.along[j])
			for k := 1; k <= min(degree-used, len(l.factors[j])); k++ {
				l.factors[j][k-1].apply(chains[len(t)+1][top-k], chain, k)
				walk(append(t, pce.Factor{Input: j, Degree: k}), j+1, used+k)
			}
		}
	}
	copy(chains[0][l.degree()], l.smoothed)
	walk(make(pce.Term, 0, degree), 0, 0)
	var p pce.Poly
	for _, group := range groups {
		p.Terms, p.Coef = append(p.Terms, group.Terms...), append(p.Coef, group.Coef...)
	}
	return p, ctx.Err()
}

// variance sums the squares of all the coefficients but the constant without
// listing them. G is Σ qqᵀ over the polynomials q that the walk of expansion would
// reach with the inputs so far, and each factor S of the next input adds S G Sᵀ.
func (l *lifter) variance(ctx context.Context) (float64, error) {
	q := slices.Clone(l.smoothed)
	q[0] = 0
	g := product(vector(q), linalg.Plain, vector(q).Transpose())
	for j, factors := range l.factors {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		added := make([]linalg.Matrix, len(factors))
		for k := range added {
			added[k] = l.applyToColumns(j, k+1, l.applyToColumns(j, k+1, g).Transpose())
		}
		for _, a := range added {
			for c := range a.Cols {
				linalg.Axpy(g.Col(c)[:a.Rows], 1, a.Col(c))
			}
		}
	}
	return g.At(0, 0), nil
}

// applyToColumns applies the factor of degree k in one input to each column of a.
func (l *lifter) applyToColumns(input, k int, a linalg.Matrix) linalg.Matrix {
	result, chain := linalg.New(l.sizes[l.degree()-k], a.Cols), l.newChain()
	for c := range a.Cols {
		chain[l.degree()] = a.Col(c)
		l.derive(chain, l.along[input])
		l.factors[input][k-1].apply(result.Col(c), chain, k)
	}
	return result
}
