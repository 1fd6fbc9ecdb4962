package stages

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
)

// A fit stage fits a polynomial to each output of some runs, in the basis that
// is orthonormal for the marginals of their law.
type fit struct {
	From       []*Stage `attr:"from,required" oneof:"evaluate,filter"`
	Degree     int      `attr:"degree,required" range:"1,60"`
	Solver     string   `attr:"solver" oneof:"lstsq"`
	IndexSet   string   `attr:"index_set" oneof:"total"`
	Subspace   *Stage   `attr:"subspace" oneof:"subspace"`
	LiftDegree *int     `attr:"lift_degree" range:"1,60"`
	Outputs    []string `attr:"output"`
}

func newFit() config { return &fit{Solver: "lstsq", IndexSet: "total"} }

func (f *fit) check(c *checker) shape {
	out := c.joined(f.From)
	c.onlyWith("lift_degree", f.Subspace != nil, "a subspace")
	if f.Subspace != nil {
		f.checkSubspace(c, out)
	}
	c.chooseOutputs(&f.Outputs, f.From)
	out.outputs = f.Outputs
	if !c.stage.invalid {
		c.report(f.size(out).check(out.rows))
	}
	return out
}

func (f *fit) checkSubspace(c *checker, runs shape) {
	c.sameInputs("subspace", f.From[0], f.Subspace)
	if f.Outputs == nil {
		f.Outputs = f.Subspace.shape.outputs
	}
	if f.LiftDegree == nil || *f.LiftDegree > f.Degree {
		f.LiftDegree = &f.Degree
	}
	if terms := pce.Total(*f.LiftDegree).Count(runs.caps(*f.LiftDegree)); terms > maxLiftTerms {
		c.refuse("degree", "Basis too large", "Lifted to degree %d in %s, this ridge has %.4g terms, and the limit is %d.\n"+
			"Lower the degree, or set a lower lift_degree.", *f.LiftDegree, counted(len(runs.inputs), "input"), terms, maxLiftTerms)
	}
}

// size describes the least-squares problem for runs of the given shape.
func (f *fit) size(runs shape) basisSize {
	size := basisSize{degree: f.Degree, set: pce.Total, source: addresses(f.From), variables: runs, noun: "input"}
	if f.Subspace != nil {
		size.variables, size.noun = continuous(f.Subspace.shape.dimension), "direction"
	} else if len(runs.inputs) > 2 {
		size.alternatives = []string{"a subspace"}
	}
	return size
}

func (f *fit) run(ctx context.Context, j *job) (*Artifact, error) {
	l, runs := j.join(f.From, f.Outputs)
	families, err := l.Families(f.Degree)
	if err != nil {
		return nil, problem("degree", "No basis of this degree", "%v", err)
	}
	if p := f.size(shapeOf(l.Inputs, families)).check(runs.rows()); p != nil {
		return nil, p
	}
	solve := f.solveFull
	if f.Subspace != nil {
		solve = f.solveRidge
	}
	solved, err := solve(ctx, j, families, runs)
	if err != nil {
		return nil, err
	}
	a := &Artifact{body: body{Law: l}}
	a.summary = Summary{About: fmt.Sprintf("degree %d on %s", f.Degree, counted(runs.rows(), "run")), Result: object()}
	for i, s := range solved {
		s.fitted.Output = runs.Outputs[i]
		if err := s.judge(j, runs.Y[i]); err != nil {
			return nil, err
		}
		a.body.Fits = append(a.body.Fits, s.fitted)
		a.summary.Result.set(runs.Outputs[i], s.result(f.Degree, runs.rows()))
	}
	return a, nil
}

func (f *fit) solveFull(ctx context.Context, _ *job, families []orthopoly.Family, runs *table) ([]solvedOutput, error) {
	fits, err := pce.LeastSquares(ctx, pce.NewBasis(families, pce.Total(f.Degree)), runs.X, runs.Y)
	solved := make([]solvedOutput, len(fits))
	for i, quality := range fits {
		solved[i] = solvedOutput{fitted: &fittedOutput{Poly: quality.Poly}, quality: quality}
	}
	return solved, err
}

func (f *fit) solveRidge(ctx context.Context, j *job, families []orthopoly.Family, runs *table) ([]solvedOutput, error) {
	found := j.read(f.Subspace).Subspace
	tuned := found.Points == runs.fingerprint()
	var solved []solvedOutput
	for _, y := range runs.Y {
		function, quality, err := ridge.Fit(ctx, found.Subspace, pce.Total(f.Degree), runs.X, y, tuned)
		if err != nil {
			return nil, err
		}
		lift, lost, err := function.Lift(ctx, families, *f.LiftDegree)
		if err != nil {
			return nil, err
		}
		solved = append(solved, solvedOutput{&fittedOutput{Poly: lift, Ridge: &function}, quality, lost})
	}
	return solved, nil
}

// A solvedOutput is one output's fit, not yet judged.
type solvedOutput struct {
	fitted  *fittedOutput
	quality pce.Fit
	// liftLoss is the share of a ridge's variance that its lift leaves out.
	liftLoss float64
}

// judge warns of what makes the fit doubtful, and replaces a fit to rounding
// errors by a constant.
func (s *solvedOutput) judge(j *job, y []float64) error {
	const poorQ2, illConditioned, largeLoss = 0.9, 1e10, 0.01
	name, q := s.fitted.Output, &s.quality
	if isFlat(y) || isRoundingNoise(y, q.Q2) {
		mean := pce.Scale(y).Shift
		*s.fitted = fittedOutput{Output: name, Poly: pce.Constant(s.fitted.Poly.Families, mean)}
		*s = solvedOutput{fitted: s.fitted, quality: pce.Fit{Poly: s.fitted.Poly, R2: math.NaN(), Q2: math.NaN()}}
		j.warn("%s is constant on these runs (%.6g, to within rounding), so no input drives it.", name, mean)
		return nil
	}
	if slices.ContainsFunc(s.fitted.Poly.Coef, func(c float64) bool { return !finite(c) }) {
		return problem("", "Numbers out of range", "The fit of %s overflows. Rescale the output, or lower the degree.", name)
	}
	switch {
	case math.IsNaN(q.Q2):
		j.warn("The fit of %s cannot be checked: some runs alone decide a coefficient, so there is no Q². Add runs or lower the degree.", name)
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
		j.warn("The lift of %s leaves out %.1f%% of the ridge's variance. Raise lift_degree.", name, 100*s.liftLoss)
	}
	return nil
}

func (s *solvedOutput) result(degree, runs int) Result {
	r := object()
	r.set("degree", integer(degree))
	r.set("terms", integer(len(s.quality.Poly.Terms)))
	r.set("runs", integer(runs))
	r.set("q2", number(s.quality.Q2))
	r.set("r2", number(s.quality.R2))
	if function := s.fitted.Ridge; function != nil {
		r.set("dimension", integer(len(function.Subspace.Directions)))
		r.set("lift_degree", integer(s.fitted.Poly.TotalDegree()))
		r.set("lift_terms", integer(len(s.fitted.Poly.Terms)))
		r.set("lift_loss", number(s.liftLoss))
	}
	return r
}
