package sensitivity

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// ErrTooLarge reports that a moment would take unreasonable time or memory.
var ErrTooLarge = errors.New("the polynomial has too many terms, or sets of inputs, to split this moment")

var errOverflow = errors.New("This moment of the fit is beyond 64-bit numbers. Lower the degree, or truncate the long-tailed inputs.")

// A Moment splits E[(p − Mean)^k]/SD^k among sets of inputs. Multiplied out,
// the power is a sum of products of k terms, and each product belongs to the
// union of its terms' inputs (Geraci et al., 2016).
type Moment struct {
	// SD is the standard deviation. Where it is 0, so is all that follows.
	Mean, SD float64
	// Standardized is the skewness, or the kurtosis (3 for a normal law).
	Standardized float64
	// Total is, for each input, the sum over all sets that hold it, of any size.
	Total []float64
	// Shares are those of the sets up to the order asked for. They are not
	// divided by Standardized: the shares of all sets sum to it.
	Shares Shares
}

// MomentDegree returns the degree that an input's family must reach for the
// third or fourth power of a polynomial of inputDegree in it.
func MomentDegree(inputDegree, power int) int { return inputDegree * power / 2 }

// Skewness splits the third moment of p under the product of its families'
// marginals, exactly, as E[p²·p]. A family that ends below MomentDegree is taken
// for that of a discrete law with no further polynomials.
func Skewness(ctx context.Context, p pce.Poly, order int) (Moment, error) {
	return moment(ctx, p, 3, order)
}

// Kurtosis is Skewness for the fourth moment, E[p²·p²].
func Kurtosis(ctx context.Context, p pce.Poly, order int) (Moment, error) {
	return moment(ctx, p, 4, order)
}

func moment(ctx context.Context, p pce.Poly, power, order int) (Moment, error) {
	m := Moment{Mean: p.Mean(), Total: make([]float64, len(p.Families))}
	q, sd := unitVariance(p)
	if m.SD = sd; sd == 0 {
		return m, ctx.Err()
	}
	if tooLarge(q.Basis, power) || power == 4 && tooManySets(q, order) {
		return Moment{}, ErrTooLarge
	}
	tallies, err := newSquare(q, power, order).tallies(ctx)
	if err != nil {
		return Moment{}, err
	}
	m.gather(tallies)
	if math.IsNaN(m.Standardized) || math.IsInf(m.Standardized, 0) {
		return Moment{}, errOverflow
	}
	return m, nil
}

// unitVariance returns the terms of (p − mean)/sd that are not zero.
func unitVariance(p pce.Poly) (q pce.Poly, sd float64) {
	scaled, scale := p.Standardized()
	norm := math.Sqrt(scaled.Variance())
	q.Families = p.Families
	for i, c := range scaled.Coef {
		if c != 0 {
			q.Terms, q.Coef = append(q.Terms, p.Terms[i]), append(q.Coef, c/norm)
		}
	}
	return q, scale * norm
}

// tallies walks the whole square. A fixed number of lanes, added up in order,
// keeps the bits the same on any number of cores.
func (s *square) tallies(ctx context.Context) ([]*tally, error) {
	const lanes = 16
	first := s.newWalker(ctx)
	top := first.step([]pair{{a: s.root, b: s.root, shared: first.none, weight: 1}}, s.root)
	tallies := make([]*tally, 1+lanes)
	tallies[0] = first.tally
	err := parallel.For(ctx, lanes, func(lane int) {
		w := s.newWalker(ctx)
		for i := lane; i < len(top.used); i += lanes {
			slot := top.used[i]
			w.descend(slot, w.adopt(top.pairs[slot]), s.root)
		}
		tallies[1+lane] = w.tally
	})
	if err == nil && s.budget.spent() {
		err = ErrTooLarge
	}
	return tallies, err
}

func (m *Moment) gather(tallies []*tally) {
	var all Shares
	for _, t := range tallies {
		m.Standardized += t.sum
		for j, v := range t.total {
			m.Total[j] += v
		}
		all = append(all, t.shares...)
	}
	slices.SortStableFunc(all, func(a, b Share) int { return compareSets(a.Inputs, b.Inputs) })
	for _, share := range all {
		if last := len(m.Shares) - 1; last >= 0 && slices.Equal(m.Shares[last].Inputs, share.Inputs) {
			m.Shares[last].Value += share.Value
		} else {
			m.Shares = append(m.Shares, share)
		}
	}
}
