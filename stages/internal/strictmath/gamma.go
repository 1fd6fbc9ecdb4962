package strictmath

import "math"

// Gamma is Γ(x).
func Gamma(x float64) float64 {
	const euler, nearPole = 0.57721566490153286060651209008240243104215933593992, 1e-9
	switch {
	case x == 0:
		return 1 / x
	case math.IsNaN(x) || x < 0 && x == math.Floor(x):
		return math.NaN()
	case x > 33:
		a, b := stirling(x)
		return a * b
	case x < -33:
		return reflectedGamma(-x)
	}
	// Γ(x+1) = x Γ(x) brings x between 2 and 3.
	factor := 1.0
	for ; x >= 3; x-- {
		factor *= x - 1
	}
	for ; x < 2; x++ {
		if x == 0 {
			return math.Inf(1)
		} else if math.Abs(x) < nearPole {
			return factor / (mulAdd(euler, x, 1) * x)
		}
		factor /= x
	}
	return factor * horner(x-2, gammaNum) / horner(x-2, gammaDen)
}

// stirling returns two factors of Γ(x) for x above 33, which stay finite a little longer than it does.
func stirling(x float64) (a, b float64) {
	const rootTwoPi = 2.506628274631000502417
	if x > 200 {
		return math.Inf(1), 1
	}
	series := rootTwoPi * horner(1/x, stirlingSeries)
	if x <= 143.01608 {
		return Pow(x, x-0.5) / Exp(x), series
	}
	root := Pow(x, mulAdd(0.5, x, -0.25))
	return root, series * (root / Exp(x))
}

// reflectedGamma is Γ(−x) = −π / (x sin(πx) Γ(x)), for x above 33 and not whole.
func reflectedGamma(x float64) float64 {
	whole, fraction := math.Modf(x)
	sign := float64(int64(whole)%2*2 - 1)
	wave := x * Sin(math.Pi*min(fraction, 1-fraction))
	a, b := stirling(x)
	if product := wave * a * b; finite(product) {
		return sign * (math.Pi / product)
	}
	return sign * (math.Pi / wave / a / b)
}

// Lgamma is ln |Γ(x)|.
func Lgamma(x float64) float64 {
	switch {
	case !finite(x):
		return x
	case math.Abs(x) < 0x1p-70:
		return -Log(math.Abs(x))
	case x < 0 && x == math.Floor(x):
		return math.Inf(1)
	case x < 0:
		return Log(math.Pi/math.Abs(sinPi(-x)*x)) - Lgamma(-x)
	case x == 1 || x == 2:
		return 0
	case x <= 0.9:
		return lgammaNearLeast(x, 0) - Log(x)
	case x < 2:
		return lgammaNearLeast(x, 1)
	case x < 8:
		whole := int(x)
		y, product := x-float64(whole), 1.0
		for k := whole - 1; k >= 2; k-- {
			product *= y + float64(k)
		}
		return mulAdd(0.5, y, y*horner(y, lgammaNum)/horner(y, lgammaDen)) + Log(product)
	case x < 0x1p58:
		z := 1 / x
		return mulAdd(x-0.5, Log(x)-1, mulAdd(z, horner(z*z, lgammaStirling), 4.18938533204672725052e-01))
	}
	return x * (Log(x) - 1)
}

// lgammaNearLeast is ln Γ(1 + x − from), where from is 0 or 1, by a series about 1, 2 or the least of Γ.
func lgammaNearLeast(x float64, from int) float64 {
	const (
		place, reach      = 1.461632144968362245, 0.27
		least, leastError = -1.21486290535849611461e-01, -3.63867699703950536541e-18
	)
	switch {
	case x >= [2]float64{place - 1 + reach, place + reach}[from]:
		y := float64(from+1) - x
		z := y * y
		return mulAdd(y, horner(z, lgammaTwoOdd), float64(z*horner(z, lgammaTwoEven))) - float64(0.5*y)
	case x >= [2]float64{place - 1 - reach, place - reach}[from]:
		const centre = 1.46163214496836224576
		y := x - [2]float64{centre - 1, centre}[from]
		z := y * y
		w := z * y
		higher := float64(w * mulAdd(y, horner(w, lgammaLeast[2]), horner(w, lgammaLeast[1])))
		return least + (float64(z*horner(w, lgammaLeast[0])) - (leastError - higher))
	}
	y := x - float64(from)
	return mulAdd(-0.5, y, y*horner(y, lgammaOneNum)/horner(y, lgammaOneDen))
}

// sinPi is ±sin(πx) for x above 0, accurate near its zeros.
func sinPi(x float64) float64 {
	x = math.Mod(x, 2)
	halves := (int(4*x) + 1) / 2
	angle := float64(math.Pi * (x - float64(float64(halves)/2)))
	if halves%2 == 1 {
		return Cos(angle)
	}
	return Sin(angle)
}

// Lbeta is the logarithm of the beta function, for a and b above 0.
func Lbeta(a, b float64) float64 { return Lgamma(a) + Lgamma(b) - Lgamma(a+b) }
