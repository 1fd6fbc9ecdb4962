package indices

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/givendata"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
)

func (x *indices) regression(ctx context.Context, s *subject) error {
	const mostTerms = 2000
	inputs, y, err := x.givenRows(s)
	if err != nil {
		return err
	}
	if terms := givendata.Terms(inputs); terms > mostTerms {
		return problem.New("from", "Too many labels", "With one for each label, this regression has %d terms, and the limit is %d.\nMerge labels, or leave out inputs.", terms, mostTerms)
	}
	linear, err := givendata.Regress(ctx, inputs, y)
	if err != nil {
		return err
	}
	ranked, err := givendata.RegressRanks(ctx, inputs, y)
	if err != nil {
		return err
	}
	pValues := field(ranked.Inputs, func(c givendata.Coefficient) float64 { return c.PValue })
	prcc := field(ranked.Inputs, func(c givendata.Coefficient) givendata.Estimate { return c.Partial })
	w := s.layoutOfRows(y, pValues)
	s.result.Set("r2", w.value(linear.R2))
	s.result.Set("rank_r2", w.value(ranked.R2))
	s.writeEstimates(w, "src", field(linear.Inputs, func(c givendata.Coefficient) givendata.Estimate { return c.Standardised }))
	s.writeEstimates(w, "prcc", prcc)
	s.writeEstimates(w, "abs_prcc", field(prcc, func(e givendata.Estimate) givendata.Estimate {
		return givendata.Estimate{Value: math.Abs(e.Value), Lo: max(0, e.Lo, -e.Hi), Hi: max(e.Hi, -e.Lo)}
	}))
	s.result.Set("p_value", w.each(pValues))
	if !w.undefined {
		s.warnOfPoorRegression(linear.Adjusted, ranked.Adjusted)
		s.warnOfCollinearity(inputs, linear, ranked)
	}
	return nil
}

func (s *subject) warnOfPoorRegression(linear, ranked float64) {
	const enough = 0.7
	switch linear, ranked = max(0, linear), max(0, ranked); {
	case linear < enough && ranked < enough:
		s.Warn("The regression explains little of %s (adjusted R² %.2f, and %.2f on ranks), so an input with a small SRC and PRCC may still matter. "+
			`Use method = "delta", or take the indices from a fit.`, s.output, linear, ranked)
	case linear < enough:
		s.Warn("%s is far from linear (adjusted R² %.2f), so its SRCs mislead. Go by the PRCCs: on ranks it is %.2f.", s.output, linear, ranked)
	case ranked < enough:
		s.Warn("The regression on ranks explains little of %s (adjusted R² %.2f), so its PRCCs mislead. Go by the SRCs: on values it is %.2f.", s.output, ranked, linear)
	}
}

func (s *subject) warnOfCollinearity(inputs []givendata.Input, linear, ranked givendata.Regression) {
	const inflated = 10
	var exactly, nearly []string
	for j, input := range inputs {
		switch inflation := max(linear.Inputs[j].Inflation, ranked.Inputs[j].Inflation); {
		case slices.Min(input.Values) == slices.Max(input.Values):
		case math.IsNaN(inflation):
			exactly = append(exactly, s.law.Inputs[j])
		case inflation > inflated && !input.Labelled: // An input's labels inflate each other.
			nearly = append(nearly, s.law.Inputs[j])
		}
	}
	if exactly != nil {
		s.Warn("The values or ranks of %s follow from other inputs, so a regression cannot tell their effects apart and leaves them undefined. Leave one of them out.", phrase.Series(exactly, "and"))
	}
	if nearly != nil {
		s.Warn("Other inputs explain over 90%% of %s, so an SRC may be inflated and a PRCC small though the input matters. Leave one of them out.", phrase.Series(nearly, "and"))
	}
}
