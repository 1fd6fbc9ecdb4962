package stages

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// An indices stage says how much each input drives each output. Each method is
// in a file of its own.
type indices struct {
	From      *Stage `attr:"from,required" oneof:"fit,evaluate,subspace,filter,table"`
	Method    string `attr:"method" oneof:"sobol,skewness,kurtosis,shapley,morris,ks,activity"`
	Order     int    `attr:"order" range:"1,2000"`
	Over      *Stage `attr:"over" oneof:"filter,kde,table"`
	Dimension *int   `attr:"dimension" range:"1,2000"`

	groups grouping
	// source holds the runs that the filter divides, for method "ks" and for a Bayesian fit.
	source *Stage
}

func newIndices() config { return &indices{Method: "sobol", Order: 2} }

func (x *indices) keyLines() []KeyLine {
	lines := x.groups.keyLines(x.From.shape.inputs)
	if x.source != nil {
		lines = append(lines, KeyLine{Label: "source", Upstream: x.source})
	}
	return lines
}

// An indexMethod is one way to get indices from one kind of stage.
type indexMethod struct {
	name, from string
	title      string
	check      func(*indices, *checker)
	// compute adds one output's indices to its result.
	compute func(*indices, context.Context, *subject) error
}

var indexMethods = []indexMethod{
	{"sobol", "fit", "Sobol' indices", (*indices).checkSobol, (*indices).sobol},
	{"sobol", "evaluate", "Sobol' indices by Monte Carlo", (*indices).checkMonteCarlo, (*indices).monteCarlo},
	{"skewness", "fit", "skewness indices", (*indices).needIndependence, (*indices).moment},
	{"kurtosis", "fit", "kurtosis indices", (*indices).needIndependence, (*indices).moment},
	{"shapley", "fit", "Shapley effects", (*indices).checkShapley, (*indices).shapley},
	{"morris", "evaluate", "Morris screening", (*indices).checkMorris, (*indices).morris},
	{"ks", "filter", "Monte Carlo filtering", (*indices).checkKS, (*indices).ks},
	{"ks", "evaluate", "Monte Carlo filtering", (*indices).checkKS, (*indices).ks},
	{"ks", "table", "Monte Carlo filtering", (*indices).checkKS, (*indices).ks},
	{"activity", "fit", "activity scores", (*indices).checkActivity, (*indices).activityOfFit},
	{"activity", "subspace", "activity scores", (*indices).checkActivity, (*indices).activityOfSubspace},
}

func (x *indices) method() (indexMethod, bool) {
	i := slices.IndexFunc(indexMethods, func(m indexMethod) bool { return m.name == x.Method && m.from == x.From.Kind() })
	if i < 0 {
		return indexMethod{}, false
	}
	return indexMethods[i], true
}

func (x *indices) check(c *checker) shape {
	method, ok := x.method()
	if !ok {
		var kinds []string
		for _, m := range indexMethods {
			if m.name == x.Method {
				kinds = append(kinds, m.from)
			}
		}
		c.refuse("from", "Reference to the wrong kind", "method = %q takes a stage of kind %s, but this is %s.%s",
			x.Method, either(kinds), x.From.address, x.wayOut())
		return shape{}
	}
	c.onlyWith("over", x.From.Kind() == "fit" || x.Method == "ks", `a fit in from, or method = "ks"`)
	bySets := slices.Contains([]string{"sobol", "skewness", "kurtosis"}, x.Method)
	c.onlyWith("order", bySets || x.Method == "activity", `method = "sobol", "skewness" or "kurtosis"`)
	if bySets {
		x.groups = c.grouping(x.From.shape.inputs)
	}
	c.onlyWith("dimension", x.Method == "activity" && x.From.Kind() == "fit", `method = "activity" on a fit`)
	if x.Over != nil {
		c.sameInputs("over", x.From, x.Over)
	}
	if method.check != nil {
		method.check(x, c)
	}
	return shape{}
}

