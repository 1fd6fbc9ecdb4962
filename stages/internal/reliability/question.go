package reliability

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
)

// A Question asks for the probability of an Event or, where Level is set, for that quantile.
type Question struct {
	Event
	Level float64
}

// An Answer keeps the sample that it was read from, for WhatIf.
type Answer struct {
	Estimate
	// asked is the question about the rarer side of the limit.
	asked  Question
	sample *Sample
}

// side returns which tail a quantile cuts off, and its probability.
func (q Question) side() (top bool, fraction float64) { return q.Level > 0.5, min(q.Level, 1-q.Level) }

// sample returns one that is dense where the question needs it, and the question as it is best put.
func (s *Simulator) sample(ctx context.Context, q Question) (sample *Sample, asked Question, err error) {
	if top, fraction := q.side(); q.Level > 0 {
		sample, err = s.FocusOnTail(ctx, fraction, top)
	} else {
		sample, q.Event, err = s.FocusOnRarerSide(ctx, q.Event)
	}
	return sample, q, err
}

// read returns a sample's answer, and the relative standard error of the probability behind it.
func (q Question) read(s *Sample) (value, relative float64) {
	if top, fraction := q.side(); q.Level > 0 {
		value = s.Quantiles(top, fraction)[0]
		_, se := s.Probability(Beyond(value, top))
		return value, se / fraction
	}
	p, se := s.Probability(q.Event)
	return p, se / p
}

// told turns the probability of the rarer side into that which was asked for. A simulation
// tells nothing below Rarest from 0.
func (q Question) told(p float64) float64 {
	if p < Rarest {
		p = 0
	}
	if q.Outside {
		return 1 - min(p, 1)
	}
	return min(p, 1)
}

// Answer returns a probability or a quantile.
func (a Assessment) Answer(ctx context.Context, q Question) (answer Answer, err error) {
	if answer.sample, answer.asked, err = a.sample(ctx, q); err != nil {
		return answer, err
	}
	if q.Level > 0 {
		answer.Estimate, err = a.quantile(ctx, answer.sample, q)
		return answer, err
	}
	e, err := a.probability(ctx, answer.sample, answer.asked.Event)
	q = answer.asked
	answer.Estimate = Estimate{Value: q.told(e.Value), Lo: min(q.told(e.Lo), q.told(e.Hi)), Hi: max(q.told(e.Lo), q.told(e.Hi))}
	return answer, err
}

// probability takes the fit's errors on the scale of the odds, as they scale a small probability.
func (a Assessment) probability(ctx context.Context, sample *Sample, e Event) (Estimate, error) {
	const mostFactor = 20 // by which a rival that lacks the event counts as lower
	p, se := sample.Probability(e)
	counted, rows := Estimate{Value: p, Lo: p, Hi: p}, a.lawRows()
	if a.Law.Rows != nil && a.Law.TableDensity() == nil {
		counted, se = binomial(math.Round(p*rows), rows), 0
	} else if !math.IsInf(rows, 1) {
		counted = binomial(p*rows, rows)
	}
	shift := a.shift(func(y float64) float64 { return math.Abs(e.Depth(y)) })
	wider, _ := sample.Probability(e.moved(anova.Student * shift))
	narrower, _ := sample.Probability(e.moved(-anova.Student * shift))
	around := e.nearestEnd(sample)
	if p < Rarest || p == 1 {
		errs, err := a.gaps(ctx, sample, around, func(s *Sample) []float64 { p, _ := s.Probability(e); return []float64{p} })
		if err != nil {
			return counted, err
		}
		counted.Lo, counted.Hi = max(0, min(counted.Lo, narrower)-anova.Student*errs[0]), max(Rarest, counted.Hi, wider, p+anova.Student*errs[0])
		return counted, nil
	}
	odds := func(v float64) float64 {
		return math.Log(max(v, p/mostFactor) / max(1-v, (1-p)/mostFactor))
	}
	errs, err := a.gaps(ctx, sample, around, func(s *Sample) []float64 { p, _ := s.Probability(e); return []float64{odds(p)} })
	if err != nil {
		return counted, err
	}
	end := func(sign, ofCount, ofShift float64) float64 {
		width := math.Hypot(math.Log(ofCount/(1-ofCount))-odds(p), odds(ofShift)-odds(p))
		return 1 / (1 + math.Exp(-odds(p)-sign*math.Hypot(width, anova.Student*math.Hypot(errs[0], se/p/(1-p)))))
	}
	return Estimate{Value: p, Lo: end(-1, counted.Lo, narrower), Hi: end(1, counted.Hi, wider)}, nil
}

