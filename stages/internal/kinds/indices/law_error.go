package indices

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/reliability"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
)

// notableLawError is the standard error at which the law alone makes an interval about 0.1 wide.
const notableLawError = 0.025

// lawErrors returns a polynomial's indices with the errors that a law estimated from a table leaves in them.
func (x *indices) lawErrors(ctx context.Context, s *subject, shares sensitivity.Shares) (q request, err error) {
	if s.law.Evidence == nil {
		return q, nil
	}
	q = x.request(len(s.law.Inputs))
	x.fill(&q, shares)
	q.sets = notable(slices.DeleteFunc(q.sets, func(i *anova.Index) bool { return len(i.Inputs) > x.Order }))
	return q, anova.AddLawErrors(ctx, s.from.Fit(s.output), s.law, append(q.main(), q.sets...))
}

// notable returns the indices of sets that are large enough for the law's error to show in them.
func notable(sets []*anova.Index) []*anova.Index {
	const least = 0.002
	return slices.DeleteFunc(slices.Clone(sets), func(i *anova.Index) bool { return math.Abs(i.Value) < least })
}

// find returns the index of each set, or an empty one where the request has none.
func (q request) find(sets [][]int) (found []*anova.Index) {
	for _, set := range sets {
		index := &anova.Index{}
		if at := slices.IndexFunc(q.sets, func(i *anova.Index) bool { return slices.Equal(i.Inputs, set) }); at >= 0 {
			index = q.sets[at]
		}
		found = append(found, index)
	}
	return found
}

func lawErrorsOf(indices []*anova.Index) (errs []float64) {
	for _, i := range indices {
		errs = append(errs, i.LawError)
	}
	return errs
}

// addTargetLawErrors takes each target index for a proportion among the rows that tell of the event.
// Those are the rows inside it. A density also learns from the others: n rows are worth n/(1 + Σχ²),
// where χ² = First·(1 − p)/p is how far an input's law inside the event is from its own.
func addTargetLawErrors(whole *law.Law, cause reliability.Cause) {
	p := cause.Probability
	if whole.Evidence == nil || !(p > 0 && p < 1) {
		return
	}
	rarer := min(p, 1-p)
	rows := whole.Evidence.Count() * rarer
	if !whole.IsTableRows() {
		rows = max(rows, whole.Evidence.Count()/(1+linalg.Sum(values(cause.First))*(1-rarer)/rarer))
	}
	for _, index := range slices.Concat(cause.First, cause.Total) {
		share := min(max(index.Value, 0), 1)
		index.LawError = math.Sqrt(share * (1 - share) / (rows + 1))
	}
}

// tableRemedy says what would narrow the intervals of a table's indices, by whether the law or the fit limits them.
func (s *subject) tableRemedy(ofLaw bool) string {
	rows := s.law.Evidence.Rows
	switch {
	case s.law.Tail != nil:
		return "Few of the table's rows lie in this tail. Take a larger fraction, or quote the intervals."
	case ofLaw:
		return fmt.Sprintf("%d rows say little of the inputs' distributions. Declare those in input blocks if you know them, or quote the intervals.", rows)
	}
	return law.PoorFitOfTable
}

// allowForUnseenRange widens the sampled indices of a tail of a table's density. That ends where the rows do,
// and about one row's worth of the true law lies beyond, which may all be in the tail. A polynomial's
// intervals in a tail are wide enough without it.
func allowForUnseenRange(l *law.Law, indices []*anova.Index) {
	if l.TableDensity() == nil || l.Tail == nil {
		return
	}
	unseen := 1 / (1 + l.Evidence.Count())
	for _, index := range indices {
		index.LawError = math.Hypot(index.LawError, unseen*math.Sqrt(math.Abs(index.Value)))
	}
}
