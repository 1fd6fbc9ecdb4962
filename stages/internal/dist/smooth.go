package dist

import "math"

// smooth is a law whose density is analytic inside its support.
//
// Probabilities travel in pairs, below and above a point, because 1-p has no
// digits left in a far tail. Of a pair, the smaller is the accurate one.
type smooth struct {
	lo, hi   float64
	mean, sd float64
	tails    func(x float64) (below, above float64) // for lo < x < hi
	invert   func(below, above float64) float64     // for probabilities above 0
}

func (s *smooth) Support() (lo, hi float64)   { return s.lo, s.hi }
func (s *smooth) Moments() (mean, sd float64) { return s.mean, s.sd }
func (s *smooth) Quantile(p float64) float64  { return s.at(p, 1-p) }

func (s *smooth) CDF(x float64) float64 {
	below, _ := s.split(x)
	return below
}

func (s *smooth) split(x float64) (below, above float64) {
	switch {
	case x <= s.lo:
		return 0, 1
	case x >= s.hi:
		return 1, 0
	}
	return s.tails(x)
}

func (s *smooth) at(below, above float64) float64 {
	switch {
	case below <= 0:
		return s.lo
	case above <= 0:
		return s.hi
	}
	return clamp(s.invert(below, above), max(s.lo, -math.MaxFloat64), min(s.hi, math.MaxFloat64))
}

// integrated fills in the moments by quadrature, where a closed form is lacking or would cancel.
func (s *smooth) integrated() *smooth {
	s.mean, s.sd = ruleMoments(s.rule(1))
	return s
}
