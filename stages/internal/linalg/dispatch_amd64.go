package linalg

import "golang.org/x/sys/cpu"

type instructionSet int

const (
	portable instructionSet = iota
	avx2
	avx512
)

// kernels is the widest set that the processor runs. Only the matrix product and some
// elementary functions use AVX-512: the other kernels wait on memory, not on arithmetic.
var kernels = detect()

func detect() instructionSet {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return portable
	case cpu.X86.HasAVX512F:
		return avx512
	}
	return avx2
}

func dot(x, y []float64) float64 {
	if kernels == portable {
		return dotPortable(x, y)
	}
	return dotAVX2(x, y)
}

func sum(x []float64) float64 {
	if kernels == portable {
		return sumPortable(x)
	}
	return sumAVX2(x)
}

func axpy(dst []float64, a float64, x []float64) {
	if kernels == portable {
		axpyPortable(dst, a, x)
		return
	}
	axpyAVX2(dst, a, x)
}

func scale(dst []float64, a float64, x []float64) {
	if kernels == portable {
		scalePortable(dst, a, x)
		return
	}
	scaleAVX2(dst, a, x)
}

func product(dst, x, y []float64) {
	if kernels == portable {
		productPortable(dst, x, y)
		return
	}
	productAVX2(dst, x, y)
}

func addProduct(dst, x, y []float64) {
	if kernels == portable {
		addProductPortable(dst, x, y)
		return
	}
	addProductAVX2(dst, x, y)
}

func combine(dst []float64, c0 float64, coef []float64, cols [][]float64) {
	if kernels == portable {
		combinePortable(dst, c0, coef, cols)
		return
	}
	combineAVX2(dst, c0, coef, cols)
}

func horner(dst []float64, steps []hornerStep, cols [][]float64, stack []float64) {
	if kernels == portable {
		hornerPortable(dst, steps, cols, stack)
		return
	}
	hornerAVX2(dst, steps, cols, stack)
}

func recur(dst, x, last, before []float64, r *Recurrence) {
	if kernels == portable {
		recurPortable(dst, x, last, before, r)
		return
	}
	recurAVX2(dst, x, last, before, r)
}

// transpose sets dst = srcᵀ.
func transpose(dst, src Matrix) {
	rows, cols := src.Rows&^3, src.Cols&^3
	if kernels == portable || rows == 0 {
		transposePortable(dst, src)
		return
	}
	for j := 0; j < cols; j += 4 {
		transposeFourAVX2(&dst.Data[j], dst.Stride, &src.Data[j*src.Stride], src.Stride, rows)
	}
	if cols < src.Cols {
		transposePortable(dst.Slice(cols, dst.Rows, 0, rows), src.Slice(0, rows, cols, src.Cols))
	}
	if rows < src.Rows {
		transposePortable(dst.Slice(0, dst.Rows, rows, dst.Cols), src.Slice(rows, src.Rows, 0, src.Cols))
	}
}

func (t *tile) multiply() {
	switch kernels {
	case avx512:
		tileAVX512(t)
	case avx2:
		t.multiplyAVX2()
	default:
		t.multiplyPortable()
	}
}

// multiplyAVX2 covers the tile in smaller pieces, as there are only 16 registers.
func (t *tile) multiplyAVX2() {
	for j := 0; j < t.cols; j += 4 {
		i := 0
		for ; i+12 <= t.rows; i += 12 {
			tile12AVX2(t, i, j)
		}
		for ; i < t.rows; i += 8 {
			tile8AVX2(t, i, j)
		}
	}
}

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func sumAVX2(x []float64) float64

//go:noescape
func axpyAVX2(dst []float64, a float64, x []float64)

//go:noescape
func scaleAVX2(dst []float64, a float64, x []float64)

//go:noescape
func productAVX2(dst, x, y []float64)

//go:noescape
func addProductAVX2(dst, x, y []float64)

//go:noescape
func combineAVX2(dst []float64, c0 float64, coef []float64, cols [][]float64)

//go:noescape
func hornerAVX2(dst []float64, steps []hornerStep, cols [][]float64, stack []float64)

//go:noescape
func recurAVX2(dst, x, last, before []float64, r *Recurrence)

//go:noescape
func transposeFourAVX2(dst *float64, dstStride int, src *float64, srcStride, rows int)

//go:noescape
func tileAVX512(t *tile)

//go:noescape
func tile12AVX2(t *tile, i, j int)

//go:noescape
func tile8AVX2(t *tile, i, j int)
