package indices

import (
	"cmp"
	"context"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/reliability"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

func (x *indices) checkTarget(c *stage.Checker) {
	if x.Over == nil || x.Over.Kind() != "filter" {
		c.Refuse("over", "No event", `method = "target" needs a filter in over, whose tail is the event. Add one, such as filter "fails" { from = %s, above = 130 }.`, x.From.Address())
		return
	}
	c.NeedOutput("over", x.From, stage.ShapeOf(x.Over).TailOf)
	x.findPool(c)
	switch simulated := x.Over.Upstream(); {
	case x.source != nil:
	case len(simulated) > 0:
		x.source = simulated[0]
		c.DependOn(x.source)
	case stage.ShapeOf(x.From).LawFrom != nil:
		c.Refuse("over", "Different distributions", "%s is a tail of the declared inputs, but %s has another distribution. Filter %[2]s itself.", x.Over.Address(), x.From.Address())
	}
}

// wholeLaw returns that of all the cases from which the filter's tail was cut.
func (x *indices) wholeLaw(s *subject) *law.Law {
	return s.Read(cmp.Or(x.source, x.From)).Law
}

// target says what puts a case in the filter's tail.
func (x *indices) target(ctx context.Context, s *subject) error {
	whole := x.wholeLaw(s)
	a, err := reliability.Assess(s.from.Fit(s.output), whole, s.Random("target"))
	if err != nil {
		return err
	}
	const quickSize = 1 << 15
	if s.isHurried() {
		a.Simulator = a.Of(a.F, quickSize)
	}
	cause, err := a.Explain(ctx, reliability.EventOf(s.law.Tail))
	if err != nil {
		return err
	}
	w := writer{inputs: s.law.Inputs, undefined: cause.Directions == nil || s.withheld}
	s.result.Set("probability", tree.Number(cause.Probability))
	if w.undefined {
		blank := make([]*anova.Index, len(w.inputs))
		for j := range blank {
			blank[j] = &anova.Index{}
		}
		cause = reliability.Cause{First: blank, Total: blank, Directions: make([]float64, len(blank))}
	}
	addTargetLawErrors(whole, cause)
	intervals := tree.Object()
	for k, key := range []string{"first", "total"} {
		var found []sensitivity.Estimate
		for _, index := range [][]*anova.Index{cause.First, cause.Total}[k] {
			found = append(found, runCheck{}.interval(index))
		}
		values, ends := w.estimates(w.inputs, found)
		s.result.Set(key, values)
		intervals.Set(key, ends)
	}
	s.result.Set("direction", w.each(cause.Directions))
	var point tree.Result
	if cause.MostLikely != nil {
		point = tree.Object()
		for j, v := range cause.MostLikely {
			point.Set(w.inputs[j], inputValue(whole, j, v))
		}
	}
	s.result.Set("most_likely", point)
	s.result.Set("rule", describeRule(whole, cause.Rule))
	s.result.Set("interval", intervals)
	return nil
}

func inputValue(l *law.Law, input int, v float64) tree.Result {
	if l.Labelled(input) {
		return tree.Text(l.Marginals[input].Labels[int(v)])
	}
	return tree.Number(v)
}

func describeRule(l *law.Law, rule reliability.Rule) (r tree.Result) {
	if rule.Conditions == nil {
		return r
	}
	var texts []string
	bounds := []tree.Result{tree.Object(), tree.Object(), tree.Object()}
	for _, c := range rule.Conditions {
		name := l.Inputs[c.Input]
		bounds[1+c.Sign].Set(name, inputValue(l, c.Input, c.Value))
		if c.Sign == 0 {
			texts = append(texts, dataset.DescribeValue(l, c.Input, c.Value))
		} else {
			texts = append(texts, name+" "+string("< >"[1+c.Sign])+" "+phrase.Exact(c.Value))
		}
	}
	r = tree.Object()
	r.Set("text", tree.Text(strings.Join(texts, " and ")))
	r.Set("coverage", tree.Number(rule.Coverage))
	r.Set("precision", tree.Number(rule.Precision))
	r.Set("above", bounds[2])
	r.Set("below", bounds[0])
	r.Set("equal", bounds[1])
	return r
}
