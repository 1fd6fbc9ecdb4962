package sampling

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/acquire"
	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/ensemble"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/reliability"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

// A propose stage chooses the next points to run, given the runs so far: where a
// Bayesian fit to them is least sure of an output, overall and in its two tails.
// For a limit, or a tail too rare for that, it chooses them near the tail's edge.
// Without runs it gives distinct draws of the inputs' law, spread wider for such a tail.
type propose struct {
	From     []*stage.Stage          `attr:"from" oneof:"evaluate,table"`
	N        int                     `attr:"n,required" range:"1,1000000"`
	Fraction stage.ByOutput[float64] `attr:"fraction"`
	Side     stage.ByOutput[string]  `attr:"side" oneof:"bottom,top"`
	Above    stage.ByOutput[float64] `attr:"above"`
	Below    stage.ByOutput[float64] `attr:"below"`
	Outputs  []string                `attr:"output"`
	Stream   stage.Stream            `attr:"stream"`

	law *law.Law
	// tried holds the points of those stages in From that may have dropped some.
	tried []*stage.Stage
	// blind is set where From is too small to steer by, and only says what not to repeat.
	blind     bool
	steeredBy *stage.ProgramCall
}

// Propose is the propose stage.
var Propose = stage.Kind{Name: "propose", Revision: 1, Defaults: newPropose, Cheap: true}

// ProposeBlind is a propose stage that only keeps from repeating the runs so far.
var ProposeBlind = stage.Kind{Name: Propose.Name, Revision: Propose.Revision, Cheap: true,
	Defaults: func() stage.Config { return &propose{Fraction: defaultFraction(), blind: true} }}

func newPropose() stage.Config { return &propose{Fraction: defaultFraction()} }

func defaultFraction() stage.ByOutput[float64] {
	return stage.ByOutput[float64]{All: new(stage.DefaultFraction)}
}

func (p *propose) tails() stage.Tails {
	return stage.Tails{Above: p.Above, Below: p.Below, Fraction: p.Fraction, Side: p.Side}
}

