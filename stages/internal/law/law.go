// Package law describes the joint distribution that a table of points stands
// for, and draws points and builds orthonormal families from it.
package law

import (
	"context"
	"fmt"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/density"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A Law is either marginals joined by a Gaussian copula, or a set of equally
// likely rows.
type Law struct {
	// Inputs names the inputs, in the order of all columns.
	Inputs []string `json:"inputs"`
	// Marginals are the inputs' own laws. Where Rows is set they are those that
	// the rows were drawn from, and only tell each input's support.
	Marginals []dist.Spec `json:"marginals"`
	// Copula is the d×d correlation matrix of the inputs' normal scores, or nil
	// for independent inputs.
	Copula []float64 `json:"copula,omitempty"`
	// Constraint, where set, cuts the law of the Marginals and the Copula. Rows only pass it on.
	Constraint *Constraint `json:"constraint,omitempty"`
	// Rows, where set, is the law itself, as a column per input.
	Rows [][]float64 `json:"-"`
	// Sampled is how many rows the marginals and the copula were estimated from, if any.
	Sampled int `json:"sampled,omitempty"`
	// Even is set where those rows were quasi-random.
	Even bool `json:"even,omitempty"`
	// Witnesses are some of those rows, for a later fit to tell whether they lie in the Tail.
	Witnesses [][]float64 `json:"-"`
	// Evidence is set for a law that was estimated from a table, or is a part of one.
	Evidence *Evidence `json:"evidence,omitempty"`
	// Smooth is set where a table's law keeps closer to its rows than a density can. It is that density, for what needs new points.
	Smooth *Law `json:"smooth,omitempty"`
	// Tail is the range of an output that the law is meant to cover, if any.
	Tail *Tail `json:"tail,omitempty"`
}

// A Tail is a range of one output, ends included. A nil end is open.
type Tail struct {
	Output string   `json:"output"`
	Above  *float64 `json:"above,omitempty"`
	Below  *float64 `json:"below,omitempty"`
	// Fraction is the share of its pool that a tail by rank was asked to keep.
	Fraction float64 `json:"fraction,omitempty"`
}

// Distance returns how far a value of the output lies outside the tail.
func (t *Tail) Distance(v float64) float64 {
	switch {
	case t.Above != nil && !(v >= *t.Above):
		return *t.Above - v
	case t.Below != nil && !(v <= *t.Below):
		return v - *t.Below
	}
	return 0
}

// Depth returns how far a value of the output lies inside the tail, which is negative outside.
func (t *Tail) Depth(v float64) float64 {
	d := math.Inf(1)
	if t.Above != nil {
		d = v - *t.Above
	}
	if t.Below != nil {
		d = min(d, *t.Below-v)
	}
	return d
}

// Rows returns the places of those of the output's values that lie in the tail.
func (t *Tail) Rows(y []float64) (rows []int) {
	for i, v := range y {
		if t.Distance(v) == 0 {
			rows = append(rows, i)
		}
	}
	return rows
}

// Indicator returns 1 for each of the output's values that lies in the tail, and else 0.
func (t *Tail) Indicator(y []float64) []float64 {
	inside := make([]float64, len(y))
	for i, v := range y {
		if t.Distance(v) == 0 {
			inside[i] = 1
		}
	}
	return inside
}

// Share returns the share of the output's values that lie in the tail.
func (t *Tail) Share(y []float64) float64 { return float64(len(t.Rows(y))) / float64(len(y)) }

// Side returns "bottom", "top", or "band" for a range with two ends.
func (t *Tail) Side() string {
	switch {
	case t.Above == nil:
		return "bottom"
	case t.Below == nil:
		return "top"
	}
	return "band"
}

// Independent reports whether the law is the product of its marginals.
func (l *Law) Independent() bool { return l.Copula == nil && l.Rows == nil && l.Constraint == nil }

// Form returns "independent", "copula", "constrained", or "exact" for a law that is its rows.
func (l *Law) Form() string {
	switch {
	case l.Rows != nil:
		return "exact"
	case l.Constraint != nil && l.Sampled == 0:
		return "constrained"
	case l.Copula != nil:
		return "copula"
	}
	return "independent"
}

// Dists returns the Marginals ready for use. They are those before any Constraint.
func (l *Law) Dists() ([]dist.Dist, error) {
	dists := make([]dist.Dist, len(l.Marginals))
	for j, spec := range l.Marginals {
		var err error
		if dists[j], err = dist.New(spec); err != nil {
			return nil, fmt.Errorf("input %s: %w", l.Inputs[j], err)
		}
	}
	return dists, nil
}

// Transform turns independent uniform columns into points of the law, in place.
// The law must not be one of Rows.
func (l *Law) Transform(ctx context.Context, unit [][]float64) error {
	if l.Constraint == nil || len(unit[0]) == 0 {
		return l.transformUncut(ctx, unit)
	}
	// The first value stands for the columns' stream, so that seeds stay independent.
	draws := random.New(int64(math.Float64bits(unit[0][0])), 0, "constraint")
	if err := l.transformUncut(ctx, unit); err != nil {
		return err
	}
	return l.cut(ctx, unit, draws)
}

func (l *Law) transformUncut(ctx context.Context, unit [][]float64) error {
	dists, err := l.Dists()
	if err != nil {
		return err
	}
	if l.Copula != nil {
		if err := density.Correlate(unit, l.Copula); err != nil {
			return err
		}
	}
	return parallel.For(ctx, len(unit), func(j int) {
		d := dists[j]
		for i, p := range unit[j] {
			unit[j][i] = d.Quantile(p)
		}
	})
}

// Families returns, for each input, the polynomials up to degree that are
// orthonormal for its marginal. An unordered input gets all that it has.
func (l *Law) Families(degree int) ([]orthopoly.Family, error) {
	families := make([]orthopoly.Family, len(l.Inputs))
	for j, name := range l.Inputs {
		own, err := l.familyDegree(j, degree)
		if err != nil {
			return nil, err
		}
		if families[j], err = l.family(j, own); err != nil {
			return nil, fmt.Errorf("input %s: %w", name, err)
		}
		families[j].Unordered = l.unordered(j)
	}
	return families, nil
}

func (l *Law) family(j, degree int) (orthopoly.Family, error) {
	if l.Rows != nil {
		return orthopoly.FromPoints(l.Rows[j], nil, degree), nil
	}
	if values, err := l.CutValues(j); err != nil {
		return orthopoly.Family{}, err
	} else if values != nil {
		return orthopoly.FromPoints(values, nil, degree), nil
	}
	d, err := dist.New(l.Marginals[j])
	if err != nil {
		return orthopoly.Family{}, err
	}
	return orthopoly.For(d, degree)
}

// Basis is Families for a stage: its error is a problem of the given attribute.
func (l *Law) Basis(attribute string, degree int) ([]orthopoly.Family, error) {
	families, err := l.Families(degree)
	if err != nil {
		return nil, problem.New(attribute, "No basis of this degree", "%v", err)
	}
	return families, nil
}

// Standardization returns each input's mean and standard deviation.
func (l *Law) Standardization() (shift, scale []float64, err error) {
	families, err := l.Families(1)
	for _, f := range families {
		shift, scale = append(shift, f.Shift), append(scale, f.Scale)
	}
	return shift, scale, err
}

// IntegrationPoints is how many quasi-random points stand for a law: enough for
// indices good to about 0.001.
const IntegrationPoints = 1 << 15

// Points returns equally likely points of the law: its own rows, or count draws.
func (l *Law) Points(ctx context.Context, count int) ([][]float64, error) {
	if l.Rows != nil {
		return l.Rows, nil
	}
	points := design.Sobol(random.Fixed("integration"), count, len(l.Inputs))
	return points, l.Transform(ctx, points)
}
