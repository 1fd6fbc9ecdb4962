package strictmath

import "math"

// Sinh is the hyperbolic sine.
func Sinh(x float64) float64 {
	if size := math.Abs(x); size > 0.5 {
		e := Exp(size)
		return odd(x, (e-1/e)/2)
	}
	z := x * x
	return horner(z, sinhNum) * x / horner(z, sinhDen)
}

// Cosh is the hyperbolic cosine.
func Cosh(x float64) float64 {
	e := Exp(math.Abs(x))
	return float64((e + 1/e) / 2)
}

// Tanh is the hyperbolic tangent.
func Tanh(x float64) float64 {
	size := math.Abs(x)
	if size >= 0.625 {
		return odd(x, 1-2/(Exp(2*size)+1))
	}
	z := x * x
	return odd(x, size+size*z*horner(z, tanhNum)/horner(z, tanhDen))
}

// Asinh is the inverse of Sinh.
func Asinh(x float64) float64 {
	size, square := math.Abs(x), float64(x*x)
	switch {
	case size < 0x1p-28:
		return x
	case size <= 2:
		return odd(x, Log1p(size+square/(1+math.Sqrt(1+square))))
	case size <= 0x1p28:
		return odd(x, Log(mulAdd(2, size, 1/(math.Sqrt(1+square)+size))))
	}
	return odd(x, Log(size)+math.Ln2)
}

// Acosh is the inverse of Cosh.
func Acosh(x float64) float64 {
	switch {
	case x < 1:
		return math.NaN()
	case x <= 2:
		t := x - 1
		return Log1p(t + math.Sqrt(mulAdd(t, t, t+t)))
	case x < 0x1p28:
		return Log(x + x - 1/(x+math.Sqrt(mulAdd(x, x, -1))))
	}
	return Log(x) + math.Ln2
}

// Atanh is the inverse of Tanh.
func Atanh(x float64) float64 {
	size := math.Abs(x)
	twice := size + size
	switch {
	case size > 1:
		return math.NaN()
	case size < 0x1p-28:
		return x
	case size < 0.5:
		return odd(x, Log1p(twice+twice*size/(1-size))/2)
	}
	return odd(x, Log1p(twice/(1-size))/2)
}
