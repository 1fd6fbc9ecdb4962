//go:build !amd64

package linalg

func dot(x, y []float64) float64                  { return dotPortable(x, y) }
func sum(x []float64) float64                     { return sumPortable(x) }
func axpy(dst []float64, a float64, x []float64)  { axpyPortable(dst, a, x) }
func scale(dst []float64, a float64, x []float64) { scalePortable(dst, a, x) }
func product(dst, x, y []float64)                 { productPortable(dst, x, y) }
func addProduct(dst, x, y []float64)              { addProductPortable(dst, x, y) }
func transpose(dst, src Matrix)                   { transposePortable(dst, src) }
func (t *tile) multiply()                         { t.multiplyPortable() }

func combine(dst []float64, c0 float64, coef []float64, cols [][]float64) {
	combinePortable(dst, c0, coef, cols)
}

func horner(dst []float64, steps []hornerStep, cols [][]float64, stack []float64) {
	hornerPortable(dst, steps, cols, stack)
}

func recur(dst, x, last, before []float64, r *Recurrence) { recurPortable(dst, x, last, before, r) }

func expVector(_, _ []float64) int                { return 0 }
func logVector(_, _ []float64) int                { return 0 }
func tanhVector(_, _ []float64) int               { return 0 }
func softAbsVector(_, _ []float64, _ float64) int { return 0 }
func maternVector(_, _, _ []float64) int          { return 0 }

func orderVector(_, _ []float64) int { return 0 }
