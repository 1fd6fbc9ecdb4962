package strictmath

import "math"

// ln2Head and ln2Rest add up to ln 2. The head's product with an exponent is exact.
const ln2Head, ln2Rest = 6.93147180369123816490e-01, 1.90821492927058770002e-10

// twoTo is 2ᵏ, for k from -1022 to 1023.
func twoTo(k int) float64 { return math.Float64frombits(uint64(k+1023) << 52) }

// Exp is eˣ, by Shibata (2010): a Taylor series for a sixteenth of x − k ln 2, then four
// doublings. It overflows a little early, from 709.44.
func Exp(x float64) float64 {
	const (
		head, rest = 0.69314718055966295651160180568695068359375, 0.28235290563031577122588448175013436025525412068e-12
		rounder    = 0x1.8p52 // adding it leaves no bit for a fraction
	)
	if !(math.Abs(x) < 800) {
		if x < 0 {
			return 0
		}
		return x + math.Inf(1)
	}
	whole := mulAdd(x, math.Log2E, rounder) - rounder
	r := math.FMA(whole, -rest, math.FMA(whole, -head, x)) / 16
	sum := math.FMA(r, math.FMA(r, math.FMA(r, 1.0/40320, 1.0/5040), 1.0/720), 1.0/120)
	sum = math.FMA(r, math.FMA(r, math.FMA(r, math.FMA(r, sum, 1.0/24), 1.0/6), 0.5), 1)
	// With m = eʳ − 1, m (m + 2) is e²ʳ − 1.
	m := float64(r * sum)
	m = float64(m * (m + 2))
	m = float64(m * (m + 2))
	m = float64(m * (m + 2))
	y := math.FMA(m, m+2, 1)
	switch k := int(whole); {
	case k > 1023:
		return math.Inf(1)
	case k >= -1022:
		return y * twoTo(k)
	case k >= -1075:
		return y * twoTo(k+1022) * twoTo(-1022)
	}
	return 0
}

// Expm1 is eˣ − 1, accurate near 0.
func Expm1(x float64) float64 {
	size := math.Abs(x)
	switch {
	case !(size >= 0x1p-54):
		return x
	case x <= -56*math.Ln2:
		return -1
	case x >= 7.09782712893383973096e+02:
		return math.Inf(1)
	}
	whole := 0.0
	if size >= 1.5*math.Ln2 {
		whole = math.Trunc(mulAdd(math.Log2E, x, math.Copysign(0.5, x)))
	} else if size > math.Ln2/2 {
		whole = math.Copysign(1, x)
	}
	head, rest := x-float64(whole*ln2Head), float64(whole*ln2Rest)
	r := head - rest
	half := float64(r / 2)
	halfSquare := float64(r * half)
	series := horner(halfSquare, expm1Series)
	t := 3 - float64(series*half)
	e := float64(halfSquare * ((series - t) / (6 - float64(r*t))))
	if whole == 0 {
		return r - mulAdd(r, e, -halfSquare)
	}
	lost := head - r - rest
	return scaleExpm1(int(whole), r, mulAdd(r, e-lost, -lost)-halfSquare)
}

// scaleExpm1 is 2ᵏ (1 + r − e) − 1, in the order that loses least.
func scaleExpm1(k int, r, e float64) float64 {
	switch {
	case k == -1:
		return mulAdd(0.5, r-e, -0.5)
	case k == 1 && r < -0.25:
		return -2 * (e - (r + 0.5))
	case k == 1:
		return mulAdd(2, r-e, 1)
	case k < 0 || k > 56:
		return math.Ldexp(1-(e-r), k) - 1
	case k < 20:
		return (1 - twoTo(-k) - (e - r)) * twoTo(k)
	}
	return (r - (e + twoTo(-k)) + 1) * twoTo(k)
}

// Pow is xʸ: an exponential for the fraction of y, and repeated squares for the rest.
func Pow(x, y float64) float64 {
	whole, fraction := math.Modf(math.Abs(y))
	if !(x > 0 && x <= math.MaxFloat64 && math.Abs(fraction) > 0) || whole == 0 && fraction == 0.5 {
		// Special cases, square roots and whole powers, where the library only multiplies.
		return math.Pow(x, y) //strictmath:exact
	}
	if fraction > 0.5 {
		whole, fraction = whole+1, fraction-1
	}
	// Exponents are kept apart, so that nothing overflows before the end.
	product, exponent := Exp(fraction*Log(x)), 0
	square, squareExponent := math.Frexp(x)
	for n := uint64(whole); n > 0; n /= 2 {
		if max(squareExponent, -squareExponent) > 1<<12 {
			exponent += squareExponent
			break
		}
		if n%2 == 1 {
			product, exponent = product*square, exponent+squareExponent
		}
		square, squareExponent = float64(square*square), 2*squareExponent
		if square < 0.5 {
			square, squareExponent = 2*square, squareExponent-1
		}
	}
	if y < 0 {
		product, exponent = 1/product, -exponent
	}
	return math.Ldexp(product, exponent)
}
