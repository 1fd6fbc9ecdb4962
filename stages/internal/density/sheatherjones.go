package density

import "math"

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
