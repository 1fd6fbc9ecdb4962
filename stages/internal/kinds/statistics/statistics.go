// Package statistics holds the stage that says how an output is distributed: its mean, spread
// and quantiles, how likely it is to pass a limit, and what would change that.
package statistics

import (
	"cmp"
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/reliability"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

type statistics struct {
	From      *stage.Stage            `attr:"from,required" oneof:"fit,model,evaluate,table"`
	Over      *stage.Stage            `attr:"over" oneof:"sample,filter,kde,table"`
	Outputs   []string                `attr:"output"`
	Quantiles []float64               `attr:"quantiles"`
	Above     stage.ByOutput[float64] `attr:"above"`
	Below     stage.ByOutput[float64] `attr:"below"`

	// scalars and series divide the Outputs.
	scalars []string
	series  []series.Axis
	// fit gave the outputs of the rows in From, if any did.
	fit *stage.Stage
}

// Statistics is the statistics stage.
var Statistics = stage.Kind{Name: "statistics", Revision: 1, Defaults: func() stage.Config { return &statistics{} }}

// usualLevels are the quantiles of a block that asks for none.
var usualLevels = []float64{0.05, 0.5, 0.95}

func (s *statistics) KeyLines() (lines []stage.KeyLine) {
	if s.fit != nil {
		lines = append(lines, stage.KeyLine{Label: "fit", Upstream: s.fit})
	}
	if under := s.under(); under != "" {
		lines = append(lines, stage.KeyLine{Label: "under", Value: under})
	}
	if s.ofRows() && stage.ShapeOf(s.From).FileRows {
		lines = append(lines, stage.KeyLine{Label: stage.WarningLabel + "file_rows", Value: "true"})
	}
	return lines
}

// under says how the law departs from the declared one, if it does.
func (s *statistics) under() string { return stage.ShapeOf(cmp.Or(s.Over, s.From)).WhatIf }

func (s *statistics) ofRows() bool { return s.From.Kind() == "evaluate" || s.From.Kind() == "table" }

func (s *statistics) Check(c *stage.Checker) stage.Shape {
	c.OnlyWith("over", !s.ofRows(), "a fit or a formula in from: runs have their own points")
	if s.ofRows() {
		s.checkRows(c)
	} else if s.Over != nil {
		c.SameInputs("over", s.From, s.Over)
	}
	s.Outputs = slices.Compact(slices.Sorted(slices.Values(s.Outputs)))
	listed, from := s.Outputs != nil, stage.ShapeOf(s.From)
	if !listed {
		s.Outputs = from.AllOutputs()
	}
	s.scalars, s.series = series.Split(s.Outputs, from.Series)
	for _, output := range s.scalars {
		c.NeedOutput("output", s.From, output)
	}
	if len(from.AllOutputs()) == 0 {
		c.Refuse("from", "No outputs", "%s has no outputs. Evaluate a model or a fit on it, and refer to that.", s.From.Address())
	}
	for k, limit := range []stage.ByOutput[float64]{s.Above, s.Below} {
		switch attribute := []string{"above", "below"}[k]; {
		case c.LimitsSeries(attribute, limit, s.scalars, s.series):
		case listed: // The outputs that a block lists may share a limit.
			limit.Check(c, attribute, s.scalars)
		default:
			stage.CheckLimit(c, attribute, limit, s.scalars)
		}
	}
	c.CheckValues([]*stage.Stage{s.From}, s.scalars...)
	s.Quantiles = slices.Compact(slices.Sorted(slices.Values(s.Quantiles)))
	c.CheckQuantiles(s.Quantiles)
	return stage.Shape{Draws: !s.ofRows()}
}

func (s *statistics) checkRows(c *stage.Checker) {
	c.NeedDraws(s.From)
	for _, up := range s.From.Upstream() {
		if up.Kind() == "fit" {
			s.fit = up
			c.DependOn(up)
		}
	}
	if chosen := proposal(s.From); chosen != nil {
		c.Refuse("from", "Points do not follow the distribution", "The points of %s are chosen to improve a fit, so counting them would mislead.\n"+
			"Fit these runs, and take the statistics from the fit.", chosen.Address())
	}
}

// proposal returns the propose stage that chose some rows, if any did.
func proposal(rows *stage.Stage) *stage.Stage {
	if rows.Kind() == "propose" {
		return rows
	}
	if rows.Kind() == "evaluate" || rows.Kind() == "filter" {
		return proposal(rows.Upstream()[0])
	}
	return nil
}

// A question is one figure that the block asks for, and its place in the result.
type question struct {
	reliability.Question
	group, key string
}

func questionsOf(levels []float64, limit law.Tail) (all []question) {
	for _, level := range levels {
		all = append(all, question{reliability.Question{Level: level}, "quantiles", phrase.Exact(level)})
	}
	add := func(key string, above, below *float64) {
		all = append(all, question{reliability.Question{Event: reliability.Event{Above: above, Below: below}}, "probability", key})
	}
	if limit.Above != nil {
		add("above", limit.Above, nil)
	}
	if limit.Below != nil {
		add("below", nil, limit.Below)
	}
	if limit.Above != nil && limit.Below != nil && *limit.Above < *limit.Below {
		add("window", limit.Above, limit.Below)
	}
	return all
}

// A subject is one output whose statistics are being taken.
type subject struct {
	*stage.Job
	reliability.Assessment
	// from holds the fit, or the runs that are counted.
	from   *stage.Body
	output string
}

func (s *statistics) Run(ctx context.Context, j *stage.Job) (*stage.Content, error) {
	from, l := j.Read(cmp.Or(s.fit, s.From)), j.Read(cmp.Or(s.Over, s.From)).Law
	if rows := j.Read(s.From).Table; s.ofRows() {
		if stage.ShapeOf(s.From).FileRows {
			warnOfStrayRows(j, l, rows.X)
		}
		l = &law.Law{Inputs: from.Law.Inputs, Marginals: from.Law.Marginals, Rows: dataset.PickColumns(rows.X, l.Inputs, from.Law.Inputs),
			Evidence: l.EvidenceOfPart(1, rows.Rows())}
	}
	if s.Over != nil {
		if err := j.WarnBeyondRuns(ctx, from, l); err != nil {
			return nil, err
		}
	}
	results := make([]tree.Result, len(s.Outputs))
	err := j.EachOutput(ctx, s.Outputs, func(j *stage.Job, k int) (err error) {
		output := s.Outputs[k]
		if axis := series.Find(s.series, output); axis != nil {
			results[k], err = s.bands(ctx, j, from, l, *axis)
			return err
		}
		fit := from.Fit(output)
		if fit == nil {
			fit = &surrogate.Fit{Surrogate: surrogate.Exact(func(context.Context, [][]float64) ([]float64, error) { return from.Table.Output(output), nil })}
		}
		assessment, err := reliability.Assess(fit, l, j.Random("statistics"))
		if err == nil {
			results[k], err = s.describe(ctx, subject{j, assessment, from, output})
		}
		return err
	})
	content := &stage.Content{Summary: stage.Summary{About: "statistics", Result: tree.ForOutputs(s.Outputs, results)}}
	if err == nil && !s.ofRows() && s.scalars != nil {
		content.Body.Listed = stage.ListFormulas(s.From, s.scalars)
		content.Body.Draws, err = stage.NewDraws(ctx, l, from, s.scalars)
	}
	return content, err
}

// origin begins a result with where its figures come from.
func (s *statistics) origin(l *law.Law) tree.Result {
	r := tree.Object()
	r.Set("source", tree.Text(map[string]string{"model": "formula", "fit": "fit", "evaluate": "runs", "table": "runs"}[cmp.Or(s.fit, s.From).Kind()]))
	if under := s.under(); under != "" {
		r.Set("under", tree.Text(under))
	}
	if l.Rows != nil {
		r.Set("points", tree.Integer(len(l.Rows[0])))
	}
	return r
}

func (s *statistics) describe(ctx context.Context, o subject) (r tree.Result, err error) {
	r, intervals := s.origin(o.Law), tree.Object()
	mean, sd, err := o.Moments(ctx)
	if err != nil {
		return r, err
	}
	r.Set("mean", tree.Number(mean.Value))
	r.Set("sd", tree.Number(sd.Value))
	intervals.Set("mean", ends(mean))
	intervals.Set("sd", ends(sd))

	limit := law.Tail{Above: s.Above.Of(o.output), Below: s.Below.Of(o.output)}
	asked := questionsOf(s.Quantiles, limit)
	questions := asked
	if s.Quantiles == nil {
		questions = questionsOf(usualLevels, limit)
	}
	answers := make([]reliability.Answer, len(questions))
	for k, q := range questions {
		if answers[k], err = o.Answer(ctx, q.Question); err != nil {
			return r, err
		}
		if lo, hi, fitted := o.from.RunsRange(o.output); fitted && lo == hi && q.Level == 0 {
			answers[k].Lo, answers[k].Hi = 0, 1
		}
	}
	write(&r, questions, func(k int) tree.Result { return tree.Number(answers[k].Value) })
	write(&intervals, questions, func(k int) tree.Result { return ends(answers[k].Estimate) })
	if limit != (law.Tail{}) {
		bounds := tree.Object()
		stage.WriteBounds(&bounds, &limit)
		r.Set("limit", bounds)
	}
	if lo, hi, ok := o.runsRange(); ok {
		r.Set("runs_range", tree.Named([]string{"min", "max"}, []float64{lo, hi}))
	}
	answers = answers[len(questions)-len(asked):]
	o.warn(asked, answers, sd)
	if asked != nil && !s.ofRows() {
		changes, err := o.whatIf(ctx, asked, answers)
		if err != nil {
			return r, err
		}
		r.Set("what_if", changes)
	}
	r.Set("interval", intervals)
	return r, nil
}

// write adds a member for each question, under its group.
func write(to *tree.Result, questions []question, value func(k int) tree.Result) {
	for _, name := range []string{"quantiles", "probability"} {
		group := tree.Object()
		for k, q := range questions {
			if q.group == name {
				group.Set(q.key, value(k))
			}
		}
		if len(group.Keys()) > 0 {
			to.Set(name, group)
		}
	}
}

func ends(e reliability.Estimate) tree.Result { return tree.List(tree.Number(e.Lo), tree.Number(e.Hi)) }

func (o subject) runsRange() (lo, hi float64, ok bool) {
	if o.from.Fits == nil {
		y := o.from.Table.Output(o.output)
		return slices.Min(y), slices.Max(y), true
	}
	return o.from.RunsRange(o.output)
}
