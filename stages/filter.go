package stages

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/rank"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A filter stage keeps the points where an output is lowest, highest or within
// a range: Monte Carlo filtering. The kept rows are the law of its table.
type filter struct {
	From     *Stage   `attr:"from,required" oneof:"evaluate,filter,table"`
	Side     *string  `attr:"side" oneof:"bottom,top"`
	Fraction *float64 `attr:"fraction"`
	Above    *float64 `attr:"above"`
	Below    *float64 `attr:"below"`
	Output   string   `attr:"output"`
}

const (
	// Fewer rows than leastTailRows describe no law at all; fewer than
	// amplyTailRows leave its indices with a standard error above about 0.05.
	leastTailRows = 10
	amplyTailRows = 200

	defaultFraction = 0.05
)

func newFilter() config { return &filter{} }

func (f *filter) check(c *checker) shape {
	out := f.From.shape.derived()
	out.dependent = true
	c.needDraws(f.From)
	c.chooseOutput(&f.Output, f.From)
	byValue := f.Above != nil || f.Below != nil
	switch {
	case byValue && (f.Side != nil || f.Fraction != nil):
		c.refuse("", "Two ways to filter", "Give either side and fraction, or above and below, but not some of each.")
	case byValue:
		if f.Above != nil && f.Below != nil && *f.Above >= *f.Below {
			c.refuse("below", "Reversed bounds", "No value is both above %s and below %s.\nSwap them, or use one filter for each tail.",
				exact(*f.Above), exact(*f.Below))
		}
		out.rows = 0
	case f.Side == nil:
		c.refuse("", "Nothing to filter by", `Give side = "bottom" or "top" with a fraction, or a threshold in above or below.`)
	case f.Fraction != nil && (*f.Fraction <= 0 || *f.Fraction > 1):
		c.refuse("fraction", "Value out of range", "fraction must be above 0 and at most 1, but this is %s. Write 5%% as 0.05.", exact(*f.Fraction))
	default:
		if f.Fraction == nil {
			f.Fraction = new(defaultFraction)
		}
		if out.rows > 0 {
			var p *Problem
			out.rows, p = f.count(out.rows)
			c.report(p)
		}
	}
	return out
}

// count returns how many of so many rows the fraction keeps.
func (f *filter) count(rows int) (int, *Problem) {
	kept := int(math.Round(*f.Fraction * float64(rows)))
	if kept < leastTailRows {
		return kept, problem("fraction", "Too few points in the tail",
			"A fraction %s of the %s of %s is %d, and a tail needs at least %d.\n"+
				"Raise the fraction, or filter a larger pool: a fit can be evaluated on %.0f points at no cost in model runs.",
			exact(*f.Fraction), counted(rows, "point"), f.From.address, kept, leastTailRows, 1000 / *f.Fraction)
	}
	return kept, nil
}

func (f *filter) run(_ context.Context, j *job) (*Artifact, error) {
	from := j.read(f.From)
	y := from.Table.output(f.Output)
	choose := f.byValue
	if f.Side != nil {
		choose = f.byRank
	}
	rows, tail, p := choose(j, y)
	if p != nil {
		return nil, p
	}
	if len(rows) < amplyTailRows {
		j.warn("The tail has only %d points, so its indices are rough. Filter a larger pool, or widen the tail.", len(rows))
	}
	kept := from.Table.pick(rows)
	r := tree.Object()
	r.Set("kept", tree.Integer(len(rows)))
	r.Set("of", tree.Integer(len(y)))
	writeBounds(&r, tail)
	return &Artifact{
		summary: Summary{About: fmt.Sprintf("%d of %d points", len(rows), len(y)), Result: tree.ForOutput(f.Output, r)},
		body:    body{Table: kept, Law: &law.Law{Inputs: from.Law.Inputs, Marginals: from.Law.Marginals, Rows: kept.X, Tail: tail}},
	}, nil
}

func (f *filter) byRank(j *job, y []float64) ([]int, *law.Tail, *Problem) {
	count, p := f.count(len(y))
	if p != nil {
		return nil, nil, p
	}
	top := *f.Side == "top"
	rows, threshold, leftOut := rank.Extremes(y, count, top)
	if isFlat(y) {
		j.warn("%s is constant, so it has no tails and the kept points are arbitrary.", f.Output)
	} else if leftOut > count/20 {
		j.warn("%d more points have %s = %.6g, the value at the edge of the tail; the earliest of them were kept. "+
			"Use above or below to keep all or none.", leftOut, f.Output, threshold)
	}
	if top {
		return rows, &law.Tail{Output: f.Output, Above: &threshold, Fraction: *f.Fraction}, nil
	}
	return rows, &law.Tail{Output: f.Output, Below: &threshold, Fraction: *f.Fraction}, nil
}

func (f *filter) byValue(_ *job, y []float64) ([]int, *law.Tail, *Problem) {
	var rows []int
	for i, v := range y {
		if (f.Above == nil || v > *f.Above) && (f.Below == nil || v < *f.Below) {
			rows = append(rows, i)
		}
	}
	tail := &law.Tail{Output: f.Output, Above: f.Above, Below: f.Below}
	if len(rows) >= leastTailRows {
		return rows, tail, nil
	}
	attribute, summary := "above", "Too few points in the tail"
	if f.Above == nil {
		attribute = "below"
	}
	if len(rows) == 0 {
		summary = "No point meets the threshold"
	}
	return nil, nil, problem(attribute, summary,
		"%d of the %s of %s pass, and a tail needs at least %d. There %s runs from %.6g to %.6g.\n"+
			"Move the threshold, filter a larger pool, or use side and fraction.",
		len(rows), counted(len(y), "point"), f.From.address, leastTailRows, f.Output, slices.Min(y), slices.Max(y))
}
