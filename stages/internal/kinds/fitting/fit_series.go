package fitting

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// fitSeries fits the principal components of the runs y, which have a column for each step.
func (f *fit) fitSeries(ctx context.Context, j *stage.Job, t surrogate.Training, axis series.Axis, y [][]float64) (*surrogate.Series, tree.Result, error) {
	r := tree.Object()
	draft, err := surrogate.DraftSeries(ctx, t, axis, y, *cmp.Or(f.Transform, new("")))
	if err != nil {
		return nil, r, err
	}
	solved, err := f.solveComponents(ctx, j, t, draft)
	if err != nil {
		return nil, r, err
	}
	fitted, err := draft.Finish(ctx, t.Runs.X, f.solver(), solved)
	if err != nil {
		return nil, r, err
	}
	missed, atSteps := fitted.Missed()
	r.Set("solver", tree.Text(string(f.Solver)))
	r.Set("transform", tree.Text(fitted.Scale.Kind))
	r.Set("components", tree.Integer(len(fitted.Components)))
	r.Set("runs", tree.Integer(t.Runs.Rows()))
	r.Set("q2", tree.Number(1-missed))
	if f.Validate != nil {
		scores, err := f.validateSeries(ctx, j, fitted, t.Runs)
		if r.Set("validate", scores); err != nil {
			return nil, r, err
		}
	}
	warnOfSeries(j, t.Law, axis, missed, atSteps)
	return fitted, r, nil
}

// solveComponents fits each with the stage's solver. "auto" holds its contest only for the leading
// ones, and leaves the others to kriging, which follows their waves best.
func (f *fit) solveComponents(ctx context.Context, j *stage.Job, t surrogate.Training, draft *surrogate.SeriesDraft) ([]surrogate.Solution, error) {
	const leading, mostForKriging = 0.15, 1000 // a share of the variance, and runs
	solve := func(g fit, scores [][]float64) ([]surrogate.Solution, error) {
		own := t
		own.Runs = &dataset.Table{X: t.Runs.X, Y: scores}
		if g.Transform != nil {
			g.Transform = new("none")
		}
		return g.solveAll(ctx, j, own)
	}
	if f.solver().Basis != surrogate.NoBasis && draft.Scores != nil {
		return solve(*f, draft.Scores)
	}
	solved := make([]surrogate.Solution, len(draft.Scores))
	return solved, parallel.Try(ctx, len(solved), func(k int) error {
		g := *f
		if g.Solver == "auto" && draft.Shares[k] < leading && !f.isQuick(t) {
			if g.Solver = "kriging"; t.Runs.Rows() > mostForKriging {
				g.Solver = "bayes"
			}
		}
		one, err := solve(g, draft.Scores[k:k+1])
		copy(solved[k:], one)
		return err
	})
}

func warnOfSeries(j *stage.Job, l *law.Law, axis series.Axis, missed float64, atSteps []float64) {
	var poor []float64
	for step, share := range atSteps {
		if 1-share < surrogate.PoorQ2 {
			poor = append(poor, axis.Values[step])
		}
	}
	switch {
	case math.IsNaN(missed):
		j.Warn("%s is the same in all these runs, so no input drives it.", axis.Output)
	case 1-missed < surrogate.PoorQ2:
		j.Caveat(`%s is poorly fitted (Q² = %.3g over all its steps), and its indices may be wrong. %s `+
			"A sharp front or a wave that moves with the inputs needs many runs.", axis.Output, 1-missed, l.Advice(`Add runs, or set solver = "auto".`, law.PoorFitOfTable))
	case poor != nil:
		j.Caveat("%s is poorly fitted (Q² under %v) at %s, from %s = %.6g to %.6g, and its indices there may be wrong. %s",
			axis.Output, surrogate.PoorQ2, phrase.Counted(len(poor), "step"), axis.Name, poor[0], poor[len(poor)-1], l.Advice("Add runs.", "Rely on the other steps."))
	}
}

// validateSeries scores a fit on the held-out runs, over all its steps.
func (f *fit) validateSeries(ctx context.Context, j *stage.Job, fitted *surrogate.Series, trained *dataset.Table) (tree.Result, error) {
	held, err := f.heldOut(j, trained)
	if err != nil {
		return tree.Result{}, err
	}
	miss, err := fitted.Eval(ctx, held.X)
	if err != nil {
		return tree.Result{}, err
	}
	var rms, spread, worst float64
	widths := fitted.Axis.Widths()
	for step, y := range dataset.PickColumns(held.Y, held.Outputs, series.Columns(fitted.Axis)) {
		linalg.Axpy(miss[step], -1, y)
		_, sd := bayes.MeanAndSD(y)
		rms = math.Hypot(rms, linalg.Norm(miss[step])*math.Sqrt(widths[step]/float64(len(y))))
		spread, worst = math.Hypot(spread, sd*math.Sqrt(widths[step])), max(worst, slices.Max(miss[step]), -slices.Min(miss[step]))
	}
	q2 := 1 - (rms/spread)*(rms/spread)
	if q2 < surrogate.PoorQ2 {
		j.Caveat("%s is poorly fitted on the held-out runs (Q² = %.3g), and its indices may be wrong. Add runs, or try another solver.", fitted.Axis.Output, q2)
	}
	return tree.Named([]string{"runs", "q2", "rmse", "worst"}, []float64{float64(held.Rows()), q2, rms, worst}), nil
}
