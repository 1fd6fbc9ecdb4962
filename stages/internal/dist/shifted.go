package dist

import (
	"errors"
	"math"
	"math/big"
	"slices"
)

// shifted is the law of X + by, for an X without atoms.
type shifted struct {
	of     law
	by     float64
	lo, hi float64
}

func shift(l law, by float64) (law, error) {
	if !finite(by) {
		return nil, errors.New("has a shift that is not finite. Give a finite number.")
	}
	switch l := l.(type) {
	case *discrete:
		values := make([]float64, len(l.values))
		for i, v := range l.values {
			values[i] = decimalSum(v, by)
		}
		if !allFinite(values) {
			return nil, errTooWide
		}
		if len(slices.Compact(slices.Clone(values))) < len(values) {
			return nil, errTooNarrow
		}
		return onAtoms(values, l.weights), nil
	case *integers:
		if by != math.Floor(by) {
			return nil, errors.New("moves a long range of whole numbers by a fraction. Shift it by a whole number, or use uniform(lo, hi).")
		}
		return newInteger([]float64{l.lo + by, l.hi + by})
	}
	lo, hi := l.Support()
	return &shifted{l, by, decimalSum(lo, by), decimalSum(hi, by)}, nil
}

// decimalSum adds two numbers as they are written, so that 0.1 + 0.2 is the 0.3 of a user's table.
func decimalSum(a, b float64) float64 {
	if a == math.Floor(a) && b == math.Floor(b) || !finite(a) {
		return a + b
	}
	x, _ := new(big.Rat).SetString(number(a))
	y, _ := new(big.Rat).SetString(number(b))
	sum, _ := x.Add(x, y).Float64()
	return sum
}

func (s *shifted) Support() (lo, hi float64) { return s.lo, s.hi }

func (s *shifted) CDF(x float64) float64 {
	switch {
	case x <= s.lo:
		return 0
	case x >= s.hi:
		return 1
	}
	return s.of.CDF(x - s.by)
}

func (s *shifted) Quantile(p float64) float64 { return s.move(s.of.Quantile(p)) }

func (s *shifted) Moments() (mean, sd float64) {
	mean, sd = s.of.Moments()
	return mean + s.by, sd
}

// move keeps a positive x above the shift, even if it is lost in rounding, since a fit may take ln(x − by).
func (s *shifted) move(x float64) float64 {
	moved := x + s.by
	if x > 0 && moved == s.by {
		moved = math.Nextafter(moved, math.Inf(1))
	}
	return clamp(moved, s.lo, s.hi)
}

func (s *shifted) rule(degree int) (nodes, weights []float64) {
	var moved scoreRule
	nodes, weights = s.of.rule(degree)
	for i, x := range nodes {
		moved.add(s.move(x), weights[i])
	}
	return moved.nodes, moved.weights
}

func (s *shifted) restrict(lo, hi float64) (law, error) {
	from, to := s.of.Support()
	of, err := s.of.restrict(clamp(lo-s.by, from, to), clamp(hi-s.by, from, to))
	if err != nil {
		return nil, err
	}
	from, to = of.Support()
	return &shifted{of, s.by, max(lo, decimalSum(from, s.by)), min(hi, decimalSum(to, s.by))}, nil
}

// Unshifted returns the law of X − origin, where origin is the sum of the shifts of a continuous
// law: the point from which a shifted lognormal is logarithmic. Any other law comes back as it is, with 0.
func Unshifted(d Dist) (of Dist, origin float64) {
	l := d.(*described).law
	s, ok := l.(*shifted)
	if !ok {
		return d, 0
	}
	for ; ok; s, ok = l.(*shifted) {
		l, origin = s.of, origin+s.by
	}
	spec, _ := d.Spec().unshifted()
	return &described{l, spec}, origin
}

// unshifted leaves out the shifts, and moves the bounds of truncations to match.
func (s Spec) unshifted() (of Spec, origin float64) {
	switch s.Family {
	case "shifted":
		of, origin = s.Of.unshifted()
		return of, origin + s.Params[0]
	case "truncated":
		of, origin = s.Of.unshifted()
		s.Of, s.Params = &of, slices.Clone(s.Params)
		for i := range s.Params {
			s.Params[i] -= origin
		}
	}
	return s, origin
}
