package stages

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A ridge is held to more, as what it misses tends to belong to a few inputs.
const poorQ2, poorRidgeQ2 = 0.9, 0.95

// A solvedOutput is one output's fit, not yet judged.
type solvedOutput struct {
	fitted  *fittedOutput
	quality pce.Fit
	degree  int
	// projected is set for a projection, which has no Q² by nature.
	projected bool
	// liftLoss is the share of a ridge's variance that its lift leaves out.
	liftLoss float64
	// unseen is a root mean square error that the runs do not show.
	unseen float64
	// extra holds the results that only this way of fitting has.
	extra tree.Result
}

func newSolved(quality pce.Fit, degree int) solvedOutput {
	return solvedOutput{fitted: &fittedOutput{Poly: quality.Poly}, quality: quality, degree: degree, extra: tree.Object()}
}

// judge warns of what makes the fit doubtful, and replaces a fit to rounding
// errors by a constant.
func (s *solvedOutput) judge(j *job, y []float64) error {
	const illConditioned, largeLoss = 1e10, 0.01
	name, q := s.fitted.Output, &s.quality
	score := q.Q2
	if math.IsNaN(score) {
		score = q.R2
	}
	if isFlat(y) || isRoundingNoise(y, score) {
		mean := pce.Scale(y).Shift
		*s.fitted = fittedOutput{Output: name, Poly: pce.Constant(s.fitted.Poly.Families, mean)}
		s.quality = pce.Fit{Poly: s.fitted.Poly, R2: math.NaN(), Q2: math.NaN()}
		j.warn("%s is constant on these runs (%.6g, to within rounding), so no input drives it.", name, mean)
		return nil
	}
	if slices.ContainsFunc(s.fitted.Poly.Coef, func(c float64) bool { return !finite(c) }) {
		return problem("", "Numbers out of range", "The fit of %s overflows. Rescale the output, or lower the degree.", name)
	}
	if s.fitted.Posterior == nil {
		s.fitted.Doubt = s.doubt(y)
	}
	s.fitted.noteScore(q.Q2)
	switch {
	case s.projected:
		if q.R2 < poorQ2 {
			j.warn("The projection of %s misses its own runs (R² = %.3g), and its indices may be wrong. Raise the degree.", name, q.R2)
		}
	case math.IsNaN(q.Q2):
		j.warn("The fit of %s cannot be checked: some runs alone decide a coefficient, so there is no Q². Add runs or lower the degree.", name)
	case q.Q2 < poorRidgeQ2 && s.fitted.Ridge != nil && len(s.fitted.Ridge.Subspace.Directions) < len(s.fitted.Poly.Families):
		j.warn("The ridge of %s is poor: it misses %.0f%% of the variance (Q² = %.3g), and inputs that act outside its directions look idle. "+
			`Raise dimension or degree, set them to "auto", or fit without a subspace.`, name, 100*min(1, 1-q.Q2), q.Q2)
	case q.Q2 < poorQ2:
		j.warn("The fit of %s is poor (Q² = %.3g), and its indices may be wrong. Add runs or change the degree.", name, q.Q2)
	}
	if q.Undetermined > 0 {
		j.warn("The points cannot tell %d of the %d terms from simpler ones, so those are left out and interactions may be misplaced. "+
			"Add distinct points or lower the degree.", q.Undetermined, len(q.Poly.Terms))
	} else if q.Condition > illConditioned {
		j.warn("The fit is ill-conditioned (condition number %.1e), so small errors in the runs can move its indices. "+
			"Add runs or lower the degree.", q.Condition)
	}
	if s.liftLoss > largeLoss {
		j.warn("The lift of %s leaves out %.1f%% of the ridge's variance, mostly interactions, so totals are too low. "+
			"Raise lift_degree or lift_terms.", name, 100*s.liftLoss)
	}
	return nil
}

func (s *solvedOutput) result(solver string, runs int) tree.Result {
	r := tree.Object()
	r.Set("solver", tree.Text(solver))
	r.Set("degree", tree.Integer(s.degree))
	r.Set("terms", tree.Integer(len(s.quality.Poly.Terms)))
	r.Set("runs", tree.Integer(runs))
	r.Set("q2", tree.Number(s.quality.Q2))
	r.Set("r2", tree.Number(s.quality.R2))
	return tree.Merge(r, s.extra)
}

func (f *fit) checkValidate(c *checker) {
	c.sameInputs("validate", f.From[0], f.Validate)
	for _, name := range f.Outputs {
		c.needOutput("validate", f.Validate, name)
	}
	if slices.Contains(f.From, f.Validate) {
		c.refuse("validate", "No held-out runs", "%s is what the fit is made from, so it cannot check it. Evaluate another sample.",
			f.Validate.address)
	}
}

// validate scores a fit on the held-out runs that it was not made from.
func (f *fit) validate(ctx context.Context, j *job, fitted *fittedOutput, trained *table) (tree.Result, error) {
	all := j.read(f.Validate).Table
	held := all.pick(rowsNotIn(all.X, trained.X))
	if held.rows() < 2 {
		return tree.Result{}, problem("validate", "No held-out runs",
			"The fit is made from all but %d of the points of %s. Give their samples different streams.", held.rows(), f.Validate.address)
	}
	if repeated := all.rows() - held.rows(); repeated > 0 {
		j.warn("The check leaves out %s that the fit is made from.", counted(repeated, "held-out point"))
	}
	y := held.output(fitted.Output)
	miss, err := fitted.eval(ctx, held.X)
	if err != nil {
		return tree.Result{}, err
	}
	linalg.Axpy(miss, -1, y)
	q2 := explained(y, miss)
	if fitted.noteScore(q2); q2 < poorQ2 {
		j.warn("The fit of %s is poor on the held-out runs (Q² = %.3g), and its indices may be wrong. Add runs or change the degree.",
			fitted.Output, q2)
	}
	return tree.Named([]string{"runs", "q2", "rmse", "worst"}, []float64{
		float64(len(y)), q2, linalg.Norm(miss) / math.Sqrt(float64(len(y))), max(slices.Max(miss), -slices.Min(miss)),
	}), nil
}

// explained returns 1 − Σ miss² / Σ (y − ȳ)², or NaN for a constant y.
func explained(y, miss []float64) float64 {
	if isFlat(y) {
		return math.NaN()
	}
	scaled := pce.Scale(y)
	ratio := linalg.Norm(miss) / scaled.Scale / linalg.Norm(scaled.Values)
	return 1 - ratio*ratio
}
