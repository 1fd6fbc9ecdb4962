package linalg

import "math"

// The kernels in this file define the bits that the assembly must reproduce.

func dotPortable(x, y []float64) float64 {
	var s [16]float64
	for ; len(x) >= 16; x, y = x[16:], y[16:] {
		for l, v := range (*[16]float64)(y) {
			s[l] = math.FMA(x[l], v, s[l])
		}
	}
	foldToFour(&s)
	for ; len(x) >= 4; x, y = x[4:], y[4:] {
		for l := range 4 {
			s[l] = math.FMA(x[l], y[l], s[l])
		}
	}
	total := (s[0] + s[2]) + (s[1] + s[3])
	for i, v := range x {
		total = math.FMA(v, y[i], total)
	}
	return total
}

func sumPortable(x []float64) float64 {
	var s [16]float64
	for ; len(x) >= 16; x = x[16:] {
		for l := range s {
			s[l] += x[l]
		}
	}
	foldToFour(&s)
	for ; len(x) >= 4; x = x[4:] {
		for l := range 4 {
			s[l] += x[l]
		}
	}
	total := (s[0] + s[2]) + (s[1] + s[3])
	for _, v := range x {
		total += v
	}
	return total
}

func foldToFour(s *[16]float64) {
	for l := range 4 {
		s[l] = (s[l] + s[l+4]) + (s[l+8] + s[l+12])
	}
}

func axpyPortable(dst []float64, a float64, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = math.FMA(a, v, dst[i])
	}
}

func scalePortable(dst []float64, a float64, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = a * v
	}
}

func productPortable(dst, x, y []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = v * y[i]
	}
}

func addProductPortable(dst, x, y []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = math.FMA(v, y[i], dst[i])
	}
}

func combinePortable(dst []float64, c0 float64, coef []float64, cols [][]float64) {
	var buffer [64]float64
	for lo := 0; lo < len(dst); lo += len(buffer) {
		sums := buffer[:min(len(buffer), len(dst)-lo)]
		for i := range sums {
			sums[i] = c0
		}
		for k, col := range cols {
			axpyPortable(sums, coef[k], col[lo:])
		}
		copy(dst[lo:], sums)
	}
}

// multiplyPortable works on 4 × 2 entries at a time, so that eight sums stay
// in registers. At an edge it repeats the last row or column and drops the copy.
func (t *tile) multiplyPortable() {
	for j := 0; j < t.cols; j += 2 {
		for i := 0; i < t.rows; i += 4 {
			rows, cols := min(4, t.rows-i), min(2, t.cols-j)
			sums := t.sums(i, j, rows, cols)
			for q := range cols {
				c := t.c[i+(j+q)*t.cNext:][:rows]
				axpyPortable(c, t.alpha, sums[q][:])
			}
		}
	}
}

func (t *tile) sums(i, j, rows, cols int) [2][4]float64 {
	var s00, s10, s20, s30, s01, s11, s21, s31 float64
	a, b := t.a[i:], t.b[j*t.bNext:]
	i1, i2, i3, j1 := min(1, rows-1), min(2, rows-1), rows-1, (cols-1)*t.bNext
	for k := range t.depth {
		p, q := k*t.aStep, k*t.bStep
		a0, a1, a2, a3, b0, b1 := a[p], a[p+i1], a[p+i2], a[p+i3], b[q], b[q+j1]
		s00, s01 = math.FMA(a0, b0, s00), math.FMA(a0, b1, s01)
		s10, s11 = math.FMA(a1, b0, s10), math.FMA(a1, b1, s11)
		s20, s21 = math.FMA(a2, b0, s20), math.FMA(a2, b1, s21)
		s30, s31 = math.FMA(a3, b0, s30), math.FMA(a3, b1, s31)
	}
	return [2][4]float64{{s00, s10, s20, s30}, {s01, s11, s21, s31}}
}
