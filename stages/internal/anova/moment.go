package anova

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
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
	// within holds what ofSubsets has found.
	within map[string]float64
}

// Moments takes as many points as so many parts can afford. A law with a density
// gets points far out in its corners, which decide a high moment.
func (r *Region) Moments(ctx context.Context, power, parts int) (m *Moments, err error) {
	const least, most, evaluations = 1 << 12, 1 << 17, 1 << 23
	d := len(r.X)
	n := dataset.RowsWithin(most, least, power*max(parts, 2*d), evaluations)
	m = &Moments{f: r.F, power: power, within: map[string]float64{}}
	if r.Law.Rows != nil {
		// Each row comes equally often, as a high moment rests on the few most extreme.
		m.sample = r.sampleRows(r.X, r.Y, slices.Repeat([]float64{1}, len(r.Y)), max(1, n/len(r.Y))*len(r.Y), power)
	} else {
		unit := design.Even(random.Fixed("moments"), n, (2+power)*d)
		m.middle, m.fresh = r.middle(), slices.Collect(slices.Chunk(unit[2*d:], d))
		if m.x, m.weight, err = r.Law.WidePoints(ctx, unit); err == nil {
			err = r.toMarginals(ctx, m.fresh)
		}
		if err == nil {
			m.y, err = r.F.Eval(ctx, m.x)
		}
		if err != nil {
			return nil, err
		}
	}
	m.Mean, m.SD, _ = spread(m.y, m.weight)
	m.Standardized = m.meanProduct(slices.Repeat([][]float64{m.y}, power))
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
		base, err := m.f.Eval(ctx, m.anchored(z, inputs))
		if err != nil {
			return 0, err
		}
		linalg.Axpy(factors[k], -1, base)
	}
	m.within[key] = m.meanProduct(factors)
	return m.within[key], nil
}
