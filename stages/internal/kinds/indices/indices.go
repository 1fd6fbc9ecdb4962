// Package indices holds the stage that says how much each input drives an output.
package indices

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// An indices stage says how much each input drives each output. Each method is
// in a file of its own.
type indices struct {
	From      *stage.Stage   `attr:"from,required" oneof:"fit,model,evaluate,subspace,filter,table"`
	Method    methodName     `attr:"method"`
	Order     int            `attr:"order" range:"1,2000"`
	Overs     []*stage.Stage `attr:"over" oneof:"filter,kde,table,sample"`
	Outputs   []string       `attr:"output"`
	Dimension *int           `attr:"dimension" range:"1,2000"`

	// Over is the only one of Overs. Where there are several, parts has the indices over each.
	Over  *stage.Stage
	parts []*indices

	// scalars and series divide the outputs.
	scalars []string
	series  []series.Axis

	groups    stage.Grouping
	ungrouped bool
	// source holds the runs that the filter divides, for the methods "ks" and "hsic" and for sampled Sobol' indices.
	source *stage.Stage
}

// Indices is the indices stage.
var Indices = stage.Kind{Name: "indices", Revision: 2, Defaults: newIndices}

// OfEachInput is an indices stage that a shorthand adds beside one that shows the inputs' groups, so it need not warn of them.
var OfEachInput = stage.Kind{Name: "indices", Revision: Indices.Revision, Defaults: func() stage.Config { return &indices{Order: 2, ungrouped: true} }}

func newIndices() stage.Config { return &indices{Method: "sobol", Order: 2} }

func (x *indices) KeyLines() []stage.KeyLine {
	if x.parts != nil {
		return x.linesOfParts()
	}
	lines := groupLines(x.groups, stage.ShapeOf(x.From).Inputs)
	if x.source != nil {
		lines = append(lines, stage.KeyLine{Label: "source", Upstream: x.source})
	}
	if whatIf := stage.ShapeOf(x.lawStage()).WhatIf; whatIf != "" {
		lines = append(lines, stage.KeyLine{Label: "what_if", Value: whatIf})
	}
	if from := stage.ShapeOf(x.From); from.Layout.Is("saltelli") && from.Draws {
		lines = append(lines, stage.KeyLine{Label: stage.WarningLabel + "noise", Value: "true"})
	}
	return lines
}

func (x *indices) Check(c *stage.Checker) stage.Shape {
	if len(x.Overs) > 1 {
		return x.checkParts(c)
	} else if x.Overs != nil {
		x.Over = x.Overs[0]
	}
	method, ok := x.chosen()
	if !ok {
		var kinds []string
		for _, m := range methods {
			if m.name == string(x.Method) {
				kinds = append(kinds, m.from)
			}
		}
		c.Refuse("from", "Reference to the wrong kind", "method = %q takes a stage of kind %s, but this is %s.%s",
			x.Method, phrase.Either(slices.Compact(kinds)), x.From.Address(), x.wayOut())
		return stage.Shape{}
	}
	c.OnlyWith("over", method.from == "fit" || x.Method == "ks" || x.Method == "hsic", `a fit in from, or method = "ks" or "hsic"`)
	c.OnlyWith("order", method.bySets || x.Method == "activity", `method = "sobol", "skewness" or "kurtosis"`)
	if method.bySets {
		x.groups = c.Grouping(stage.ShapeOf(x.From).Inputs)
	} else if !x.ungrouped {
		x.ignoreGroups(c)
	}
	if x.Method == "activity" && c.Given("order") {
		c.Ignore(`method = "activity" scores single inputs, and ignores order. Remove it.`)
	}
	c.OnlyWith("dimension", x.Method == "activity" && method.from == "fit", `method = "activity" on a fit`)
	c.OnlyWith("output", !x.ofFilteredOutput(), "other methods: "+strconv.Quote(string(x.Method))+" is of the filter's output")
	x.Outputs = slices.Compact(slices.Sorted(slices.Values(x.Outputs)))
	x.chooseOutputs(c, method)
	c.CheckValues([]*stage.Stage{x.From}, x.scalars...)
	if x.Over != nil {
		c.SameInputs("over", x.From, x.Over)
	}
	if method.check != nil {
		method.check(x, c)
	}
	return stage.Shape{TakesEmptyTail: method.from == "fit", Draws: x.Method == "target"}
}

// ofFilteredOutput reports whether the method compares a filter's tail with the rest.
func (x *indices) ofFilteredOutput() bool { return x.Method == "ks" || x.Method == "target" }

// wayOut says what to do where the method does not take the stage in from.
func (x *indices) wayOut() string {
	switch kind := x.From.Kind(); {
	case kind == "table" && (x.Method == "sobol" || x.Method == "morris"):
		return "\nAdd a fit stage on these runs, and take Sobol' indices from the fit. " +
			"If they are the runs of a Saltelli or Morris sample of this study, name it in the table: design = sample.NAME."
	case x.Method == "morris":
		return "\nEvaluate a sample with method = \"morris\", and refer to that."
	case x.Method == "ks":
		return "\nFilter some runs, or a fit evaluated on a large sample, and refer to the filter."
	case x.Method == "pawn" || x.Method == "delta" || x.Method == "regression":
		return "\nRefer to the runs themselves, or to an evaluate of the fit or the model on a sample."
	case kind == "filter":
		return "\nTake the indices from a fit and name this filter in over, or use method = \"ks\"."
	case kind == "table" || kind == "evaluate":
		return "\nAdd a fit stage on these runs, and take the indices from the fit."
	}
	return ""
}

