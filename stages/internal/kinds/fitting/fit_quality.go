package fitting

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// poorRidgeQ2 is stricter than surrogate.PoorQ2, as what a ridge misses tends to belong to a few inputs.
const poorRidgeQ2 = 0.95

// judge returns the fit of an output, and warns of what makes it doubtful. It
// replaces a fit to rounding errors by a constant.
func (f *fit) judge(j *stage.Job, t surrogate.Training, output int, s *surrogate.Solution) (*surrogate.Fit, error) {
	name, y, q := t.Runs.Outputs[output], t.Runs.Y[output], s.Quality
	fitted := surrogate.NewFit(name, f.solver(), s.Surrogate)
	p := fitted.Polynomial()
	score := q.Q2
	if math.IsNaN(score) {
		score = q.R2
	}
	if dataset.IsConstant(y) || dataset.IsRoundingNoise(y, score) {
		mean := pce.Scale(y).Shift
		families, err := t.Law.Basis("degree", 1)
		if p != nil {
			families = p.Families
		}
		s.Quality = pce.Fit{Poly: pce.Constant(families, mean), R2: math.NaN(), Q2: math.NaN()}
		j.Warn("%s is constant on these runs (%.6g, to within rounding), so no input drives it.", name, mean)
		return surrogate.NewFit(name, f.solver(), &surrogate.Polynomial{Poly: s.Quality.Poly}), err
	}
	if p != nil && slices.ContainsFunc(p.Coef, func(c float64) bool { return !linalg.Finite(c) }) {
		return nil, problem.New("", "Numbers out of range", "The fit of %s overflows. Rescale the output, or lower the degree.", name)
	}
	fitted.NoteScore(q.Q2)
	if j.ValueFault(name) == "" || q.Q2 >= surrogate.PoorQ2 { // Otherwise the cause is known, and is no lack of runs.
		warnOfQuality(j, name, s, t.Law)
	}
	return fitted, nil
}

func warnOfQuality(j *stage.Job, name string, s *surrogate.Solution, l *law.Law) {
	const illConditioned, largeLoss = 1e10, 0.01
	q, fewerTerms := s.Quality, l.Advice("Add runs or lower the degree.", `Lower the degree, or try solver = "lars".`)
	ridge, isRidge := s.Surrogate.(*surrogate.Ridge)
	switch {
	case s.Projected:
		if q.R2 < surrogate.PoorQ2 {
			j.Warn("The projection of %s misses its own runs (R² = %.3g), and its indices may be wrong. Raise the degree.", name, q.R2)
		}
	case math.IsNaN(q.Q2):
		j.Warn("The fit of %s cannot be checked: some runs alone decide a coefficient, so there is no Q². %s", name, fewerTerms)
	case q.Q2 < poorRidgeQ2 && isRidge && len(ridge.Function.Subspace.Directions) < len(l.Inputs):
		j.Warn("The ridge of %s is poor: it misses %.0f%% of the variance (Q² = %.3g), and inputs that act outside its directions look idle. "+
			`Raise dimension or degree, set them to "auto", or fit without a subspace.`, name, 100*min(1, 1-q.Q2), q.Q2)
	case q.Q2 < surrogate.PoorQ2 && !surrogate.IsPolynomial(s.Surrogate):
		if y, errs := s.Surrogate.HeldOut(); y == nil || typicalQ2(y, errs) < surrogate.PoorQ2 {
			j.Warn("The fit of %s is poor (Q² = %.3g), and its indices may be wrong. %s", name, q.Q2, l.Advice("Add runs.", law.PoorFitOfTable))
		}
	case q.Q2 < surrogate.PoorQ2:
		j.Warn("The fit of %s is poor (Q² = %.3g), and its indices may be wrong. %s", name, q.Q2,
			l.Advice("Add runs or change the degree.", `Change the degree, or try solver = "auto".`))
	}
	if q.Undetermined > 0 {
		j.Warn("The points cannot tell %d of the %d terms from simpler ones, so those are left out and interactions may be misplaced. "+
			"Add distinct points or lower the degree.", q.Undetermined, len(q.Poly.Terms))
	} else if q.Condition > illConditioned {
		j.Warn("The fit is ill-conditioned (condition number %.1e), so small errors in the runs can move its indices. %s", q.Condition, fewerTerms)
	}
	if s.LiftLoss > largeLoss {
		j.Warn("The lift of %s leaves out %.1f%% of the ridge's variance, mostly interactions, so totals are too low. "+
			"Raise lift_degree or lift_terms.", name, 100*s.LiftLoss)
	}
}

func (f *fit) result(s surrogate.Solution, runs int) tree.Result {
	r := tree.Object()
	r.Set("solver", tree.Text(string(f.Solver)))
	if terms := len(s.Quality.Poly.Terms); terms > 0 {
		r.Set("degree", tree.Integer(s.Degree))
		r.Set("terms", tree.Integer(terms))
	} else {
		r.Set("degree", tree.Result{})
		r.Set("terms", tree.Result{})
	}
	r.Set("runs", tree.Integer(runs))
	r.Set("q2", tree.Number(s.Quality.Q2))
	r.Set("r2", tree.Number(s.Quality.R2))
	return tree.Merge(r, s.Extra)
}

// heldOut returns the runs of validate that the fit was not made from.
func (f *fit) heldOut(j *stage.Job, trained *dataset.Table) (*dataset.Table, error) {
	all := j.Read(f.Validate).Table
	held := all.Pick(dataset.RowsNotIn(all.X, trained.X))
	if held.Rows() < 2 {
		return nil, problem.New("validate", "No held-out runs",
			"The fit is made from all but %d of the points of %s. Draw other points for one of the two samples, by setting its stream to a new name.", held.Rows(), f.Validate.Address())
	}
	if repeated := all.Rows() - held.Rows(); repeated > 0 {
		j.Warn("The check leaves out %s that the fit is made from.", phrase.Counted(repeated, "held-out point"))
	}
	return held, nil
}

// validate scores a fit on the held-out runs.
func (f *fit) validate(ctx context.Context, j *stage.Job, fitted *surrogate.Fit, trained *dataset.Table) (tree.Result, error) {
	held, err := f.heldOut(j, trained)
	if err != nil {
		return tree.Result{}, err
	}
	y := held.Output(fitted.Output)
	miss, err := fitted.Eval(ctx, held.X)
	if err != nil {
		return tree.Result{}, err
	}
	linalg.Axpy(miss, -1, y)
	q2 := dataset.Explained(y, miss)
	if fitted.NoteScore(q2); q2 < surrogate.PoorQ2 {
		j.Warn("The fit of %s is poor on the held-out runs (Q² = %.3g), and its indices may be wrong. Add runs, or try another solver.",
			fitted.Output, q2)
	}
	return tree.Named([]string{"runs", "q2", "rmse", "worst"}, []float64{
		float64(len(y)), q2, linalg.Norm(miss) / math.Sqrt(float64(len(y))), max(slices.Max(miss), -slices.Min(miss)),
	}), nil
}

// typicalQ2 is Q² by the mean absolute error, to which it is equal for normal errors. A
// few held-out runs on the wrong side of a jump lower Q² much more, and harm no index.
func typicalQ2(y, errs []float64) float64 {
	typical := math.Sqrt(math.Pi/2) * floats.Norm(errs, 1) / float64(len(errs))
	return dataset.Explained(y, slices.Repeat([]float64{typical}, len(y)))
}
