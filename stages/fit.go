package stages

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A fit stage fits a polynomial to each output of some runs, in the basis that
// is orthonormal for the marginals of their law.
type fit struct {
	From       []*Stage `attr:"from,required" oneof:"evaluate,filter,table"`
	Degree     int      `attr:"degree" oneof:"auto" range:"1,60"`
	Solver     string   `attr:"solver" oneof:"lstsq,lars,omp,bpdn,quadrature,bayes"`
	Transform  *string  `attr:"transform" oneof:"auto,none,log"`
	IndexSet   string   `attr:"index_set" oneof:"total,tensor,hyperbolic"`
	Q          *float64 `attr:"q"`
	Tolerance  *float64 `attr:"tolerance"`
	Basis      string   `attr:"basis" oneof:"marginal,gram_schmidt"`
	Subspace   *Stage   `attr:"subspace" oneof:"subspace"`
	LiftDegree *int     `attr:"lift_degree" range:"1,60"`
	LiftTerms  *int     `attr:"lift_terms" range:"2,500000"`
	Validate   *Stage   `attr:"validate" oneof:"evaluate,filter,table"`
	Outputs    []string `attr:"output"`

	// dimension is the subspace's, or the least that it may choose.
	dimension int
	// follows is set where the degree is the one that the subspace chooses.
	follows bool
}

func newFit() config { return &fit{Solver: "lstsq", IndexSet: "total", Basis: "marginal"} }

func (f *fit) check(c *checker) shape {
	out := c.joined(f.From)
	f.checkOptions(c)
	switch {
	case f.Subspace != nil:
		f.checkRidge(c)
	case f.Solver == "quadrature":
		f.checkQuadrature(c)
	case f.Solver == "bayes":
		f.Transform = cmp.Or(f.Transform, new("auto"))
	}
	c.chooseOutputs(&f.Outputs, f.From)
	out.outputs = f.Outputs
	if f.Validate != nil {
		f.checkValidate(c)
	}
	unordered := c.unordered(out.inputs)
	for j, labelled := range unordered {
		if labelled {
			if err := law.CheckLabels(out.inputs[j], out.levels[j]); err != nil {
				c.refuse("from", "Too many labels", "%v", err)
			}
		}
	}
	if !c.stage.invalid && f.Solver != "bayes" {
		c.report(f.size(out, unordered).check(out.rows))
	}
	return out
}

func (f *fit) checkOptions(c *checker) {
	c.onlyWith("lift_degree", f.Subspace != nil, "a subspace")
	c.onlyWith("lift_terms", f.Subspace != nil, "a subspace")
	c.onlyWith("tolerance", f.Solver == "bpdn", `solver = "bpdn"`)
	c.onlyWith("transform", f.Solver == "bayes", `solver = "bayes"`)
	c.onlyWith("q", f.IndexSet == "hyperbolic", `index_set = "hyperbolic"`)
	if f.Basis == "gram_schmidt" {
		c.onlyWith("basis", f.Solver == "lstsq" && f.Subspace == nil, `solver = "lstsq" and no subspace`)
	}
	if f.IndexSet == "hyperbolic" {
		const leastQ = 0.1
		if f.Q = cmp.Or(f.Q, new(0.75)); *f.Q < leastQ || *f.Q > 1 {
			c.refuse("q", "Value out of range", "q must lie between %v (almost no interactions) and 1 (the total-order set).", leastQ)
		}
	}
	if f.Tolerance != nil && (*f.Tolerance <= 0 || *f.Tolerance >= 1) {
		c.refuse("tolerance", "Value out of range",
			"tolerance is the residual as a share of the output's standard deviation, so it must lie between 0 and 1.")
	}
}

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
func (f *fit) size(runs shape, unordered []bool) basisSize {
	size := basisSize{degree: max(f.Degree, 1), set: f.set, source: addresses(f.From), variables: runs, unordered: unordered, noun: "input"}
	switch {
	case f.Subspace != nil:
		size.variables, size.unordered, size.noun = continuous(f.dimension), nil, "direction"
	case f.Solver != "lstsq":
		size.anyRows = true
	case len(runs.inputs) > 2 && !slices.Contains(unordered, true):
		size.alternatives = []string{`solver = "lars"`, "a subspace"}
	default:
		size.alternatives = []string{`solver = "lars"`}
	}
	return size
}

// A training is the data of one fit.
type training struct {
	law      *law.Law
	families []orthopoly.Family
	runs     *table
}

func (f *fit) run(ctx context.Context, j *job) (*Artifact, error) {
	var t training
	t.law, t.runs = j.join(f.From, f.Outputs)
	if f.Solver != "bayes" {
		t.withoutStrangers(j, cmp.Or(f.Degree, mostAutoDegree))
	}
	solved, err := f.solveAll(ctx, j, t)
	if err != nil {
		return nil, err
	}
	a := &Artifact{body: body{Law: t.law, Trained: t.runs.fingerprint()}}
	a.summary = Summary{About: fmt.Sprintf("polynomial fit to %s", counted(t.runs.rows(), "run")), Result: tree.Object()}
	degree := 0
	for i, s := range solved {
		if !s.projected {
			degree = max(degree, s.degree)
		}
		s.fitted.Output = t.runs.Outputs[i]
		if err := s.judge(j, t.runs.Y[i]); err != nil {
			return nil, err
		}
		r := s.result(f.Solver, t.runs.rows())
		if f.Validate != nil {
			scores, err := f.validate(ctx, j, s.fitted, t.runs)
			if err != nil {
				return nil, err
			}
			r.Set("validate", scores)
		}
		a.body.Fits = append(a.body.Fits, s.fitted)
		a.summary.Result.Set(s.fitted.Output, r)
	}
	return a, exploration{j, t.law, t.runs.X}.judge(degree)
}

// basisFamilies blames an attribute where a law has no polynomials of the degree.
func basisFamilies(attribute string, l *law.Law, degree int) ([]orthopoly.Family, error) {
	families, err := l.Families(degree)
	if err != nil {
		return nil, problem(attribute, "No basis of this degree", "%v", err)
	}
	return families, nil
}
