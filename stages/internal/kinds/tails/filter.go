// Package tails holds the stages that make a law of some points: filter and kde.
package tails

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/hotspot"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/rank"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A filter stage keeps the points where an output is lowest, highest or within
// a range: Monte Carlo filtering. The kept rows are the law of its table. From a
// fit or a formula it simulates such points.
type filter struct {
	From     *stage.Stage `attr:"from,required" oneof:"evaluate,filter,table,fit,model"`
	Side     *string      `attr:"side" oneof:"bottom,top"`
	Fraction *float64     `attr:"fraction"`
	Above    *float64     `attr:"above"`
	Below    *float64     `attr:"below"`
	Output   string       `attr:"output"`
}

// Filter is the filter stage.
var Filter = stage.Kind{Name: "filter", Revision: 1, Defaults: newFilter, Cheap: true}

func newFilter() stage.Config { return &filter{} }

func (f *filter) Check(c *stage.Checker) stage.Shape {
	out := stage.ShapeOf(f.From).Derived()
	out.LawFrom, out.Dependent, out.IsItsRows, out.QuasiRandom = c.Stage, true, true, stage.ShapeOf(f.From).QuasiRandom
	c.NeedDraws(f.From)
	c.ChooseOutput(&f.Output, f.From)
	c.CheckValues([]*stage.Stage{f.From}, f.Output)
	if out.Filtered, out.TailOf = f.From, f.Output; f.simulates() {
		out.Filtered, out.Series, out.Rows, out.Outputs, out.Draws = nil, nil, 0, []string{f.Output}, true
		c.MarkCostly()
	}
	byValue := f.Above != nil || f.Below != nil
	switch {
	case byValue && (f.Side != nil || f.Fraction != nil):
		c.Refuse("", "Two ways to filter", "Give either side and fraction, or above and below, but not some of each.")
	case byValue:
		if f.Above != nil && f.Below != nil && *f.Above >= *f.Below {
			c.Refuse("below", "Reversed bounds", "No value is both above %s and below %s.\nSwap them, or use one filter for each tail.",
				phrase.Exact(*f.Above), phrase.Exact(*f.Below))
		}
		out.Rows = 0
	case f.Side == nil:
		c.Refuse("", "Nothing to filter by", `Give side = "bottom" or "top" with a fraction, or a threshold in above or below.`)
	case f.Fraction != nil && (*f.Fraction <= 0 || *f.Fraction > 1):
		c.Refuse("fraction", "Value out of range", "fraction must be above 0 and at most 1, but this is %s. Write 5%% as 0.05.", phrase.Exact(*f.Fraction))
	default:
		if f.Fraction == nil {
			f.Fraction = new(stage.DefaultFraction)
		}
		if f.simulates() {
			c.CheckTailFraction("fraction", *f.Fraction)
		} else if out.Rows > 0 {
			var p *problem.Problem
			out.Rows, p = f.count(out.Rows)
			c.Report(p)
		}
	}
	return out
}

// count returns how many of so many rows the fraction keeps.
func (f *filter) count(rows int) (int, *problem.Problem) {
	kept := int(math.Round(*f.Fraction * float64(rows)))
	if kept < stage.LeastTailRows {
		return kept, problem.New("fraction", "Too few points in the tail",
			"A fraction %s of the %s of %s is %d, and a tail needs at least %d.\n"+
				"Raise the fraction, or filter a larger sample: a fit can be evaluated on %.0f points at no cost in model runs.",
			phrase.Exact(*f.Fraction), phrase.Counted(rows, "point"), f.From.Address(), kept, stage.LeastTailRows, 1000 / *f.Fraction)
	}
	return kept, nil
}

func (f *filter) Run(ctx context.Context, j *stage.Job) (*stage.Content, error) {
	if f.simulates() {
		return f.simulate(ctx, j)
	}
	from := j.Read(f.From)
	y := from.Table.Output(f.Output)
	choose := f.byValue
	if f.Side != nil {
		choose = f.byRank
	}
	rows, tail, p := choose(j, y)
	if p != nil {
		return nil, p
	}
	if len(rows) < stage.AmplyTailRows {
		j.Warn("The tail has only %d points, so its indices are rough. %s", len(rows),
			from.Law.Advice("Filter a larger pool, or widen the tail.", "A larger fraction keeps more."))
	}
	if failures := from.Failures; failures != nil && hotspot.Clustered(failures.Sample()) {
		j.Caveat("This tail of %s is cut from only the runs that worked. The %d of %d that failed lie close together, "+
			"and the true tail may be there. Mend the model, or narrow the inputs' ranges.", f.Output, failures.Failed, failures.Tried)
	}
	kept := from.Table.Pick(rows)
	l := &law.Law{Inputs: from.Law.Inputs, Marginals: from.Law.Marginals, Constraint: from.Law.Constraint, Rows: kept.X, Tail: tail}
	l.Evidence = from.Law.EvidenceOfPart(float64(len(rows))/float64(len(y)), len(y))
	r := tree.Object()
	r.Set("kept", tree.Integer(len(rows)))
	r.Set("of", tree.Integer(len(y)))
	stage.WriteBounds(&r, tail)
	return &stage.Content{
		Summary: stage.Summary{About: fmt.Sprintf("%d of %d points", len(rows), len(y)), Result: tree.ForOutput(f.Output, r)},
		Body:    stage.Body{Table: kept, Law: l},
	}, nil
}

func (f *filter) byRank(j *stage.Job, y []float64) ([]int, *law.Tail, *problem.Problem) {
	count, p := f.count(len(y))
	if p != nil {
		return nil, nil, p
	}
	top := *f.Side == "top"
	rows, threshold, leftOut := rank.Extremes(y, count, top)
	if dataset.IsConstant(y) {
		j.Warn("%s is constant, so it has no tails and the kept points are arbitrary.", f.Output)
	} else if leftOut > count/20 && j.ValueFault(f.Output) == "" {
		j.Warn("%d more points have %s = %.6g, the value at the edge of the tail; the earliest of them were kept. "+
			"Use above or below to keep all or none.", leftOut, f.Output, threshold)
	}
	if top {
		return rows, &law.Tail{Output: f.Output, Above: &threshold, Fraction: *f.Fraction}, nil
	}
	return rows, &law.Tail{Output: f.Output, Below: &threshold, Fraction: *f.Fraction}, nil
}

func (f *filter) byValue(_ *stage.Job, y []float64) ([]int, *law.Tail, *problem.Problem) {
	var rows []int
	for i, v := range y {
		if (f.Above == nil || v > *f.Above) && (f.Below == nil || v < *f.Below) {
			rows = append(rows, i)
		}
	}
	tail := &law.Tail{Output: f.Output, Above: f.Above, Below: f.Below}
	if len(rows) >= stage.LeastTailRows {
		return rows, tail, nil
	}
	attribute, summary := "above", "Too few points in the tail"
	if f.Above == nil {
		attribute = "below"
	}
	if len(rows) == 0 {
		summary = "No point meets the threshold"
	}
	return nil, nil, problem.New(attribute, summary,
		"%d of the %s of %s pass, and a tail needs at least %d. There %s runs from %.6g to %.6g.\n"+
			"Move the threshold, use side and fraction, or filter the fit or formula itself, which reaches far rarer tails.",
		len(rows), phrase.Counted(len(y), "point"), f.From.Address(), stage.LeastTailRows, f.Output, slices.Min(y), slices.Max(y))
}
