package figure

import (
	"math"
	"slices"
)

// A scale maps the values of an axis to positions.
type scale struct {
	Axis
	lo, hi   float64 // the range; logarithms on a log axis
	from, to float64 // the positions of lo and hi
	whole    bool    // every value is an integer, so ticks should be too
}

// newScale covers the values and a little more. A range that was asked to start or end at
// zero does so exactly, so that bars stand on the axis.
func newScale(a Axis, columns ...[]float64) scale {
	s := scale{Axis: a, lo: math.Inf(1), hi: math.Inf(-1), whole: true}
	if len(a.Labels) > 0 {
		s.Log = false
	}
	for _, column := range append([][]float64{a.Include}, columns...) {
		for _, v := range column {
			if s.holds(v) {
				s.lo, s.hi, s.whole = min(s.lo, v), max(s.hi, v), s.whole && v == math.Trunc(v)
			}
		}
	}
	if len(a.Labels) > 0 {
		s.lo, s.hi = min(s.lo, -0.5), max(s.hi, float64(len(a.Labels))-0.5)
		return s
	}
	s.whole = s.whole && s.hi-s.lo >= 2
	if s.lo > s.hi {
		s.lo, s.hi = 0, 1
		return s
	}
	s.lo, s.hi = s.transform(s.lo), s.transform(s.hi)
	s.pad()
	return s
}

func (s *scale) pad() {
	size := max(math.Abs(s.lo), math.Abs(s.hi))
	pad := 0.04 * (s.hi - s.lo)
	switch {
	case s.Log && pad < 1e-9:
		pad = 0.5
	case size < 1e-290:
		pad = 1
	case pad < 1e-15*size:
		pad = 0.1 * size
	}
	grounded := !s.Log && slices.Contains(s.Include, 0)
	lo, hi := s.lo-pad, s.hi+pad
	if grounded && s.lo == 0 {
		lo = 0
	} else if grounded && s.hi == 0 {
		hi = 0
	}
	s.lo, s.hi = lo, hi
}

// finite leaves room to subtract and pad without overflow.
func finite(v float64) bool { return math.Abs(v) <= 1e300 }

// holds reports whether v has a place on the axis.
func (s scale) holds(v float64) bool { return finite(v) && (!s.Log || v > 0) }

func (s scale) transform(v float64) float64 {
	if s.Log {
		return math.Log10(v)
	}
	return v
}

// share is how far along the range v lies, from 0 to 1.
func (s scale) share(v float64) float64 {
	if s.Log && v <= 0 {
		return 0
	}
	return min(1, max(0, (s.transform(v)-s.lo)/(s.hi-s.lo)))
}

func (s scale) at(v float64) float64 { return s.from + s.share(v)*(s.to-s.from) }

func (s scale) length() float64 { return math.Abs(s.to - s.from) }

func (s scale) between(from, to float64) scale {
	s.from, s.to = from, to
	return s
}

// item is values[i], or a null if there are too few.
func item(values []float64, i int) float64 {
	if i < len(values) {
		return values[i]
	}
	return math.NaN()
}