// wayOut says what to do where the method does not take the stage in from.
func (x *indices) wayOut() string {
	switch kind := x.From.Kind(); {
	case x.Method == "morris":
		return "\nEvaluate a sample with method = \"morris\", and refer to that."
	case x.Method == "ks":
		return "\nFilter some runs, or a fit evaluated on a large sample, and refer to the filter."
	case kind == "filter":
		return "\nTake the indices from a fit and name this filter in over, or use method = \"ks\"."
	case kind == "table" || kind == "evaluate":
		return "\nAdd a fit stage on these runs, and take the indices from the fit."
	}
	return ""
}

// outputs returns those that get indices. A filter divides the runs by only one.
func (x *indices) outputs() []string {
	if f, ok := x.lawStage().config.(*filter); ok && x.Method == "ks" {
		return []string{f.Output}
	}
	return x.From.shape.outputs
}

// lawStage returns the stage whose law the indices are taken over.
func (x *indices) lawStage() *Stage {
	if x.Over != nil {
		return x.Over
	}
	return x.From
}

func (x *indices) needIndependence(c *checker) {
	if s := x.lawStage(); s.shape.dependent {
		c.refuse("method", "The inputs are not independent", "method = %q is defined only for independent inputs, "+
			"and under the law of %s they depend on each other, by declared correlations or as estimated from rows.\n"+
			`Use method = "sobol", which allows for that.`, x.Method, s.address)
	}
}

func (x *indices) run(ctx context.Context, j *job) (*Artifact, error) {
	method, _ := x.method()
	base := subject{job: j, from: j.read(x.From), law: j.read(x.lawStage()).Law}
	var err error
	if base.from.Fits != nil && !base.law.Independent() {
		if base.points, err = lawPoints(ctx, base.law, integrationPoints); err != nil {
			return nil, err
		}
	}
	if x.Over != nil && base.points != nil {
		j.judgeReach(base.from, base.points)
	}
	if x.From.shape.layout.is("saltelli") && base.from.Table != nil {
		if err := (exploration{j, base.law, base.from.Table.X}).judge(0); err != nil {
			return nil, err
		}
	}
	about, err := x.describeLaw(ctx, &base)
	if err != nil {
		return nil, err
	}
	all := tree.Object()
	for _, output := range x.outputs() {
		s := base
		s.output, s.result = output, tree.Merge(about)
		if s.poly, err = x.polynomial(&s); err != nil {
			return nil, err
		}
		if err := method.compute(x, ctx, &s); err != nil {
			return nil, err
		}
		all.Set(output, s.result)
	}
	return &Artifact{summary: Summary{About: method.title, Result: all}}, nil
}

func (x *indices) polynomial(s *subject) (pce.Poly, error) {
	f := s.from.fit(s.output)
	switch {
	case f == nil:
		return pce.Poly{}, nil
	case x.Over == nil || f.Posterior != nil && x.Method == "sobol":
		return f.Poly, nil
	}
	families, err := basisFamilies("over", s.law, slices.Max(f.Poly.Degrees()))
	if err != nil {
		return pce.Poly{}, err
	}
	return f.Poly.In(families), nil
}

// describeLaw returns the part of the result that all outputs share.
func (x *indices) describeLaw(ctx context.Context, s *subject) (tree.Result, error) {
	r := tree.Object()
	r.Set("method", tree.Text(x.Method))
	r.Set("law", tree.Text(s.law.Form()))
	tail := s.law.Tail
	if tail == nil {
		return r, nil
	}
	r.Set("side", tree.Text(tail.Side()))
	if tail.Fraction > 0 {
		r.Set("fraction", tree.Number(tail.Fraction))
	}
	if x.Method == "ks" {
		return r, nil
	}
	inside := math.NaN()
	if f := s.from.fit(tail.Output); f != nil {
		y, err := f.eval(ctx, s.points)
		if err != nil {
			return r, err
		}
		inside = tail.Share(y)
		s.judgeInside(inside)
	}
	r.Set("inside_tail", tree.Number(inside))
	return r, nil
}

// integrationPoints is how many quasi-random points stand for a copula law:
// enough for indices good to about 0.001.
const integrationPoints = 1 << 15

// lawPoints returns equally likely points of a law: its own rows, or count draws.
func lawPoints(ctx context.Context, l *law.Law, count int) ([][]float64, error) {
	if l.Rows != nil {
		return l.Rows, nil
	}
	points := design.Sobol(fixedStream("integration"), count, len(l.Inputs))
	return points, l.Transform(ctx, points)
}