// steering returns the outputs that points are chosen for. Before any run, only the maps by output name them.
func (p *propose) steering() []string {
	names := slices.Concat(p.Outputs, stage.SortedKeys(p.Above.Each), stage.SortedKeys(p.Below.Each), stage.SortedKeys(p.Fraction.Each), stage.SortedKeys(p.Side.Each))
	if p.From != nil {
		return p.Outputs
	} else if len(names) == 0 {
		return []string{""}
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

func (p *propose) KeyLines() []stage.KeyLine {
	lines := stage.LawLines(p.law)
	for i, s := range p.tried {
		lines = append(lines, stage.KeyLine{Label: fmt.Sprintf("tried[%d]", i), Upstream: s})
	}
	if p.blind {
		lines = append(lines, stage.KeyLine{Label: "blind", Value: "true"})
	}
	return lines
}

func (p *propose) Check(c *stage.Checker) stage.Shape {
	var out stage.Shape
	if p.law, out = c.InputLaw(); c.Failed() {
		return out
	}
	out.Rows, out.Draws = p.N, true
	c.Report(dataset.CheckSize("n", p.N, len(out.Inputs)))
	c.OnlyWith("output", p.From != nil, "from")
	for i, from := range p.From {
		c.NeedInputs("from", from, "the study", out.Inputs)
		switch shape := stage.ShapeOf(from); {
		case p.blind && p.Outputs == nil: // Only the points are read.
		case shape.Outputs == nil && shape.Series != nil:
			c.RefuseSeries("from", shape.Series[0].Output)
		case i == 0:
			c.ChooseOutputs(&p.Outputs, from.Address(), stage.ShapeOf(from).Outputs)
		}
		for k := 0; k < len(p.Outputs) && !c.Failed(); k++ {
			c.NeedOutput("from", from, p.Outputs[k])
		}
		if tried := stage.ShapeOf(from).Tried; tried != nil {
			p.tried = append(p.tried, tried)
			c.DependOn(tried)
		}
		p.steeredBy = cmp.Or(stage.ShapeOf(from).Call, p.steeredBy)
	}
	p.tails().Check(c, p.steering())
	out.SteeredBy = p.steeredBy
	return out
}

func (p *propose) Run(ctx context.Context, j *stage.Job) (*stage.Content, error) {
	x, held, err := p.points(ctx, j)
	if err != nil {
		return nil, err
	}
	points := &dataset.Table{X: x}
	if points.Rows() == 0 {
		return nil, problem.New("n", "No points left", "Every combination of the inputs' values has been run already, so no more runs are needed.")
	}
	if points.Rows() < p.N {
		j.Warn("The inputs have only %s that had not been run, not %d.", phrase.Counted(points.Rows(), "combination"), p.N)
	}
	if held {
		j.Warn("These points were chosen while some earlier runs had failed, or on another processor. They stay, as they are paid for, " +
			"but a run from an empty store would choose others. `tailwise keep` pins those of an extremum block.")
	}
	return &stage.Content{Summary: stage.Summary{About: phrase.Counted(points.Rows(), "new point")}, Body: stage.Body{Law: p.law, Table: points, Held: held}}, nil
}

// points begins with those that are paid for, if any. held says that they would not be chosen afresh.
func (p *propose) points(ctx context.Context, j *stage.Job) (x [][]float64, held bool, err error) {
	paid, sameRuns, err := p.paidPoints(ctx, j)
	if err != nil {
		return nil, false, err
	}
	if paid == nil || sameRuns {
		// The same runs lead to the same points, unless another processor rounded the fit.
		if x, err = p.choose(ctx, j, nil); err != nil || paid == nil || dataset.RowsNotIn(paid, x) == nil {
			return x, false, err
		}
	}
	if len(paid[0]) < p.N {
		paid, err = p.choose(ctx, j, paid)
	}
	return paid, true, err
}

// paidPoints returns the stage's earlier points if they are paid for, and the runs that they were
// chosen from have kept their values. Otherwise it returns nil. sameRuns says that those gained no rows.
func (p *propose) paidPoints(ctx context.Context, j *stage.Job) (x [][]float64, sameRuns bool, err error) {
	x, held, earlier, ok := j.Earlier()
	if !ok {
		return nil, false, nil
	}
	_, then := earlier.Join(p.From, p.Outputs)
	_, now := j.Join(p.From, p.Outputs)
	if dataset.RowsNotIn(slices.Concat(then.X, then.Y), slices.Concat(now.X, now.Y)) != nil {
		return nil, false, nil
	}
	if paid, err := j.AnyPaid(ctx, p.steeredBy, p.law.Inputs, x); !paid {
		return nil, false, err
	}
	return dataset.RowRange(x, 0, min(p.N, len(x[0]))), now.Rows() == then.Rows() && !held, nil
}

// choose returns the points first, if any, and as many new ones as are wanted besides.
func (p *propose) choose(ctx context.Context, j *stage.Job, first [][]float64) ([][]float64, error) {
	shared := acquire.Request{Law: p.law, First: first, Stream: j.Random(p.Stream)}
	if p.From == nil {
		for _, output := range p.steering() {
			shared.Goals = append(shared.Goals, p.goals(output)...)
		}
		return acquire.Batch(ctx, shared, p.N)
	}
	_, runs := j.Join(p.From, p.Outputs)
	shared.Done, shared.Failed = runs.X, p.failed(j, runs.X)
	outputs := p.inTurn(runs)
	requests := make([]acquire.Request, len(outputs))
	err := parallel.Try(ctx, len(outputs), func(k int) (err error) {
		requests[k], err = p.request(ctx, shared, outputs[k], runs.Output(outputs[k]))
		return err
	})
	if err != nil {
		return nil, surrogate.Unsuited(ctx, "from", err)
	} else if len(requests) == 0 {
		return acquire.Batch(ctx, shared, p.N)
	}
	return acquire.Shared(ctx, requests, p.N)
}

// inTurn returns the outputs that this round's points are chosen for: all that have a limit or a rare
// tail, and of the others the few that are furthest from a simple function, as each costs a fit.
func (p *propose) inTurn(runs *dataset.Table) (outputs []string) {
	const few = 3
	var others []string
	for _, output := range p.Outputs {
		if p.goals(output) != nil {
			outputs = append(outputs, output)
		} else {
			others = append(others, output)
		}
	}
	if len(others) > few {
		roughness := acquire.Roughness(runs.X, dataset.PickColumns(runs.Y, runs.Outputs, others))
		of := func(output string) float64 { return roughness[slices.Index(others, output)] }
		others = slices.SortedStableFunc(slices.Values(others), func(a, b string) int { return cmp.Compare(of(b), of(a)) })[:few]
	}
	return append(outputs, others...)
}

// request completes a request for one output, whose runs gave y.
func (p *propose) request(ctx context.Context, r acquire.Request, output string, y []float64) (_ acquire.Request, err error) {
	r.Fraction, r.Side, r.Goals = *p.Fraction.Of(output), *cmp.Or(p.Side.Of(output), new("")), p.goals(output)
	switch {
	case p.blind || dataset.IsConstant(y):
	case r.Goals != nil:
		r.Committee, err = ensemble.Convene(ctx, p.law, r.Done, y)
	default:
		r.Model, err = bayes.Fit(ctx, p.law, r.Done, y, bayes.Options{Rough: true})
	}
	return r, err
}

// goals returns the tails of an output to choose runs for, or nil for fractions that a pool holds.
func (p *propose) goals(output string) (goals []acquire.Goal) {
	for _, cut := range p.tails().Cuts(output) {
		if !cut.InPool() {
			goals = append(goals, acquire.Goal{Event: reliability.EventOf(&cut.Tail), Fraction: cut.Fraction, Top: cut.Name == "top"})
		}
	}
	return goals
}

// failed returns the points that were tried and are not among the runs.
func (p *propose) failed(j *stage.Job, runs [][]float64) [][]float64 {
	failed := make([][]float64, len(runs))
	for _, s := range p.tried {
		x := j.Read(s).Table.X
		for k, column := range dataset.PickRows(x, dataset.RowsNotIn(x, runs)) {
			failed[k] = append(failed[k], column...)
		}
	}
	return failed
}
