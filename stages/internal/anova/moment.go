package anova

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// Moments estimates the parts of a function's third or fourth moment. The part of all
// the subsets of U is E[(f_U − E f_U)^power], in standard deviations of f.
//
// A power of an average is the mean of a product over as many independent draws.
type Moments struct {
	sample
	f     Function
	power int
	// Mean and SD are those of f, and Standardized its skewness or kurtosis.
	Mean, SD, Standardized float64
	// base holds f at each draw of fresh points, and within what Within has found.
	base   [][]float64
	within map[string]float64
}

// NewMoments takes as many points as so many parts can afford. A law with a density
// gets points far out in its corners, which decide a high moment.
func NewMoments(ctx context.Context, f Function, l *law.Law, power, parts int) (m *Moments, err error) {
	const least, most, evaluations = 1 << 12, 1 << 17, 1 << 23
	n, d, draws := most, len(l.Inputs), random.Fixed("moments")
	for n > least && n*power*max(parts, 2*d) > evaluations {
		n /= 2
	}
	m = &Moments{f: f, power: power, within: map[string]float64{}}
	if l.Rows != nil {
		rows := make([]int, max(1, n/len(l.Rows[0]))*len(l.Rows[0]))
		for i := range rows {
			rows[i] = i % len(l.Rows[0])
		}
		m.x, m.weight = dataset.PickRows(l.Rows, rows), slices.Repeat([]float64{1}, len(rows))
	} else if m.x, m.weight, err = l.WidePoints(ctx, draws, n); err != nil {
		return nil, err
	}
	if m.y, err = f.Eval(ctx, m.x); err != nil {
		return nil, err
	}
	m.Mean, m.SD, _ = spread(m.y, m.weight)
	m.Standardized = m.meanProduct(slices.Repeat([][]float64{m.y}, power))
	// The first half of the points are plain draws, so shuffling each input gives the product of the marginals.
	plain := len(m.y)
	if l.Rows == nil {
		plain /= 2
	}
	for k := range power {
		z := make([][]float64, d)
		for j := range z {
			rows := draws.Sub(-1-k).Sub(j).Choose(len(m.y), len(m.y))
			for i := range rows {
				rows[i] %= plain
			}
			z[j] = dataset.Pick(m.x[j], rows)
		}
		y, err := f.Eval(ctx, z)
		if err != nil {
			return nil, err
		}
		m.fresh, m.base = append(m.fresh, z), append(m.base, y)
	}
	return m, nil
}

// meanProduct returns the mean product of some columns, each in standard deviations of f from its own mean.
func (m *Moments) meanProduct(columns [][]float64) float64 {
	product := slices.Clone(m.weight)
	for _, column := range columns {
		mean, _, _ := spread(column, m.weight)
		for i, v := range column {
			product[i] *= (v - mean) / m.SD
		}
	}
	return linalg.Sum(product) / linalg.Sum(m.weight)
}

// Of returns the standardised moment of another function, on the same points.
func (m *Moments) Of(ctx context.Context, f Function) (float64, error) {
	y, err := f.Eval(ctx, m.x)
	_, _, centred := spread(y, m.weight)
	return stat.Moment(float64(m.power), centred, m.weight), err
}

// Part returns an index's part of the standardised moment.
func (m *Moments) Part(ctx context.Context, kind Kind, inputs []int) (part float64, err error) {
	switch kind {
	case First:
		return m.ofSubsets(ctx, inputs)
	case Joint:
		for sign, subset := range subsets(inputs) {
			v, err := m.ofSubsets(ctx, subset)
			if part += sign * v; err != nil {
				return 0, err
			}
		}
		return part, nil
	}
	factors := make([][]float64, m.power)
	for k, z := range m.fresh {
		if factors[k], err = m.f.Eval(ctx, mixed(m.x, z, inputs)); err != nil {
			return 0, err
		}
	}
	return m.Standardized - m.meanProduct(factors), nil
}

func (m *Moments) ofSubsets(ctx context.Context, inputs []int) (part float64, err error) {
	key := fmt.Sprint(inputs)
	if part, ok := m.within[key]; ok || len(inputs) == 0 {
		return part, nil
	}
	factors := make([][]float64, m.power)
	for k, z := range m.fresh {
		if factors[k], err = m.f.Eval(ctx, mixed(z, m.x, inputs)); err != nil {
			return 0, err
		}
		linalg.Axpy(factors[k], -1, m.base[k])
	}
	m.within[key] = m.meanProduct(factors)
	return m.within[key], nil
}
