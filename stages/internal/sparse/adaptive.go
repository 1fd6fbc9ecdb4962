package sparse

import (
	"context"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// LARS is the adaptive hybrid least angle regression of Blatman and Sudret
// (J. Comput. Phys. 230, 2011). At each degree the path proposes terms one by
// one, and the corrected leave-one-out error of their least-squares fit picks
// the best step. The best degree's terms are fitted by least squares.
//
// Unlike theirs, it favours low degrees (see lowDegreesFirst), and tries every
// degree until one is exact, since an even or odd function gains nothing from
// every other one. It keeps at least one term, if any correlates with y.
func LARS(ctx context.Context, s Search, x [][]float64, y []float64) (Fit, error) {
	return s.fit(ctx, x, y, func(r runs) (Fit, error) { return adapt(ctx, s, r, leastAngle) })
}

// OMP is LARS with the terms proposed by orthogonal matching pursuit (Pati,
// Rezaiifar and Krishnaprasad, 1993): next comes the one most correlated with
// the least-squares residual. On noisy runs it keeps too many terms, which Q2 shows.
func OMP(ctx context.Context, s Search, x [][]float64, y []float64) (Fit, error) {
	return s.fit(ctx, x, y, func(r runs) (Fit, error) { return adapt(ctx, s, r, matchingPursuit) })
}

// lowDegreesFirst gives a column the length 1/√degree. High degrees have far
// more terms, so on equal footing one of them often wins by chance.
func lowDegreesFirst(degree int, norm float64) float64 {
	return 1 / (norm * math.Sqrt(float64(degree)))
}

// adapt chooses the degree and the terms, and cross-validates the choice of terms.
func adapt(ctx context.Context, s Search, r runs, propose proposer) (Fit, error) {
	w := newWorkspace(s, r, lowDegreesFirst)
	choose := func(b pce.Basis, from runs) (choice, error) {
		p, err := w.newProblem(ctx, b, from.merged())
		if err != nil {
			return choice{}, err
		}
		return chooseTerms(ctx, p, propose)
	}
	fit, terms, err := chooseDegree(s, func(b pce.Basis) (choice, error) { return choose(b, r) })
	if err != nil {
		return Fit{}, err
	}
	if fit.Fit, err = r.leastSquares(ctx, terms); err != nil {
		return Fit{}, err
	}
	candidates := s.basis(fit.Degree)
	err = r.validate(ctx, s.Stream, &fit.Fit, func(train runs) ([]pce.Poly, error) {
		c, err := choose(candidates, train)
		if err != nil {
			return nil, err
		}
		refit, err := train.leastSquares(ctx, c.basis)
		return []pce.Poly{refit.Poly}, err
	})
	return fit, err
}

// chooseDegree returns the trials with the best degree, and that degree's terms.
func chooseDegree(s Search, choose func(pce.Basis) (choice, error)) (Fit, pce.Basis, error) {
	var fit Fit
	var best choice
	for degree := 1; degree <= s.Degree && !best.exact; degree++ {
		c, err := choose(s.basis(degree))
		if err != nil {
			return Fit{}, pce.Basis{}, err
		}
		fit.Trials = append(fit.Trials, Trial{Degree: degree, Terms: len(c.basis.Terms), Score: 1 - c.loss})
		if degree == 1 || c.exact || c.loss < best.loss*(1-negligible) {
			best, fit.Degree = c, degree
		}
	}
	return fit, best.basis, nil
}
