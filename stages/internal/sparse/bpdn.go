package sparse

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// BPDN is basis pursuit denoising (Chen, Donoho and Saunders, 1998) on the
// candidates of s.Degree: it minimises Σ|c_j| over all coefficients but the
// constant, subject to ‖y − Ψc‖ ≤ s.Tolerance·‖y − ȳ‖. The coefficients are not
// refitted. It fails if no polynomial meets a tolerance that was given.
func BPDN(ctx context.Context, s Search, x [][]float64, y []float64) (Fit, error) {
	return s.fit(ctx, x, y, func(r runs) (Fit, error) { return denoise(ctx, s, r) })
}

func unscaled(int, float64) float64 { return 1 }

func denoise(ctx context.Context, s Search, r runs) (Fit, error) {
	w, candidates := newWorkspace(s, r, unscaled), s.basis(s.Degree)
	tolerances := []float64{s.Tolerance}
	solve := func(from runs) ([]pce.Poly, error) {
		p, err := w.newProblem(ctx, candidates, from)
		if err != nil {
			return nil, err
		}
		return lasso(ctx, p, tolerances)
	}
	if s.Tolerance == 0 {
		if r.groups < 2 {
			return Fit{}, errors.New("all runs are at one point; add runs at others")
		}
		tolerances = toleranceLadder()
		scores, err := r.crossValidate(ctx, s.Stream.Sub(0), solve)
		if err != nil {
			return Fit{}, err
		}
		best := slices.Index(scores, slices.Max(scores))
		if scores[len(scores)-1] > 1-1e-12 { // too near 1 to be ranked
			best = len(scores) - 1
		}
		tolerances = []float64{tolerances[max(0, best)]}
	}
	polys, err := solve(r)
	if err != nil {
		return Fit{}, err
	}
	fit, err := assess(ctx, r, polys[0], s.Tolerance)
	if err != nil {
		return Fit{}, err
	}
	err = r.validate(ctx, s.Stream, &fit, solve)
	return Fit{Fit: fit, Degree: s.Degree}, err
}

// toleranceLadder falls from 0.9 to 1e-6 in equal ratios, and ends at 0.
func toleranceLadder() []float64 {
	var ladder []float64
	for t := 0.9; t > 1e-6; t *= 0.75 {
		ladder = append(ladder, t)
	}
	return append(ladder, 0)
}

// assess scores p on the runs, and holds it to the tolerance unless that is 0.
func assess(ctx context.Context, r runs, p pce.Poly, tolerance float64) (pce.Fit, error) {
	fit, err := r.leastSquares(ctx, p.Basis)
	if err != nil {
		return pce.Fit{}, err
	}
	miss, err := r.miss(ctx, p)
	if err != nil {
		return pce.Fit{}, err
	}
	share := miss / r.spread()
	if tolerance > 0 && share > tolerance+1e-6 && 1-fit.R2 > square(tolerance) {
		return pce.Fit{}, fmt.Errorf("no polynomial of this degree meets the tolerance %g: the best leaves %.3g; "+
			"raise the tolerance or the degree", tolerance, share)
	}
	return pce.Fit{Poly: p, R2: 1 - square(share), Condition: fit.Condition}, nil
}

// lasso returns the solution at each of some falling tolerances, or the end of
// the path where none exists. The path is that of least angles, except that a
// coefficient that reaches zero leaves (Osborne, Presnell and Turlach, 2000).
func lasso(ctx context.Context, p *problem, tolerances []float64) ([]pce.Poly, error) {
	path, err := newAnglePath(ctx, newActive(p))
	if err != nil {
		return nil, err
	}
	var polys []pce.Poly
	for range 100*p.a.Rows + 10*p.a.Cols { // ties could make the path cycle
		entering, step := path.nextEntry()
		leaving, step := path.nextExit(step)
		ended := entering < 0 && leaving < 0
		for _, tolerance := range tolerances[len(polys):] {
			level := path.levelAt(tolerance * linalg.Norm(p.y))
			if !ended && level < path.level-step {
				break
			}
			polys = append(polys, p.poly(path.columns, path.coefficients(min(max(level, 0), path.level))))
		}
		if len(polys) == len(tolerances) {
			return polys, nil
		}
		path.advance(step)
		if leaving >= 0 {
			err = path.drop(ctx, leaving)
		} else if path.add(entering) {
			err = path.entered(ctx, entering)
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, errors.New("basis pursuit did not converge; raise the tolerance or use LARS")
}

// nextExit returns the chosen column whose coefficient reaches zero first, and
// the step to there, or -1 and limit if none does so before limit.
func (p *anglePath) nextExit(limit float64) (k int, step float64) {
	k, step = -1, limit
	beta := p.coefficients(p.level)
	for i, rate := range p.solve(p.z) {
		if rate*p.signs[i] >= 0 {
			continue
		}
		if until := max(0, -beta[i]/rate); until < step && until < p.level*(1-negligible) {
			k, step = i, until
		}
	}
	return k, step
}

// levelAt returns the level at which the chosen columns leave a residual of the
// norm bound, from bound² = ‖least-squares residual‖² + level²‖z‖². It is -1 if
// they always leave more.
func (p *anglePath) levelAt(bound float64) float64 {
	least := linalg.Norm(p.residual)
	switch {
	case bound < least:
		return -1
	case len(p.z) == 0:
		return p.level
	}
	return math.Sqrt((bound-least)*(bound+least)) / linalg.Norm(p.z)
}
