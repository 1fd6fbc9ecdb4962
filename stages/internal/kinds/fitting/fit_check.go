package fitting

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/ensemble"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

func (f *fit) Check(c *stage.Checker) stage.Shape {
	out := joined(c, f.From)
	f.checkOptions(c)
	f.checkNetworkSize(c, out)
	switch {
	case f.Subspace != nil:
		f.checkRidge(c)
	case f.solver().Basis == surrogate.TermsOfGrid:
		f.checkQuadrature(c)
	case f.solver().Reads("transform"):
		f.Transform = cmp.Or(f.Transform, new("auto"))
	}
	f.chooseOutputs(c)
	c.CheckValues(f.From, f.scalars...)
	out.Outputs, out.Series, out.Solver = f.scalars, f.series, f.solver()
	if f.Validate != nil {
		f.checkValidate(c)
	}
	for j, labelled := range out.Unordered {
		if labelled {
			if err := law.CheckLabels(out.Inputs[j], out.Levels[j]); err != nil {
				c.Refuse("from", "Too many labels", "%v", err)
			}
		}
	}
	if !c.Failed() && f.solver().Basis != surrogate.NoBasis {
		c.Report(f.size(out, out.Unordered).check(out.Rows))
	}
	return out
}

func (f *fit) checkOptions(c *stage.Checker) {
	c.OnlyWith("lift_degree", f.Subspace != nil, "a subspace")
	c.OnlyWith("lift_terms", f.Subspace != nil, "a subspace")
	for _, attribute := range []string{"degree", "index_set", "tolerance", "transform"} {
		if attribute == "index_set" && f.Solver == "bayes" {
			f.ignoreTerms(c)
			continue
		}
		reads := func(s *surrogate.Solver) bool { return s.Reads(attribute) }
		c.OnlyWith(attribute, reads(f.solver()), "solver = "+phrase.Either(phrase.Quoted(surrogate.Names(reads))))
	}
	c.OnlyWith("q", f.IndexSet == "hyperbolic", `index_set = "hyperbolic"`)
	if f.Basis == "gram_schmidt" || f.solver().Basis == surrogate.NoBasis && f.Solver != "bayes" {
		c.OnlyWith("basis", f.solver().Basis == surrogate.EveryTerm && f.Subspace == nil, `solver = "lstsq" and no subspace`)
	}
	if f.IndexSet == "hyperbolic" {
		const leastQ = 0.1
		if f.Q = cmp.Or(f.Q, new(0.75)); *f.Q < leastQ || *f.Q > 1 {
			c.Refuse("q", "Value out of range", "q must lie between %v (almost no interactions) and 1 (the total-order set).", leastQ)
		}
	}
	if f.Tolerance != nil && (*f.Tolerance <= 0 || *f.Tolerance >= 1) {
		c.Refuse("tolerance", "Value out of range",
			"tolerance is the residual as a share of the output's standard deviation, so it must lie between 0 and 1.")
	}
}

// ignoreTerms warns of the settings that "bayes" accepts and does not read.
func (f *fit) ignoreTerms(c *stage.Checker) {
	given := slices.DeleteFunc([]string{"index_set", "q", "basis"}, func(attribute string) bool { return !c.Given(attribute) })
	if len(given) > 0 {
		c.Ignore(`solver = "bayes" chooses its own terms, and ignores %s. Remove that, or use solver = "lstsq".`, phrase.Series(given, "and"))
	}
}

// checkNetworkSize refuses more inputs than any of the networks' designs can read.
func (f *fit) checkNetworkSize(c *stage.Checker, runs stage.Shape) {
	features := len(runs.Inputs)
	for j, unordered := range runs.Unordered {
		if unordered {
			features += runs.Levels[j] - 1
		}
	}
	if f.Solver == "network" && features > ensemble.MostNetworkFeatures {
		c.Refuse("solver", "Too many inputs", "A network reads at most %d inputs, where each label of an input with three or more counts as one, "+
			"and these runs have %d.\n"+`Use solver = "auto".`, ensemble.MostNetworkFeatures, features)
	}
}

func (f *fit) checkQuadrature(c *stage.Checker) {
	from := f.From[0]
	grid := stage.ShapeOf(from).Layout
	if len(f.From) > 1 || !grid.IsQuadrature() {
		c.Refuse("solver", "Not a quadrature grid", `solver = "quadrature" needs the runs of one sample with method = "gauss" or "smolyak", `+
			"and %s is not that.\nChange the sample's method, or remove solver. A table names its sample in design.", addresses(f.From))
		return
	}
	if f.Degree == stage.Auto {
		f.Degree = grid.Degree
	}
	if f.Degree > grid.Degree {
		c.Refuse("degree", "Degree above the grid's", "The grid of %s resolves degree %d at most. Raise the sample's degree, or lower this one.",
			from.Address(), grid.Degree)
	}
	if f.IndexSet == "tensor" && grid.Method == "smolyak" {
		c.Refuse("index_set", "Terms beyond the grid", `A Smolyak grid resolves a total degree, not a tensor set. Use method = "gauss" in the sample.`)
	}
}

// joined returns the shape of several tables of runs put together.
func joined(c *stage.Checker, from []*stage.Stage) stage.Shape {
	out := stage.ShapeOf(from[0]).Derived()
	for _, s := range from[1:] {
		c.SameInputs("from", from[0], s)
		if out.Rows == 0 || stage.ShapeOf(s).Rows == 0 {
			out.Rows = 0
		} else {
			out.Rows += stage.ShapeOf(s).Rows
		}
	}
	return out
}

// chooseOutputs checks that every table has the outputs, which default to all
// of the first table's. A ridge is of no series.
func (f *fit) chooseOutputs(c *stage.Checker) {
	first := stage.ShapeOf(f.From[0])
	if f.Outputs == nil && f.Subspace != nil && first.Outputs != nil {
		f.Outputs = first.Outputs
	} else if f.Outputs == nil {
		f.Outputs = first.AllOutputs()
	}
	f.Outputs = slices.Compact(slices.Sorted(slices.Values(f.Outputs)))
	attribute := "from"
	if c.Given("output") {
		attribute = "output"
	}
	if f.scalars, f.series = series.Split(f.Outputs, first.Series); f.series != nil && f.Subspace != nil {
		c.RefuseSeries(attribute, f.series[0].Output)
	}
	for _, s := range f.From {
		f.needOutputs(c, attribute, s)
	}
}

func (f *fit) needOutputs(c *stage.Checker, attribute string, from *stage.Stage) {
	for _, name := range f.scalars {
		c.NeedOutput(attribute, from, name)
	}
	c.NeedSeries(attribute, from, f.series)
}

func addresses(from []*stage.Stage) string {
	names := make([]string, len(from))
	for i, s := range from {
		names[i] = s.Address()
	}
	return strings.Join(names, " with ")
}

func (f *fit) checkValidate(c *stage.Checker) {
	c.SameInputs("validate", f.From[0], f.Validate)
	f.needOutputs(c, "validate", f.Validate)
	if slices.Contains(f.From, f.Validate) {
		c.Refuse("validate", "No held-out runs", "%s is what the fit is made from, so it cannot check it. Evaluate another sample.",
			f.Validate.Address())
	}
}