// binomial returns the interval of Clopper and Pearson.
func binomial(hits, n float64) Estimate {
	e := Estimate{Value: hits / n, Hi: 1}
	if hits > 0 {
		e.Lo = mathext.InvRegIncBeta(hits, n-hits+1, 0.025)
	}
	if hits < n {
		e.Hi = mathext.InvRegIncBeta(hits+1, n-hits, 0.975)
	}
	return e
}

func (a Assessment) quantile(ctx context.Context, sample *Sample, q Question) (e Estimate, err error) {
	top, fraction := q.side()
	if a.Law.Rows != nil {
		e = orderStatistics(sample.Y, q.Level)
	}
	if a.Law.TableDensity() != nil {
		e = a.quantileOfEstimate(sample, q)
	} else if a.Law.Rows == nil {
		_, relative := q.read(sample)
		half := anova.Student * math.Hypot(relative, math.Sqrt((1-fraction)/fraction/a.lawRows()))
		found := sample.Quantiles(top, fraction*math.Exp(-half), fraction, fraction*math.Exp(half))
		e = Estimate{Value: found[1], Lo: slices.Min(found), Hi: slices.Max(found)}
	}
	errs, err := a.gaps(ctx, sample, e.Value, func(s *Sample) []float64 { return s.Quantiles(top, fraction) })
	if err != nil {
		return e, err
	}
	return widened(e, math.Hypot(errs[0], a.shift(func(y float64) float64 { return math.Abs(y - e.Value) }))), nil
}

// quantileOfEstimate returns a quantile under a density from a table, between those at the levels that
// so many rows cannot tell from it. The density ends about where the rows do, and the truth need not,
// so the outer end is at least as far from the value as the inner one.
func (a Assessment) quantileOfEstimate(sample *Sample, q Question) Estimate {
	top, fraction := q.side()
	levels := binomial(fraction*a.lawRows(), a.lawRows())
	found := sample.Quantiles(top, fraction, levels.Hi, max(levels.Lo, fraction/100))
	value, inner := found[0], found[1]
	ends := []float64{inner, found[2], 2*value - inner}
	return Estimate{Value: value, Lo: slices.Min(ends), Hi: slices.Max(ends)}
}

// orderStatistics returns a quantile of independent draws, interpolated as NumPy and R do by
// default, between the two of them that hold the true one whatever the distribution.
func orderStatistics(y []float64, level float64) Estimate {
	sorted, n := slices.Sorted(slices.Values(y)), len(y)
	whole, part := math.Modf(level * float64(n-1))
	e := Estimate{Value: sorted[int(whole)] + part*(sorted[min(int(whole)+1, n-1)]-sorted[int(whole)]), Lo: math.Inf(-1), Hi: math.Inf(1)}
	// The number of draws below the quantile is binomial.
	below := distuv.Binomial{N: float64(n), P: level}
	if lo := sort.Search(n, func(k int) bool { return below.CDF(float64(k)) > 0.025 }); lo > 0 {
		e.Lo = min(e.Value, sorted[lo-1])
	}
	if hi := sort.Search(n, func(k int) bool { return below.CDF(float64(k)) >= 0.975 }); hi < n {
		e.Hi = max(e.Value, sorted[hi])
	}
	return e
}
