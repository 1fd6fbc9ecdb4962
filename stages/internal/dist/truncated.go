package dist

import (
	"errors"
	"fmt"
	"math"
)

const (
	// leastMass leaves room below it for the tails of the truncated law itself.
	leastMass = 1e-250
	// leastTail keeps a probability clear of subnormal numbers, which have few digits.
	leastTail = 1e-305
)

var errNoMass = errors.New("keeps no probability, or too little to compute with. " +
	"Move the bounds to where the distribution has its values.")

var errInfiniteBound = errors.New("has a bound that is not finite. For an open side, give null.")

// bounds returns those of a truncated law, of which an open one is infinite.
func (s Spec) bounds() (lo, hi float64, ok bool) {
	switch {
	case s.Open == "" && len(s.Params) == 2:
		return s.Params[0], s.Params[1], true
	case s.Open == "lo" && len(s.Params) == 1:
		return math.Inf(-1), s.Params[0], true
	case s.Open == "hi" && len(s.Params) == 1:
		return s.Params[0], math.Inf(1), true
	}
	return 0, 0, false
}

func truncate(l law, lo, hi float64) (law, error) {
	if err := ordered(lo, hi); err != nil {
		return nil, err
	}
	from, to := l.Support()
	if hi < from || lo > to {
		return nil, fmt.Errorf("keeps no probability: the distribution lies between %s and %s. Move the bounds to overlap that.",
			number(from), number(to))
	}
	if lo <= from && hi >= to {
		return l, nil
	}
	return l.restrict(max(lo, from), min(hi, to))
}

func (s *smooth) restrict(lo, hi float64) (law, error) {
	belowLo, aboveLo := s.split(lo)
	belowHi, aboveHi := s.split(hi)
	mass := between(belowLo, aboveLo, belowHi, aboveHi)
	if !(mass >= leastMass) {
		return nil, errNoMass
	}
	if mass < 1e-10*min(belowHi, aboveLo) {
		return nil, errors.New("has bounds so close that the probability between them is lost in rounding. " +
			"The density is flat there, so use uniform(lo, hi).")
	}
	t := &smooth{
		lo: lo, hi: hi,
		tails: func(x float64) (float64, float64) {
			below, above := s.split(x)
			return clamp(between(belowLo, aboveLo, below, above)/mass, 0, 1),
				clamp(between(below, above, belowHi, aboveHi)/mass, 0, 1)
		},
		invert: func(p, q float64) float64 {
			return s.at(max(affine(belowLo, mass, p), leastTail), max(affine(aboveHi, mass, q), leastTail))
		},
	}
	return t.integrated(), nil
}

// between is the probability between two points, as a difference of their smaller tails.
func between(belowLo, aboveLo, belowHi, aboveHi float64) float64 {
	if aboveLo < belowHi {
		return aboveLo - aboveHi
	}
	return belowHi - belowLo
}
