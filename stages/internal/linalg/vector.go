package linalg

import "math"

// Dot returns Σ x[i] y[i].
//
// Whole groups of 16 terms go to 16 running sums, which fold into four as
// (s[l] + s[l+4]) + (s[l+8] + s[l+12]). These take the remaining groups of
// four and fold into (s[0] + s[2]) + (s[1] + s[3]), which takes the last terms.
func Dot(x, y []float64) float64 {
	sameLength(len(x), len(y))
	return dot(x, y)
}

// Sum returns Σ x[i], added in the order of [Dot].
func Sum(x []float64) float64 { return sum(x) }

// Norm returns √(Σ x[i]²), without overflow or underflow on the way.
func Norm(x []float64) float64 {
	squares := dot(x, x)
	switch {
	case squares < 0x1p-900:
		return scaledNorm(x, 0x1p600)
	case math.IsInf(squares, 1):
		return scaledNorm(x, 0x1p-600)
	}
	return math.Sqrt(squares)
}

// scaledNorm returns ‖scale x‖ / scale.
func scaledNorm(x []float64, scale float64) float64 {
	var squares float64
	for _, v := range x {
		squares = math.FMA(v*scale, v*scale, squares)
	}
	return math.Sqrt(squares) / scale
}

// Axpy sets dst += a x, with one rounding.
func Axpy(dst []float64, a float64, x []float64) {
	sameLength(len(dst), len(x))
	axpy(dst, a, x)
}

// Scale sets dst = a x. dst may be x.
func Scale(dst []float64, a float64, x []float64) {
	sameLength(len(dst), len(x))
	scale(dst, a, x)
}

// Product sets dst[i] = x[i] y[i]. dst may be x or y.
func Product(dst, x, y []float64) {
	sameLength(len(dst), len(x))
	sameLength(len(dst), len(y))
	product(dst, x, y)
}

// AddProduct sets dst[i] += x[i] y[i], with one rounding. dst may be x or y.
func AddProduct(dst, x, y []float64) {
	sameLength(len(dst), len(x))
	sameLength(len(dst), len(y))
	addProduct(dst, x, y)
}

// Combine sets dst = c0 + Σ coef[k] cols[k], by fused multiply-adds in the
// order of k. A column may be longer than dst, and dst may be one of them.
func Combine(dst []float64, c0 float64, coef []float64, cols [][]float64) {
	sameLength(len(coef), len(cols))
	checkColumns(cols, len(dst))
	combine(dst, c0, coef, cols)
}

func checkColumns(cols [][]float64, rows int) {
	for _, col := range cols {
		if len(col) < rows {
			panic("linalg: column is shorter than the result")
		}
	}
}

func allFinite(m Matrix) bool {
	for j := range m.Cols {
		for _, v := range m.Col(j) {
			if !Finite(v) {
				return false
			}
		}
	}
	return true
}

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
