package dist

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// NormalQuantile inverts NormalCDF. It is -Inf for p <= 0 and +Inf for p >= 1.
func NormalQuantile(p float64) float64 { return mathext.NormalQuantile(clamp(p, 0, 1)) }

// NormalCDF is Φ(z) = erfc(-z/√2)/2, with full relative accuracy in the lower tail.
// For the upper tail use NormalCDF(-z).
func NormalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

func normalTails(z float64) (below, above float64) { return NormalCDF(z), NormalCDF(-z) }

// normalScore is the z with probability p below it and q above.
func normalScore(p, q float64) float64 {
	if p <= q {
		return NormalQuantile(p)
	}
	return -NormalQuantile(q)
}
