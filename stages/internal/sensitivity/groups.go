package sensitivity

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// Groups is a partition of the inputs. Each group is in increasing order.
type Groups [][]int

// Sum returns, for each group, the sum of the shares of the sets that lie
// within it, and of those that meet it.
func (g Groups) Sum(shares Shares) (first, total []float64) {
	if len(g) == 0 {
		return nil, nil
	}
	first, total = make([]float64, len(g)), make([]float64, len(g))
	owner := map[int]int{}
	for k, group := range g {
		for _, j := range group {
			owner[j] = k
		}
	}
	var met []int
	for _, share := range shares {
		met = met[:0]
		for _, j := range share.Inputs {
			if k := owner[j]; !slices.Contains(met, k) {
				met = append(met, k)
				total[k] += share.Value
			}
		}
		if len(met) == 1 {
			first[met[0]] += share.Value
		}
	}
	return first, total
}

// Moment is Sum for m, the third or fourth moment of p, whose shares leave out
// the larger sets. With p_U the terms whose inputs all lie in U, the first of a
// group G is the moment of p_G, and its total is that of p less that of p_{not G}.
func (g Groups) Moment(ctx context.Context, p pce.Poly, power int, m Moment) (first, total []float64, err error) {
	first, total = make([]float64, len(g)), make([]float64, len(g))
	if m.SD == 0 {
		return first, total, nil
	}
	alone := m.Shares.First(len(m.Total))
	for k, group := range g {
		if len(group) == 1 {
			first[k], total[k] = alone[group[0]], m.Total[group[0]]
			continue
		}
		within, err := moment(ctx, restricted(p, func(j int) bool { return slices.Contains(group, j) }), power, 1)
		if err != nil {
			return nil, nil, err
		}
		without, err := moment(ctx, restricted(p, func(j int) bool { return !slices.Contains(group, j) }), power, 1)
		if err != nil {
			return nil, nil, err
		}
		first[k] = within.Standardized * math.Pow(within.SD/m.SD, float64(power))
		total[k] = m.Standardized - without.Standardized*math.Pow(without.SD/m.SD, float64(power))
	}
	return first, total, nil
}

// restricted returns the terms of p whose inputs are all kept.
func restricted(p pce.Poly, kept func(input int) bool) pce.Poly {
	q := pce.Poly{Basis: pce.Basis{Families: p.Families}}
	for i, t := range p.Terms {
		if !slices.ContainsFunc(t, func(f pce.Factor) bool { return !kept(f.Input) }) {
			q.Terms, q.Coef = append(q.Terms, t), append(q.Coef, p.Coef[i])
		}
	}
	return q
}
