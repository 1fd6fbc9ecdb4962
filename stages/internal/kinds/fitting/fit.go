// Package fitting holds the stages that learn from runs: fit and subspace.
package fitting

import (
	"cmp"
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A fit stage fits a surrogate to each output of some runs.
type fit struct {
	From       []*stage.Stage `attr:"from,required" oneof:"evaluate,filter,table"`
	Degree     int            `attr:"degree" oneof:"auto" range:"1,60"`
	Solver     solverName     `attr:"solver"`
	Transform  *string        `attr:"transform" oneof:"auto,none,log"`
	IndexSet   string         `attr:"index_set" oneof:"total,tensor,hyperbolic"`
	Q          *float64       `attr:"q"`
	Tolerance  *float64       `attr:"tolerance"`
	Basis      string         `attr:"basis" oneof:"marginal,gram_schmidt"`
	Subspace   *stage.Stage   `attr:"subspace" oneof:"subspace"`
	LiftDegree *int           `attr:"lift_degree" range:"1,60"`
	LiftTerms  *int           `attr:"lift_terms" range:"2,500000"`
	Validate   *stage.Stage   `attr:"validate" oneof:"evaluate,filter,table"`
	Outputs    []string       `attr:"output"`

	// scalars and series divide the Outputs.
	scalars []string
	series  []series.Axis
	// dimension is the subspace's, or the least that it may choose.
	dimension int
	// follows is set where the degree is the one that the subspace chooses.
	follows bool
}

// Fit is the fit stage.
var Fit = stage.Kind{Name: "fit", Revision: 2, Defaults: newFit}

func newFit() stage.Config {
	return &fit{Solver: solverName(surrogate.Solvers[0].Name), IndexSet: "total", Basis: "marginal"}
}

// A solverName is that of a row of surrogate.Solvers.
type solverName string

func (n *solverName) Decode(c *stage.Checker, a stage.Attribute, s stage.Setting) {
	a.OneOf = surrogate.Names(func(*surrogate.Solver) bool { return true })
	*n = solverName(c.Text(a, s))
}

func (f *fit) solver() *surrogate.Solver { return surrogate.Named(string(f.Solver)) }

func (f *fit) set(degree int) pce.IndexSet {
	switch f.IndexSet {
	case "tensor":
		return pce.Tensor(degree)
	case "hyperbolic":
		return pce.IndexSet{Degree: degree, Q: *f.Q}
	}
	return pce.Total(degree)
}

// size describes the problem for runs of the given shape.
func (f *fit) size(runs stage.Shape, unordered []bool) basisSize {
	size := basisSize{degree: max(f.Degree, 1), set: f.set, source: addresses(f.From), variables: runs, unordered: unordered, noun: "input"}
	switch {
	case f.Subspace != nil:
		size.variables, size.unordered, size.noun = continuous(f.dimension), nil, "direction"
	case f.solver().Basis != surrogate.EveryTerm:
		size.anyRows = true
	case len(runs.Inputs) > 2 && !slices.Contains(unordered, true):
		size.alternatives = []string{`solver = "lars"`, "a subspace"}
	default:
		size.alternatives = []string{`solver = "lars"`}
	}
	return size
}

func (f *fit) Run(ctx context.Context, j *stage.Job) (*stage.Content, error) {
	t, err := f.training(j)
	if err != nil {
		return nil, err
	}
	steps := t.Runs.Y[len(f.scalars):]
	t.Runs = &dataset.Table{X: t.Runs.X, Outputs: f.scalars, Y: t.Runs.Y[:len(f.scalars)]}
	var solved []surrogate.Solution
	if f.scalars != nil {
		if solved, err = f.solveAll(ctx, j, t); err != nil {
			return nil, err
		}
	}
	a := &stage.Content{Body: stage.Body{Law: t.Law, Trained: t.Runs.Fingerprint(), Extent: stage.ExtentOf(t.Runs), Failures: j.JoinFailures(f.From)}}
	a.Summary = stage.Summary{About: "fit to " + phrase.Counted(t.Runs.Rows(), "run"), Result: tree.Object()}
	if surrogate.IsPolynomial(f.solver().New()) {
		a.Summary.About = "polynomial " + a.Summary.About
	}
	results := make([]tree.Result, len(solved))
	a.Body.Fits = make([]*surrogate.Fit, len(solved))
	err = j.EachOutput(ctx, t.Runs.Outputs, func(j *stage.Job, i int) (err error) {
		s := solved[i]
		if a.Body.Fits[i], err = f.judge(j, t, i, &s); err != nil {
			return err
		}
		if results[i] = f.result(s, t.Runs.Rows()); f.Validate == nil {
			return nil
		}
		scores, err := f.validate(ctx, j, a.Body.Fits[i], t.Runs)
		results[i].Set("validate", scores)
		return err
	})
	if err != nil {
		return nil, err
	}
	degree := 0
	for i, s := range solved {
		if a.Summary.Result.Set(t.Runs.Outputs[i], results[i]); !s.Projected {
			degree = max(degree, s.Degree, 1)
		}
	}
	for _, axis := range f.series {
		fitted, result, err := f.fitSeries(ctx, j, t, axis, steps[:len(axis.Values)])
		if err != nil {
			return nil, err
		}
		a.Summary.Result.Set(axis.Output, result)
		a.Body.Series, steps, degree = append(a.Body.Series, fitted), steps[len(axis.Values):], max(degree, 1)
	}
	if err := j.CheckCoverage(t.Law, t.Runs.X, degree); err != nil {
		return nil, err
	}
	return a, j.CheckJointCoverage(ctx, t.Law, t.Runs.X, stage.OriginOf(f.From))
}

func (f *fit) KeyLines() (lines []stage.KeyLine) {
	if f.Solver == "auto" && f.From[0].Kind() == "table" {
		lines = append(lines, stage.KeyLine{Label: "runs_from", Value: "table"})
	}
	if f.follows {
		lines = append(lines, stage.KeyLine{Label: "degree_from", Value: "subspace"})
	}
	if origin := stage.OriginOf(f.From); origin != stage.NoFileRows {
		lines = append(lines, stage.KeyLine{Label: stage.WarningLabel + "file_rows", Value: string(origin)})
	}
	return lines
}

func (f *fit) training(j *stage.Job) (t surrogate.Training, err error) {
	t.Law, t.Runs = j.Join(f.From, stage.Columns(f.scalars, f.series))
	use := f.solver().Basis
	if use != surrogate.NoBasis {
		t.Runs = j.DropUnseenLevels(t.Law, t.Runs, cmp.Or(f.Degree, mostAutoDegree))
	}
	if t.Grid = j.Read(f.From[0]).Table.Layout; use == surrogate.TermsOfGrid && t.Grid.Incomplete {
		err = problem.New("solver", "The grid has lost points",
			"A projection needs every point of its grid, and %s dropped some. Remove solver to fit the rest by least squares.", f.From[0].Address())
	}
	return t, err
}

// solve returns a fit for each output, at the degree that is set.
func (f *fit) solve(ctx context.Context, j *stage.Job, t surrogate.Training) ([]surrogate.Solution, error) {
	solve := f.solver().Solve
	if f.Subspace != nil {
		solve = surrogate.EachOutput(func(ctx context.Context, t surrogate.Training, _ surrogate.Options, y []float64) (surrogate.Solution, error) {
			return f.solveRidge(ctx, j, t, y)
		})
	}
	return solve(ctx, t, surrogate.Options{
		Degree: f.Degree, Set: f.set, GramSchmidt: f.Basis == "gram_schmidt",
		Tolerance: *cmp.Or(f.Tolerance, new(0.0)), Transform: *cmp.Or(f.Transform, new("")), Quick: f.isQuick(t),
	})
}

// isQuick reports whether the runs are too many for the full contest of "auto". A model's own
// runs are dear, so they are given the time for longer than a table's.
func (f *fit) isQuick(t surrogate.Training) bool {
	const tableRows, modelRuns = 800, 8192
	return t.Runs.Rows() > modelRuns || t.Runs.Rows() >= tableRows && f.From[0].Kind() == "table"
}
