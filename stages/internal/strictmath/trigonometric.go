package strictmath

import (
	"math"
	"math/big"
	"math/bits"
	"sync"
)

// reduce writes a finite x >= 0 as r plus some quarter turns, which it counts modulo 4, with |r| <= π/4.
func reduce(x float64) (quarters uint64, r float64) {
	if x >= 1<<29 {
		return reduceHuge(x)
	}
	quarters = (uint64(x*(4/math.Pi)) + 1) / 2
	eighths := float64(2 * quarters)
	// π/4 in three parts, after Cody and Waite.
	r = x - float64(eighths*7.85398125648498535156e-1) - float64(eighths*3.77489470793079817668e-8)
	return quarters % 4, r - float64(eighths*2.69515142907905952645e-15)
}

// fourOverPi is 4/π × 2^fourOverPiScale, rounded down.
var fourOverPi = sync.OnceValue(func() *big.Int {
	n, _ := new(big.Int).SetString(fourOverPiDigits, 16)
	return n
})

const fourOverPiScale = 4 * (len(fourOverPiDigits) - 1)

// reduceHuge is reduce by Payne and Hanek (1983): it finds 4x/π modulo 8, to 189 binary places.
func reduceHuge(x float64) (quarters uint64, r float64) {
	fraction, exponent := math.Frexp(x)
	n := new(big.Int).Rsh(fourOverPi(), uint(fourOverPiScale-189-(exponent-53)))
	n.Mul(n, big.NewInt(int64(fraction*0x1p53)))
	word := func(from uint) uint64 {
		return new(big.Int).And(new(big.Int).Rsh(n, from), new(big.Int).SetUint64(math.MaxUint64)).Uint64()
	}
	eighths, part := word(189)%8, word(125)
	shift := bits.LeadingZeros64(part) + 1
	r = math.Float64frombits((part<<shift|word(64)>>(64-shift))>>12 | uint64(1023-shift)<<52)
	return (eighths + 1) / 2 % 4, float64((r - float64(eighths%2)) * (math.Pi / 4))
}

// sine is sin(r + quarters π/2), for |r| <= π/4.
func sine(quarters uint64, r float64) (y float64) {
	z := float64(r * r)
	c := &sineSeries[quarters%2]
	series := mulAdd(mulAdd(mulAdd(mulAdd(mulAdd(c[0], z, c[1]), z, c[2]), z, c[3]), z, c[4]), z, c[5])
	if quarters%2 == 0 {
		y = mulAdd(r*z, series, r)
	} else {
		y = mulAdd(z*z, series, 1-float64(0.5*z))
	}
	return math.Float64frombits(math.Float64bits(y) ^ quarters/2<<63)
}

// odd gives f(x) from y = f(|x|), for an odd function f.
func odd(x, y float64) float64 {
	return math.Float64frombits(math.Float64bits(y) ^ math.Float64bits(x)&(1<<63))
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Sin is the sine of x radians.
func Sin(x float64) float64 {
	if !finite(x) {
		return math.NaN()
	}
	return odd(x, sine(reduce(math.Abs(x))))
}

// Cos is the cosine of x radians.
func Cos(x float64) float64 {
	if !finite(x) {
		return math.NaN()
	}
	quarters, r := reduce(math.Abs(x))
	return sine(quarters+1, r)
}

// Tan is the tangent of x radians.
func Tan(x float64) float64 {
	if !finite(x) {
		return math.NaN()
	}
	quarters, y := reduce(math.Abs(x))
	if z := y * y; z > 1e-14 {
		y = mulAdd(y, z*horner(z, tanNum)/horner(z, tanDen), y)
	}
	if quarters%2 == 1 {
		y = -1 / y
	}
	return odd(x, y)
}

// Atan is the inverse tangent.
func Atan(x float64) float64 {
	const halfPiRest = 6.123233995736765886130e-17
	near := func(t float64) float64 {
		z := t * t
		return mulAdd(t, z*horner(z, atanNum)/horner(z, atanDen), t)
	}
	size := math.Abs(x)
	switch {
	case size <= 0.66:
		return odd(x, near(size))
	case size > 1+math.Sqrt2:
		return odd(x, math.Pi/2-near(1/size)+halfPiRest)
	}
	return odd(x, math.Pi/4+near((size-1)/(size+1))+halfPiRest/2)
}

// Atan2 is the angle of the point (x, y).
func Atan2(y, x float64) float64 {
	if x == 0 || y == 0 || !finite(x) || !finite(y) {
		return math.Atan2(y, x) //strictmath:exact
	}
	switch angle := Atan(y / x); {
	case x > 0:
		return angle
	case angle > 0:
		return angle - math.Pi
	default:
		return angle + math.Pi
	}
}

// Asin is the inverse sine.
func Asin(x float64) float64 {
	sin := math.Abs(x)
	if sin > 1 {
		return math.NaN()
	}
	cos := math.Sqrt(1 - float64(x*x))
	if sin > 0.7 {
		return odd(x, math.Pi/2-Atan(cos/sin))
	}
	return Atan(x / cos)
}

// Acos is the inverse cosine.
func Acos(x float64) float64 { return math.Pi/2 - Asin(x) }
