package stages

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
)

// The reach of degree = "auto", which keeps a search to seconds.
const (
	mostAutoDegree     = 20
	mostAutoCandidates = 5000
	mostAutoWork       = 3e10 // runs × terms² of one least-squares fit
)

// at returns the fit with its degree set, and the training with families of that degree.
func (f *fit) at(degree int, t training) (*fit, training, error) {
	g := *f
	g.Degree = degree
	var err error
	if t.families, err = basisFamilies("degree", t.law, max(degree, 1)); err != nil || f.Solver == "bayes" {
		return &g, t, err
	}
	if p := g.sizeOn(t).check(t.runs.rows()); p != nil {
		return nil, t, p
	}
	return &g, t, nil
}

func (f *fit) sizeOn(t training) basisSize {
	return f.size(shapeOf(t.law.Inputs, t.families), f.set(f.Degree).Over(t.families).Unordered)
}

// solveAll returns a fit for each output, choosing the degree if that is left to it.
func (f *fit) solveAll(ctx context.Context, j *job, t training) ([]solvedOutput, error) {
	if f.Subspace != nil {
		f = f.following(j.read(f.Subspace).Subspace)
	}
	switch {
	case f.Degree != auto || f.Solver == "bayes":
		return f.solveAt(ctx, j, f.Degree, t)
	case f.Solver == "lars" || f.Solver == "omp":
		return f.solveAt(ctx, j, f.reach(t), t) // They try each degree themselves.
	case f.Subspace != nil:
		return f.climbRidges(ctx, j, t)
	}
	return f.climb(ctx, j, t)
}

func (f *fit) solveAt(ctx context.Context, j *job, degree int, t training) ([]solvedOutput, error) {
	g, t, err := f.at(degree, t)
	if err != nil {
		return nil, err
	}
	return g.solve(ctx, j, t)
}

// reach returns the highest degree worth trying on the runs.
func (f *fit) reach(t training) int {
	rows, before := float64(t.runs.rows()), 0.0
	for degree := 1; degree <= mostAutoDegree; degree++ {
		g, t, err := f.at(degree, t)
		if err != nil {
			return max(1, degree-1)
		}
		terms := g.sizeOn(t).terms(degree)
		affordable := terms <= mostAutoCandidates || degree == 2
		if f.Solver == "lstsq" {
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
func (f *fit) climb(ctx context.Context, j *job, t training) ([]solvedOutput, error) {
	ladders, fits := make([]*ladder, len(t.runs.Y)), make([][]solvedOutput, len(t.runs.Y))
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
				l.trials, fits[i] = append(l.trials, trial{degree: degree, terms: len(s.quality.Poly.Terms), score: s.quality.Q2}), append(fits[i], s)
			}
			if isFlat(t.runs.Y[i]) {
				ladders[i].negligible = math.Inf(1)
			}
		}
	}
	chosen := make([]solvedOutput, len(ladders))
	for i, l := range ladders {
		chosen[i] = fits[i][l.best()]
		chosen[i].extra.Set("trials", trialsResult(l.trials))
	}
	return chosen, nil
}

// climbRidges is climb for ridges, which are lifted only once they are chosen.
func (f *fit) climbRidges(ctx context.Context, j *job, t training) ([]solvedOutput, error) {
	found, reach := j.read(f.Subspace), min(f.reach(t), mostRidgeDegree)
	if _, _, err := f.at(1, t); err != nil {
		return nil, err
	}
	chosen := make([]solvedOutput, len(t.runs.Y))
	for i, y := range t.runs.Y {
		l := degreeLadder()
		for degree := 1; degree <= reach && !l.done(); degree++ {
			g := *f
			g.Degree = degree
			if degree > 1 && g.ridgeDegree() > mostAutoDegree {
				break
			}
			directions, err := g.turned(ctx, found.Subspace.Subspace, t.runs.X, y)
			if err != nil {
				return nil, err
			}
			tried, err := tryRidge(ctx, directions, f.set(degree), t.runs.X, y, found.Trained == t.runs.fingerprint())
			if err != nil {
				return nil, err
			}
			l.trials = append(l.trials, tried)
		}
		g, t, err := f.at(l.chosen().degree, t)
		if err != nil {
			return nil, err
		}
		if chosen[i], err = g.solveRidge(ctx, j, t, y); err != nil {
			return nil, err
		}
		chosen[i].extra.Set("trials", trialsResult(l.trials))
	}
	return chosen, nil
}

func tryRidge(ctx context.Context, s ridge.Subspace, set pce.IndexSet, x [][]float64, y []float64, tuned bool) (trial, error) {
	_, quality, err := ridge.Fit(ctx, s, set, x, y, tuned)
	return trial{dimension: len(s.Directions), degree: set.Degree, terms: len(quality.Poly.Terms), score: quality.Q2}, err
}
