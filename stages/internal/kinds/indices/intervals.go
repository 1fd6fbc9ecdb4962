package indices

import (
	"cmp"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// writeSobolIntervals adds "interval", in the shape of the indices, and warns
// where the intervals leave too much open. remedy is a sentence that says what to change.
func (x *indices) writeSobolIntervals(s *subject, l writer, estimate sensitivity.Shares, doubt sensitivity.Doubt, remedy string) {
	r, d := tree.Object(), len(l.inputs)
	write := func(to *tree.Result, key string, names []string, ofLaw []*anova.Index, statistic func(sensitivity.Shares) []float64) []sensitivity.Estimate {
		estimates := doubt.WithErrors(lawErrorsOf(ofLaw)).Intervals(estimate, statistic)
		_, intervals := l.estimates(names, estimates)
		to.Set(key, intervals)
		return estimates
	}
	writeSets := func(key string, smallest, largest int) {
		sets := l.listed(estimate, smallest, largest)
		write(&r, key, l.keys(sets), s.ofLaw.find(sets), func(shares sensitivity.Shares) []float64 { return shares.Of(sets) })
	}
	write(&r, "first", l.inputs, s.ofLaw.first, func(shares sensitivity.Shares) []float64 { return shares.First(d) })
	totals := write(&r, "total", l.inputs, s.ofLaw.total, func(shares sensitivity.Shares) []float64 { return shares.Total(d) })
	if l.order >= 2 {
		writeSets("second", 2, 2)
	}
	if l.order >= 3 {
		writeSets("higher", 3, l.order)
	}
	if g := x.groups; g.Names != nil {
		groups := tree.Object()
		write(&groups, "first", g.Names, s.ofLaw.groupFirst, func(shares sensitivity.Shares) []float64 { first, _ := g.Members.Sum(shares); return first })
		write(&groups, "total", g.Names, s.ofLaw.groupTotal, func(shares sensitivity.Shares) []float64 { _, total := g.Members.Sum(shares); return total })
		r.Set("groups", groups)
	}
	s.result.Set("interval", r)
	if !l.undefined {
		s.warnOfWideTotals(totals, remedy)
	}
}

// warnOfWideTotals warns where the intervals cannot name the leading input, or are
// too wide to use. Overlap alone is no cause: inputs may truly be tied.
func (s *subject) warnOfWideTotals(totals []sensitivity.Estimate, remedy string) {
	// A rival unsettles the ranking if it may lead by more than notableLead.
	const notableLead = 0.15
	// A tail's intervals are wider by nature, as its law is estimated too.
	tooWide := 0.2
	if s.law.Tail != nil {
		tooWide = 0.25
	}
	byValue := func(a, b sensitivity.Estimate) int { return cmp.Compare(a.Value, b.Value) }
	leader, names := slices.Index(totals, slices.MaxFunc(totals, byValue)), s.law.Inputs
	if leader < 0 {
		return
	}
	first, rival, widest := totals[leader], -1, 0
	for i, e := range totals {
		if i != leader && e.Hi-first.Lo > notableLead && (rival < 0 || e.Hi > totals[rival].Hi) {
			rival = i
		}
		if e.Hi-e.Lo > totals[widest].Hi-totals[widest].Lo {
			widest = i
		}
	}
	if e := totals[widest]; rival >= 0 {
		s.Warn("The intervals cannot settle whether %s (total %.2f to %.2f) or %s (%.2f to %.2f) drives %s most. %s",
			names[leader], first.Lo, first.Hi, names[rival], totals[rival].Lo, totals[rival].Hi, s.output, remedy)
	} else if e.Hi-e.Lo > tooWide {
		s.Warn("The indices of %s are rough: the total of %s may be anywhere from %.2f to %.2f. %s", s.output, names[widest], e.Lo, e.Hi, remedy)
	}
}
