package ridge

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

const (
	safeDegree = 8    // up to which Taylor's form loses no digits that matter
	tolerance  = 1e-7 // for rounding error, as a share of the standard deviation
)

// Lift rewrites the function in the total-order basis of the inputs' families.
// Each family must reach the profile's total degree, unless its law has too few
// values for that. A short family looks just like that of such a law, so only
// one of degree 0 can be refused.
//
// Terms above degree are dropped. If more than maxTerms remain, Lift keeps all those
// in a single input and the largest of the others, without listing the rest. lost is
// the exact share of the variance that it leaves out.
//
// Let w_j be input j as its family standardises it, and D_j the derivative of the
// profile p along it. By Taylor's theorem the function is Π_j exp(w_j D_j) p, taken
// at the inputs' means. The inputs are independent, so the coefficient of Π_j ψ_{k_j}
// is Π_j T_{j,k_j} p, where T_{j,k} = Σ_n E[ψ_k w_jⁿ] D_jⁿ/n! lowers the degree by k.
//
// The sums cancel more as the degree grows. Lift fails rather than return
// coefficients that rounding has spoilt, which happens from about degree 30.
func (f Function) Lift(ctx context.Context, families []orthopoly.Family, degree, maxTerms int) (p pce.Poly, lost float64, err error) {
	if len(families) != len(f.Subspace.Shift) {
		return pce.Poly{}, 0, fmt.Errorf("The ridge has %d inputs, but the distribution has %d.", len(f.Subspace.Shift), len(families))
	}
	if degree < 0 {
		return pce.Poly{}, 0, fmt.Errorf("A lift cannot have degree %d. Give a degree of 0 or more.", degree)
	}
	for j, family := range families {
		if family.Degree() == 0 && family.Scale != 1 && f.Profile.TotalDegree() > 0 {
			return pce.Poly{}, 0, fmt.Errorf("The polynomials of input %d stop at degree 0, but the ridge has degree %d. "+
				"Build them to that degree.", j+1, f.Profile.TotalDegree())
		}
	}
	profile, scale := f.Profile.Standardized()
	if p, lost, err = liftProfile(ctx, f.Subspace, profile, families, degree, maxTerms); err != nil {
		return pce.Poly{}, 0, err
	}
	sound := !notFinite(lost) && !notFinite(p.Variance())
	if sound && profile.TotalDegree() > safeDegree {
		// A multiple of the profile rounds differently, so the two lifts differ by about their error.
		const multiple = 0.7
		linalg.Scale(profile.Coef, multiple, profile.Coef)
		again, lostAgain, err := liftProfile(ctx, f.Subspace, profile, families, degree, maxTerms)
		if err != nil {
			return pce.Poly{}, 0, err
		}
		sound = disagreement(again, p, multiple) <= tolerance*linalg.Norm(p.Coef) && math.Abs(lost-lostAgain) <= 1e-4
	}
	p.Families = families
	linalg.Scale(p.Coef, scale, p.Coef)
	p.Coef[0] += f.Profile.Coef[0]
	if !sound || slices.ContainsFunc(p.Coef, notFinite) {
		return pce.Poly{}, 0, fmt.Errorf("A ridge of total degree %d cannot be rewritten in these inputs accurately with 64-bit numbers. "+
			"Lower the degree.", profile.TotalDegree())
	}
	return p, lost, nil
}

// disagreement returns the norm of a − multiple·b over the terms that both have.
func disagreement(a, b pce.Poly, multiple float64) float64 {
	var gaps []float64
	for i, t := range a.Terms {
		if at, ok := slices.BinarySearchFunc(b.Terms, t, pce.Compare); ok {
			gaps = append(gaps, math.FMA(-multiple, b.Coef[at], a.Coef[i]))
		}
	}
	return linalg.Norm(gaps)
}

// A lifter holds the operators of Lift. Its input j is input order[j] of the law.
type lifter struct {
	taylorIndex
	profile []float64
	order   []int
	along   [][]float64 // along[j] is the vector of D_j
	factors [][]series  // factors[j][k] is T_{j,k}
	average [][]float64 // average[j] is the functional that applies T_{i,0} for all i ≥ j and takes the value
}

func newLifter(s Subspace, profile pce.Poly, families []orthopoly.Family, heaviestFirst bool) *lifter {
	d := len(families)
	means := make([][]float64, d)
	for j, f := range families {
		means[j] = []float64{f.Shift}
	}
	l := &lifter{along: columns(linalg.New(len(s.Directions), d)), factors: make([][]series, d), average: make([][]float64, d+1)}
	l.taylorIndex, l.profile = expand(profile, slices.Concat(s.Project(means)...))
	l.average[d] = make([]float64, len(l.profile))
	l.average[d][0] = 1
	for j, f := range families {
		for k, direction := range s.Directions {
			l.along[j][k] = direction[j] * (f.Scale * s.perScale(j)) / profile.Families[k].Scale
		}
		l.order = append(l.order, j)
	}
	if heaviestFirst { // Large terms then come early, and the bounds fall fast.
		slices.SortStableFunc(l.order, func(i, j int) int { return cmp.Compare(linalg.Norm(l.along[j]), linalg.Norm(l.along[i])) })
		l.along = pick(l.along, l.order)
	}
	for j, input := range slices.Backward(l.order) {
		l.factors[j] = projections(families[input], l.degree())
		l.average[j] = l.before(l.average[j+1], l.factors[j][0], l.along[j])
	}
	return l
}