// outputs returns those that get indices. A filter divides the runs by only one.
func (x *indices) outputs() []string {
	if by := stage.ShapeOf(x.lawStage()).TailOf; by != "" && x.ofFilteredOutput() {
		return []string{by}
	}
	return append(slices.Clip(x.scalars), series.Outputs(x.series)...)
}

// lawStage returns the stage whose law the indices are taken over.
func (x *indices) lawStage() *stage.Stage {
	if x.Over != nil {
		return x.Over
	}
	return x.From
}

func (x *indices) Run(ctx context.Context, j *stage.Job) (*stage.Content, error) {
	if x.parts != nil {
		return x.runParts(ctx, j)
	}
	method, _ := x.chosen()
	base := subject{Job: j, from: j.Read(x.From), law: j.Read(x.lawStage()).Law}
	var err error
	if base.from.Fits != nil && !base.law.Independent() {
		if base.points, err = base.law.Points(ctx, law.IntegrationPoints); err != nil {
			return nil, err
		}
	}
	if x.Over != nil && base.points != nil {
		j.WarnOfUnseenLevels(base.from, base.points)
	}
	if x.Over != nil {
		if err := j.WarnBeyondRuns(ctx, base.from, base.law); err != nil {
			return nil, err
		}
	}
	if stage.ShapeOf(x.From).Layout.Is("saltelli") && base.from.Table != nil {
		if err := j.CheckCoverage(base.law, base.from.Table.X, 0); err != nil {
			return nil, err
		}
	}
	if base.withheld = j.Read(x.lawStage()).EmptyTail; !base.withheld {
		if base.withheld, err = base.checkFailures(ctx); err != nil {
			return nil, err
		}
	}
	compute := method.compute
	if base.withheld && x.Method != "target" {
		compute = func(x *indices, ctx context.Context, s *subject) error { return x.withhold(ctx, method, s) }
	}
	about, err := x.describeLaw(ctx, &base)
	if err != nil {
		return nil, err
	}
	outputs := x.outputs()
	results := make([]tree.Result, len(outputs))
	err = j.EachOutput(ctx, outputs, func(j *stage.Job, k int) (err error) {
		s := base
		s.Job, s.output, s.result = j, outputs[k], tree.Merge(about)
		if tail := s.law.Tail; tail != nil {
			s.result.Set("tail_of", tree.Text(tail.Output))
		}
		if fit := s.from.SeriesFit(s.output); fit != nil {
			err = x.sobolOfSeries(ctx, &s, fit)
		} else if s.poly, err = x.polynomial(&s); err == nil {
			err = compute(x, ctx, &s)
		}
		results[k] = s.result
		return err
	})
	return &stage.Content{Summary: stage.Summary{About: method.title(), Result: tree.ForOutputs(outputs, results)}}, err
}

func (x *indices) polynomial(s *subject) (pce.Poly, error) {
	f := s.from.Fit(s.output)
	if f == nil || f.Polynomial() == nil || x.Method == "target" {
		return pce.Poly{}, nil
	}
	p := f.Polynomial().Poly
	if x.Over == nil {
		return p, nil
	}
	families, err := s.law.Basis("over", slices.Max(p.Degrees()))
	if err != nil {
		return pce.Poly{}, err
	}
	return p.In(families), nil
}

// describeLaw returns the part of the result that all outputs share.
func (x *indices) describeLaw(ctx context.Context, s *subject) (tree.Result, error) {
	r := tree.Object()
	r.Set("method", tree.Text(string(x.Method)))
	form := s.law.Form()
	if x.Method == "target" {
		form = x.wholeLaw(s).Form()
	} else if s.Read(x.lawStage()).EmptyTail {
		form = "exact"
	}
	r.Set("law", tree.Text(form))
	if whatIf := stage.ShapeOf(x.lawStage()).WhatIf; whatIf != "" {
		r.Set("what_if", tree.Text(whatIf))
	}
	tail := s.law.Tail
	if tail == nil {
		return r, nil
	}
	r.Set("side", tree.Text(tail.Side()))
	if tail.Fraction > 0 {
		r.Set("fraction", tree.Number(tail.Fraction))
	}
	if tail.Fraction == 0 || x.Method == "target" {
		stage.WriteBounds(&r, tail)
	}
	if x.ofFilteredOutput() || x.Method == "hsic" && s.from.Fits == nil {
		return r, nil
	}
	inside := math.NaN()
	if f := s.from.Fit(tail.Output); f != nil && !s.withheld {
		y, err := f.Eval(ctx, s.points)
		if err != nil {
			return r, err
		}
		inside = tail.Share(y)
		s.warnIfOutside(inside)
	}
	r.Set("inside_tail", tree.Number(inside))
	return r, nil
}
