package fitting

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

// The reach of degree = "auto", which keeps a search to seconds.
const (
	mostAutoDegree     = 20
	mostAutoCandidates = 5000
	mostAutoWork       = 3e10 // runs × terms² of one least-squares fit
)

// at returns the fit with its degree set, and the training with families of that degree.
func (f *fit) at(degree int, t surrogate.Training) (*fit, surrogate.Training, error) {
	g := *f
	g.Degree = degree
	var err error
	if t.Families, err = t.Law.Basis("degree", max(degree, 1)); err != nil || f.solver().Basis == surrogate.NoBasis {
		return &g, t, err
	}
	if p := g.sizeOn(t).check(t.Runs.Rows()); p != nil {
		return nil, t, p
	}
	return &g, t, nil
}

func (f *fit) sizeOn(t surrogate.Training) basisSize {
	return f.size(shapeOf(t.Law.Inputs, t.Families), f.set(f.Degree).Over(t.Families).Unordered)
}

// solveAll returns a fit for each output, choosing the degree if that is left to it.
func (f *fit) solveAll(ctx context.Context, j *stage.Job, t surrogate.Training) ([]surrogate.Solution, error) {
	if f.Subspace != nil {
		f = f.following(j.Read(f.Subspace).Subspace)
	}
	switch {
	case f.Degree != stage.Auto || f.solver().Basis == surrogate.NoBasis:
		return f.solveAt(ctx, j, f.Degree, t)
	case f.solver().Basis == surrogate.SomeTermsOfAnyDegree:
		return f.solveAt(ctx, j, f.reach(t), t) // Such a solver tries each degree itself.
	case f.Subspace != nil:
		return f.climbRidges(ctx, j, t)
	}
	return f.climb(ctx, j, t)
}

func (f *fit) solveAt(ctx context.Context, j *stage.Job, degree int, t surrogate.Training) ([]surrogate.Solution, error) {
	g, t, err := f.at(degree, t)
	if err != nil {
		return nil, err
	}
	return g.solve(ctx, j, t)
}

// reach returns the highest degree worth trying on the runs.
func (f *fit) reach(t surrogate.Training) int {
	rows, before := float64(t.Runs.Rows()), 0.0
	for degree := 1; degree <= mostAutoDegree; degree++ {
		g, t, err := f.at(degree, t)
		if err != nil {
			return max(1, degree-1)
		}
		terms := g.sizeOn(t).terms(degree)
		affordable := terms <= mostAutoCandidates || degree == 2
		if f.solver().Basis == surrogate.EveryTerm {
			affordable = terms < rows && rows*terms*terms <= mostAutoWork
		}
		// Discrete inputs run out of terms.
		if degree > 1 && (!affordable || terms == before) {
			return degree - 1
		}
		before = terms
	}
	return mostAutoDegree
}

// climb fits rising degrees, and keeps for each output the one that Q² favours.
func (f *fit) climb(ctx context.Context, j *stage.Job, t surrogate.Training) ([]surrogate.Solution, error) {
	ladders, fits := make([]*ladder, len(t.Runs.Y)), make([][]surrogate.Solution, len(t.Runs.Y))
	for i := range ladders {
		ladders[i] = degreeLadder()
	}
	climbing := func(l *ladder) bool { return !l.done() }
	for degree, reach := 1, f.reach(t); degree <= reach && slices.ContainsFunc(ladders, climbing); degree++ {
		solved, err := f.solveAt(ctx, j, degree, t)
		if err != nil && f.Tolerance != nil && degree < reach && ctx.Err() == nil {
			continue // A higher degree may meet the tolerance.
		}
		if err != nil {
			return nil, err
		}
		for i, s := range solved {
			if l := ladders[i]; climbing(l) {
				l.trials, fits[i] = append(l.trials, surrogate.Trial{Degree: degree, Terms: len(s.Quality.Poly.Terms), Score: s.Quality.Q2}), append(fits[i], s)
			}
			if dataset.IsConstant(t.Runs.Y[i]) {
				ladders[i].negligible = math.Inf(1)
			}
		}
	}
	chosen := make([]surrogate.Solution, len(ladders))
	for i, l := range ladders {
		chosen[i] = fits[i][l.best()]
		chosen[i].Extra.Set("trials", surrogate.TrialsResult(l.trials))
	}
	return chosen, nil
}

// climbRidges is climb for ridges, which are lifted only once they are chosen.
func (f *fit) climbRidges(ctx context.Context, j *stage.Job, t surrogate.Training) ([]surrogate.Solution, error) {
	found, reach := j.Read(f.Subspace), min(f.reach(t), mostRidgeDegree)
	if _, _, err := f.at(1, t); err != nil {
		return nil, err
	}
	chosen := make([]surrogate.Solution, len(t.Runs.Y))
	for i, y := range t.Runs.Y {
		l := degreeLadder()
		for degree := 1; degree <= reach && !l.done(); degree++ {
			g := *f
			g.Degree = degree
			if degree > 1 && g.ridgeDegree() > mostAutoDegree {
				break
			}
			directions, err := g.turned(ctx, found.Subspace.Subspace, t.Runs.X, y)
			if err != nil {
				return nil, err
			}
			tried, err := tryRidge(ctx, directions, f.set(degree), t.Runs.X, y, found.Trained == t.Runs.Fingerprint())
			if err != nil {
				return nil, err
			}
			l.trials = append(l.trials, tried)
		}
		g, t, err := f.at(l.chosen().Degree, t)
		if err != nil {
			return nil, err
		}
		if chosen[i], err = g.solveRidge(ctx, j, t, y); err != nil {
			return nil, err
		}
		chosen[i].Extra.Set("trials", surrogate.TrialsResult(l.trials))
	}
	return chosen, nil
}

func tryRidge(ctx context.Context, s ridge.Subspace, set pce.IndexSet, x [][]float64, y []float64, tuned bool) (surrogate.Trial, error) {
	_, quality, err := ridge.Fit(ctx, s, set, x, y, tuned)
	return surrogate.Trial{Dimension: len(s.Directions), Degree: set.Degree, Terms: len(quality.Poly.Terms), Score: quality.Q2}, err
}