func liftProfile(ctx context.Context, s Subspace, profile pce.Poly, families []orthopoly.Family, degree, maxTerms int) (p pce.Poly, lost float64, err error) {
	degree = min(degree, profile.TotalDegree())
	single := 1
	for _, f := range families {
		single += min(degree, f.Degree())
	}
	if single > maxTerms {
		return pce.Poly{}, 0, fmt.Errorf("A lift of degree %d in %d inputs has %d terms before any interaction, but the limit is %d. "+
			"Lower the degree.", degree, len(families), single, maxTerms)
	}
	sparse := pce.Total(degree).Count(pce.Caps(families)) > float64(maxTerms)
	l := newLifter(s, profile, families, sparse)
	if sparse {
		p = l.largest(ctx, degree, maxTerms-single)
	} else {
		p = l.expansion(ctx, degree)
	}
	if sparse || degree < l.degree() {
		if variance := l.variance(ctx); variance != 0 {
			lost = max(0, 1-p.Variance()/variance)
		}
	}
	return p, lost, ctx.Err()
}

// expansion returns the terms up to a total degree with their coefficients.
func (l *lifter) expansion(ctx context.Context, degree int) pce.Poly {
	// The walk is in dictionary order, so grouping by degree and length gives that of pce.Compare.
	groups := make([]pce.Poly, (degree+1)*(degree+1))
	l.walk(ctx, degree, func(t pce.Term, coef float64) {
		group := &groups[t.Degree()*(degree+1)+len(t)]
		group.Terms, group.Coef = append(group.Terms, append(pce.Term{}, t...)), append(group.Coef, coef)
	}, nil)
	var p pce.Poly
	for _, group := range groups {
		p.Terms, p.Coef = append(p.Terms, group.Terms...), append(p.Coef, group.Coef...)
	}
	return p
}

// A pruner reports whether to leave out every term that extends t by inputs from
// j on, with at most left degrees more. q is the profile that they start from.
type pruner func(t pce.Term, j, left int, q []float64) bool

// walk visits the terms up to a total degree in dictionary order, reusing t. Terms
// that begin alike share the operators of their common inputs. prune may be nil.
func (l *lifter) walk(ctx context.Context, degree int, visit func(t pce.Term, coef float64), prune pruner) {
	chains := make([][][]float64, degree+1) // one for each length of term
	for i := range chains {
		chains[i] = l.newChain()
	}
	scratch := make([]float64, len(l.profile))
	var extend func(t pce.Term, first, used int)
	extend = func(t pce.Term, first, used int) {
		top := l.degree() - used
		chain := chains[len(t)][:top+1]
		q := chain[top] // the profile after the operators of the inputs passed so far
		visit(t, linalg.Dot(l.average[first][:len(q)], q))
		if used == degree || ctx.Err() != nil {
			return
		}
		for j := first; j < len(l.along); j++ {
			if prune != nil && prune(t, j, degree-used, q) {
				return
			}
			l.derive(chain, l.along[j])
			for k := 1; k <= degree-used && k < len(l.factors[j]); k++ {
				l.factors[j][k].apply(chains[len(t)+1][top-k], chain, k)
				extend(append(t, pce.Factor{Input: j, Degree: k}), j+1, used+k)
			}
			l.factors[j][0].apply(scratch[:len(q)], chain, 0)
			copy(q, scratch)
		}
	}
	copy(chains[0][l.degree()], l.profile)
	extend(make(pce.Term, 0, degree), 0, 0)
}

// variance sums the squares of all the coefficients but the constant without
// listing them. G is Σ qqᵀ over the polynomials q that the operators of the inputs
// so far can make of the centred profile, and the next input turns it into Σ_k T_k G T_kᵀ.
func (l *lifter) variance(ctx context.Context) float64 {
	q := slices.Clone(l.profile)
	q[0] -= linalg.Dot(l.average[0], q)
	g := product(vector(q), linalg.Plain, vector(q).Transpose())
	for j := 0; j < len(l.factors) && ctx.Err() == nil; j++ {
		next := linalg.New(len(q), len(q))
		for k := range l.factors[j] {
			part := l.applyToColumns(j, k, l.applyToColumns(j, k, g).Transpose())
			for c := range part.Cols {
				linalg.Axpy(next.Col(c)[:part.Rows], 1, part.Col(c))
			}
		}
		g = next
	}
	return g.At(0, 0)
}

// applyToColumns applies the factor of degree k in one input to each column of a.
func (l *lifter) applyToColumns(input, k int, a linalg.Matrix) linalg.Matrix {
	result, chain := linalg.New(l.sizes[l.degree()-k], a.Cols), l.newChain()
	for c := range a.Cols {
		chain[l.degree()] = a.Col(c)
		l.derive(chain, l.along[input])
		l.factors[input][k].apply(result.Col(c), chain, k)
	}
	return result
}
