package sensitivity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Split counts the rows inside and outside a filter at each distinct value of
// one input, in increasing order.
type Split struct {
	tiers           []tier
	inside, outside int
}

type tier struct{ inside, outside int }

// NewSplit takes an input's values in all rows, and in those that were kept.
// Its tests need some rows on either side.
func NewSplit(all, kept []float64) Split {
	all, kept = slices.Clone(all), slices.Clone(kept)
	slices.Sort(all)
	slices.Sort(kept)
	s := Split{inside: len(kept), outside: len(all) - len(kept)}
	for i, v := range all {
		if i == 0 || v != all[i-1] {
			s.tiers = append(s.tiers, tier{})
		}
		if t := &s.tiers[len(s.tiers)-1]; len(kept) > 0 && kept[0] == v {
			t.inside, kept = t.inside+1, kept[1:]
		} else {
			t.outside++
		}
	}
	return s
}

// gap returns inside·outside times the difference between the shares that i rows
// inside and o rows outside make up. In integers, equal gaps compare equal.
func (s Split) gap(i, o int) int64 {
	g := int64(i)*int64(s.outside) - int64(o)*int64(s.inside)
	return max(g, -g)
}

// Smirnov returns the largest distance D between the two empirical distribution
// functions, and its two-sided p-value. That is exact, given the ties, where the
// work allows. Beyond, it is Kolmogorov's limit with the correction of Stephens
// (1970), which errs on the high side under ties.
func (s Split) Smirnov() (statistic, p float64) {
	const mostSteps = 3e7
	var widest int64
	var below tier
	for _, t := range s.tiers {
		below = tier{below.inside + t.inside, below.outside + t.outside}
		widest = max(widest, s.gap(below.inside, below.outside))
	}
	m, n := float64(s.inside), float64(s.outside)
	statistic = float64(widest) / (m * n)
	switch {
	case widest == 0:
		return 0, 1
	case (m+n)*min(m, n) <= mostSteps:
		return statistic, s.chanceOfGap(widest)
	}
	root := math.Sqrt(m * n / (m + n))
	return statistic, kolmogorovTail((root + 0.12 + 0.11/root) * statistic)
}

// chanceOfGap deals the rows to the two sides at random, in order of value, and
// adds up the chance of first reaching the gap at the end of each tier.
func (s Split) chanceOfGap(widest int64) float64 {
	const negligible = 1e-290 // keeps clear of slow subnormal numbers
	s.inside, s.outside = min(s.inside, s.outside), max(s.inside, s.outside)
	chance := make([]float64, s.inside+2) // by the number dealt inside
	chance[0] = 1
	dealt, reached := 0, 0.0
	for _, t := range s.tiers {
		for range t.inside + t.outside {
			each := 1 / float64(s.inside+s.outside-dealt)
			for i := min(dealt, s.inside); i >= 0; i-- {
				if chance[i] < negligible {
					chance[i] = 0
					continue
				}
				chance[i+1] += chance[i] * each * float64(s.inside-i)
				chance[i] *= each * float64(s.outside-(dealt-i))
			}
			dealt++
		}
		for i := range min(dealt, s.inside) + 1 {
			if s.gap(i, dealt-i) >= widest {
				reached, chance[i] = reached+chance[i], 0
			}
		}
	}
	return min(reached, 1)
}

// kolmogorovTail is 2 Σ (−1)^(k−1) exp(−2k²x²).
func kolmogorovTail(x float64) float64 {
	if x < 0.2 { // The sum is slow here, and 1 to twelve digits.
		return 1
	}
	sum := 0.0
	for k := 30.0; k >= 1; k-- {
		sum = math.Exp(-2*k*k*x*x) - sum
	}
	return min(2*sum, 1)
}

// ChiSquare is the test for values that have no order. It returns the total
// variation distance ½ Σ |share inside − share outside|, the p-value of Pearson's
// test with no continuity correction, and the least expected count of a cell.
func (s Split) ChiSquare() (distance, p, leastExpected float64) {
	m, n := float64(s.inside), float64(s.outside)
	if len(s.tiers) == 1 {
		return 0, 1, min(m, n)
	}
	chi2, leastExpected := 0.0, math.Inf(1)
	for _, t := range s.tiers {
		difference, rows := float64(s.gap(t.inside, t.outside))/(m*n), float64(t.inside+t.outside)
		distance += difference / 2
		chi2 += m * n * difference * difference / rows
		leastExpected = min(leastExpected, rows*min(m, n)/(m+n))
	}
	return distance, distuv.ChiSquared{K: float64(len(s.tiers) - 1)}.Survival(chi2), leastExpected
}
