package strictmath

import "math"

// Hypot is √(x² + y²), without needless overflow.
func Hypot(x, y float64) float64 {
	if math.IsInf(x, 0) || math.IsInf(y, 0) {
		return math.Inf(1)
	}
	long, short := max(math.Abs(x), math.Abs(y)), min(math.Abs(x), math.Abs(y))
	if long == 0 {
		return 0
	}
	ratio := short / long
	return float64(long * math.Sqrt(mulAdd(ratio, ratio, 1)))
}

// Cbrt is the cube root: 5 bits from a third of the exponent, 23 from a rational
// function, and the rest from a step of Halley's method.
func Cbrt(x float64) float64 {
	size := math.Abs(x)
	if !(size > 0 && size <= math.MaxFloat64) {
		return x
	}
	guess := math.Float64bits(size)/3 + 715094163<<32
	if size < 0x1p-1022 {
		guess = math.Float64bits(size*0x1p54)/3 + 696219795<<32
	}
	root := math.Float64frombits(guess)
	s := mulAdd(root*root/size, root, 19.0/35)
	root *= 5.0/14 + 45.0/28/(s+99.0/70+-864.0/1225/s)
	// Cut short and rounded up, so that its square is exact.
	root = math.Float64frombits(math.Float64bits(root)>>30<<30 + 1<<30)
	quotient := size / (root * root)
	return math.Copysign(mulAdd(root, (quotient-root)/(root+root+quotient), root), x)
}
