package density

import (
	"math"
	"strconv"

	"gonum.org/v1/gonum/stat"
)

// Bandwidth says how to choose the standard deviation of the kernel.
type Bandwidth struct {
	Rule   string  // one of Rules; empty means the first
	Factor float64 // multiplies the rule's width; zero means 1
}

// Rules lists the bandwidth rules, the default first:
//
//	cdf             4^(1/3) min(sd, IQR/1.34) n^(-1/3)
//	silverman       0.9 min(sd, IQR/1.34) n^(-1/5)
//	scott           1.06 sd n^(-1/5)
//	sheather_jones  the solve-the-equation plug-in, for data with several modes
//
// The first is the width that best estimates a normal distribution function,
// where the others aim at the density. Indices are integrals over the law, so
// they gain little from a smooth density and are biased by a wide kernel.
func Rules() []string { return []string{"cdf", "silverman", "scott", "sheather_jones"} }

// width applies the rule to sorted values that are not all equal.
func (bw Bandwidth) width(sorted []float64) float64 {
	if !(bw.Factor >= 0) {
		panic("density: the bandwidth factor must be positive")
	}
	sd, robust := spread(sorted)
	shrink := math.Pow(float64(len(sorted)), -0.2)
	var h float64
	switch bw.Rule {
	case "", "cdf":
		h = robust * math.Cbrt(4/float64(len(sorted)))
	case "silverman":
		h = 0.9 * robust * shrink
	case "scott":
		h = 1.06 * sd * shrink
	case "sheather_jones":
		h = robust * sheatherJones(sorted, robust)
	default:
		panic("density: unknown bandwidth rule " + strconv.Quote(bw.Rule))
	}
	if bw.Factor > 0 {
		h *= bw.Factor
	}
	return h
}

// spread returns the standard deviation, and the lesser of it and IQR/1.34
// unless ties make the IQR zero.
func spread(sorted []float64) (sd, robust float64) {
	span := sorted[len(sorted)-1] - sorted[0]
	scaled := make([]float64, len(sorted)) // so that squares stay in range
	for i, x := range sorted {
		scaled[i] = (x - sorted[0]) / span
	}
	sd = span * stat.StdDev(scaled, nil)
	if iqr := quantile(sorted, 0.75) - quantile(sorted, 0.25); iqr > 0 {
		return sd, min(sd, iqr/1.34)
	}
	return sd, sd
}

// quantile interpolates at position p(n-1), for 0 ≤ p < 1 and n ≥ 2.
func quantile(sorted []float64, p float64) float64 {
	whole, fraction := math.Modf(p * float64(len(sorted)-1))
	i := int(whole)
	return sorted[i] + fraction*(sorted[i+1]-sorted[i])
}

// sheatherJones returns, in units of scale, the width h that solves
//
//	h^5 = 1 / (2√π n ψ4(g)),  g = 1.357 (ψ4(a) / -ψ6(b))^(1/7) h^(5/7),
//
// with pilot widths a = 1.24 n^(-1/7) and b = 1.23 n^(-1/9) (Sheather and Jones,
// 1991). The search stays between 1/50 and 4 times n^(-1/5).
func sheatherJones(sorted []float64, scale float64) float64 {
	n := float64(len(sorted))
	reference := math.Pow(n, -0.2)
	pairs := countPairs(sorted, scale, reference/64)
	a, b := 1.24*math.Pow(n, -1.0/7), 1.23*math.Pow(n, -1.0/9)
	pilot := 1.357 * math.Pow(pairs.psi(4, a)/-pairs.psi(6, b), 1.0/7)
	return bisect(reference/50, 4*reference, func(h float64) bool {
		g := pilot * math.Pow(h, 5.0/7)
		return math.Pow(h, 5)*2*math.SqrtPi*n*pairs.psi(4, g) < 1
	})
}

// pairDistances holds the share of all n² ordered pairs that lie k steps apart.
type pairDistances struct {
	share []float64
	step  float64
}

// countPairs bins the values, in units of scale. Only occupied bins are kept
// and distant pairs are left out, so outliers cost no resolution.
func countPairs(sorted []float64, scale, step float64) pairDistances {
	const maxSteps = 4096
	var bins, mass []float64
	median := sorted[len(sorted)/2]
	for _, x := range sorted {
		bin := math.Round((x - median) / scale / step)
		if len(bins) == 0 || bins[len(bins)-1] != bin {
			bins, mass = append(bins, bin), append(mass, 0)
		}
		mass[len(mass)-1] += 1 / float64(len(sorted))
	}
	share := make([]float64, maxSteps)
	for i, bin := range bins {
		share[0] += mass[i] * mass[i]
		for j := i + 1; j < len(bins) && bins[j]-bin < maxSteps; j++ {
			share[int(bins[j]-bin)] += 2 * mass[i] * mass[j]
		}
	}
	return pairDistances{share, step}
}

// psi estimates ∫ f⁽ʳ⁾ f for even r as the mean over pairs of
// He_r(z) φ(z) / g^(r+1), where z is their distance over g.
func (p pairDistances) psi(r int, g float64) float64 {
	var sum float64
	for k, share := range p.share {
		z := float64(k) * p.step / g
		if z > 10 {
			break
		}
		previous, hermite := 1.0, z
		for degree := 1; degree < r; degree++ {
			previous, hermite = hermite, z*hermite-float64(degree)*previous
		}
		sum += share * hermite * normalDensity(z)
	}
	return sum / math.Pow(g, float64(r+1))
}
