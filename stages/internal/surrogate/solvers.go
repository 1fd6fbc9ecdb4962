package surrogate

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/ensemble"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/sparse"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A Solver is one way to fit a surrogate to runs.
type Solver struct {
	Name string
	// New returns an empty surrogate of the type that Solve gives: one to decode
	// into, or to ask for its capabilities.
	New func() Surrogate
	// Solve returns a Solution for each output.
	Solve func(context.Context, Training, Options) ([]Solution, error)
	Basis BasisUse
	// Attributes are those of a fit block that only some solvers read. Every solver
	// with a basis reads degree and index_set.
	Attributes []string
}

// A BasisUse says how a solver relates to the terms that degree and index_set give.
type BasisUse int

const (
	// NoBasis is for a solver that has terms of its own choosing, or none.
	NoBasis BasisUse = iota
	// EveryTerm needs a run for each term.
	EveryTerm
	// SomeTerms needs no run for each term.
	SomeTerms
	// SomeTermsOfAnyDegree also tries each degree up to the given one.
	SomeTermsOfAnyDegree
	// TermsOfGrid needs the runs of a quadrature grid.
	TermsOfGrid
)

// Solvers is the table of solvers. The first is the default.
var Solvers = []*Solver{
	{"lstsq", newPolynomial, leastSquares, EveryTerm, nil},
	{"lars", newPolynomial, EachOutput(sparseBy(sparse.LARS)), SomeTermsOfAnyDegree, nil},
	{"omp", newPolynomial, EachOutput(sparseBy(sparse.OMP)), SomeTermsOfAnyDegree, nil},
	{"bpdn", newPolynomial, EachOutput(sparseBy(sparse.BPDN)), SomeTerms, []string{"tolerance"}},
	{"quadrature", newPolynomial, EachOutput(project), TermsOfGrid, nil},
	{"bayes", newBlend, blendOf(ensemble.Polynomial), NoBasis, []string{"degree", "transform"}},
	{"network", newBlend, blendOf(ensemble.Network), NoBasis, []string{"transform"}},
	{"kriging", newBlend, blendOf(ensemble.Kriging), NoBasis, []string{"transform"}},
	{"auto", newBlend, blendOf(""), NoBasis, []string{"degree", "transform"}},
}

// Reads reports whether the solver heeds one of the attributes that only some do.
func (s *Solver) Reads(attribute string) bool {
	return slices.Contains(s.Attributes, attribute) || s.Basis != NoBasis && (attribute == "degree" || attribute == "index_set")
}

// Named returns the solver of that name, or nil.
func Named(name string) *Solver {
	if i := slices.IndexFunc(Solvers, func(s *Solver) bool { return s.Name == name }); i >= 0 {
		return Solvers[i]
	}
	return nil
}

// Names lists the solvers that pass a test.
func Names(test func(*Solver) bool) (names []string) {
	for _, s := range Solvers {
		if test(s) {
			names = append(names, s.Name)
		}
	}
	return names
}

// A Training is the data of one fit.
type Training struct {
	Law  *law.Law
	Runs *dataset.Table
	// Families are the law's orthonormal polynomials, up to the degree or to 1.
	Families []orthopoly.Family
	// Grid is the design of the runs, for a solver with TermsOfGrid.
	Grid *dataset.Layout
}

// Options are the settings of a fit block.
type Options struct {
	// Degree is 0 where a solver with NoBasis was given none.
	Degree      int
	Set         func(degree int) pce.IndexSet
	GramSchmidt bool
	Tolerance   float64
	Transform   string
	// Quick is set where the runs are so many that "auto" should bound its work.
	Quick bool
}

// A Solution is one output's surrogate, and how well it fits.
type Solution struct {
	Surrogate Surrogate
	// Quality has Q2 and R2, and for a polynomial its terms and their condition.
	Quality pce.Fit
	Degree  int
	// Projected is set for a projection, which has no Q² by nature.
	Projected bool
	// LiftLoss is the share of a ridge's variance that its lift leaves out.
	LiftLoss float64
	// Extra holds the results that only this solver has.
	Extra tree.Result
}

// EachOutput makes a Solver's Solve of a function that fits one output, y.
func EachOutput(one func(ctx context.Context, t Training, o Options, y []float64) (Solution, error)) func(context.Context, Training, Options) ([]Solution, error) {
	return func(ctx context.Context, t Training, o Options) (all []Solution, err error) {
		all = make([]Solution, len(t.Runs.Y))
		for i := 0; i < len(all) && err == nil; i++ {
			all[i], err = one(ctx, t, o, t.Runs.Y[i])
		}
		return all, err
	}
}

// A Trial is one choice of degree and dimension, with its cross-validated score.
// A count that does not apply is 0.
type Trial struct {
	Dimension, Degree, Terms int
	Score                    float64
}

// TrialsResult lists trials for a result.
func TrialsResult(trials []Trial) tree.Result {
	var all []tree.Result
	for _, t := range trials {
		r := tree.Object()
		for i, n := range []int{t.Dimension, t.Degree, t.Terms} {
			if n > 0 {
				r.Set([]string{"dimension", "degree", "terms"}[i], tree.Integer(n))
			}
		}
		r.Set("score", tree.Number(t.Score))
		all = append(all, r)
	}
	return tree.List(all...)
}
