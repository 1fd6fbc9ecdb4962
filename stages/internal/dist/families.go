package dist

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Signature is the name of a family and of its parameters, as users write them.
type Signature struct {
	Name   string
	Params []string
}

// family is a row of the table below. Its build gets the right count of finite
// parameters; it is nil where the parameters are not plain numbers.
type family struct {
	name, params string
	build        func(p []float64) (law, error)
}

var families = []family{
	{"uniform", "lo, hi", newUniform},
	{"normal", "mean, sd", newNormal},
	{"lognormal", "mu, sigma", newLognormal},
	{"loguniform", "lo, hi", newLoguniform},
	{"triangular", "lo, mode, hi", newTriangular},
	{"beta", "a, b, lo, hi", newBeta},
	{"gamma", "shape, scale", newGamma},
	{"weibull", "shape, scale", newWeibull},
	{"gumbel", "loc, scale", newGumbel},
	{"exponential", "rate", newExponential},
	{"truncated", "dist, lo, hi", nil},
	{"discrete", "values, weights", nil},
	{"integer", "lo, hi", newInteger},
	{"histogram", "edges, weights", nil},
	{"empirical", "values", nil},
	{"shifted", "dist, by", nil},
}

func (f family) signature() Signature { return Signature{f.name, strings.Split(f.params, ", ")} }

// Families lists the families that a study file may use.
func Families() []Signature {
	all := make([]Signature, len(families))
	for i, f := range families {
		all[i] = f.signature()
	}
	return all
}

// build makes the law. The errors of the constructors are predicates, and build supplies their subject.
func build(s Spec) (l law, err error) {
	switch s.Family {
	case "discrete":
		l, err = newDiscrete(s.Values, s.Weights)
	case "tabulated":
		l, err = newTabulated(s.Values, s.Weights, s.Log)
		if s.Whole {
			l = rounded{l}
		}
	case "histogram":
		l, err = newHistogram(s.Values, s.Weights)
	case "empirical":
		if s, err = empirical(s.Values); err != nil {
			return nil, err
		}
		return build(s)
	case "shifted":
		if s.Of == nil || len(s.Params) != 1 {
			return nil, fmt.Errorf("%s needs a distribution and a number. Write shifted(dist, by).", s.label())
		}
		if s.Of.Labels != nil {
			return nil, errors.New("Labels are not numbers, so they cannot be shifted. Use discrete(...) as it is.")
		}
		if l, err = build(*s.Of); err != nil {
			return nil, err
		}
		l, err = shift(l, s.Params[0])
	case "truncated":
		lo, hi, ok := s.bounds()
		if s.Of == nil || !ok {
			return nil, fmt.Errorf("%s needs a distribution and two bounds. Write truncated(dist, lo, hi).", s.label())
		}
		if s.Of.Labels != nil {
			return nil, errors.New("Labels have no order, so they cannot be truncated. Leave the unwanted ones out of discrete(...).")
		}
		if l, err = build(*s.Of); err != nil {
			return nil, err
		}
		if err = errInfiniteBound; allFinite(s.Params) {
			l, err = truncate(l, lo, hi)
		}
	default:
		i := slices.IndexFunc(families, func(f family) bool { return f.name == s.Family })
		if i < 0 {
			return nil, unknownFamily(s.Family)
		}
		l, err = families[i].with(s.Params)
	}
	if err != nil {
		return nil, fmt.Errorf("%s %w", s.label(), err)
	}
	return l, nil
}

func (f family) with(params []float64) (law, error) {
	names := f.signature().Params
	if len(params) != len(names) {
		return nil, fmt.Errorf("has the wrong number of parameters: %d in place of %d. Write %s(%s).",
			len(params), len(names), f.name, f.params)
	}
	for i, p := range params {
		if !finite(p) {
			return nil, fmt.Errorf("has %s = %s. Give a finite number.", names[i], number(p))
		}
	}
	return f.build(params)
}

func unknownFamily(name string) error {
	names := make([]string, len(families))
	for i, f := range families {
		names[i] = f.name
	}
	return fmt.Errorf("There is no distribution named %q. Use one of %s.", name, strings.Join(names, ", "))
}
