package dist

import "math"

// legendre is the n-point Gauss rule on [0, 1], with ascending nodes, by Newton's
// method on the Legendre polynomial P_n. It does not use gonum's quad.Legendre,
// whose 26 weights sum to 0.989 in v0.17.
func legendre(n int) (nodes, weights []float64) {
	nodes, weights = make([]float64, n), make([]float64, n)
	for i := range (n + 1) / 2 {
		x := math.Cos(math.Pi * (float64(i) + 0.75) / (float64(n) + 0.5))
		// The guess has two digits, and each step doubles them.
		for range 5 {
			value, slope := legendreAt(n, x)
			x -= value / slope
		}
		_, slope := legendreAt(n, x)
		w := 1 / ((1 - x) * (1 + x) * slope * slope)
		nodes[i], nodes[n-1-i] = (1-x)/2, (1+x)/2
		weights[i], weights[n-1-i] = w, w
	}
	return nodes, weights
}

// legendreAt returns P_n(x) and its derivative, for |x| < 1.
func legendreAt(n int, x float64) (value, slope float64) {
	value, before := x, 1.0
	for k := 2.0; k <= float64(n); k++ {
		value, before = ((2*k-1)*x*value-(k-1)*before)/k, value
	}
	return value, float64(n) * (before - x*value) / ((1 - x) * (1 + x))
}
