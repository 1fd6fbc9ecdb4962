package formula

import "math"

func add(out, a, b, _ []float64) {
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		out[i] = a[i] + b[i]
	}
}

func subtract(out, a, b, _ []float64) {
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		out[i] = a[i] - b[i]
	}
}

func multiply(out, a, b, _ []float64) {
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		out[i] = a[i] * b[i]
	}
}

func divide(out, a, b, _ []float64) {
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		out[i] = a[i] / b[i]
	}
}

func fill(value float64) kernel {
	return func(out, _, _, _ []float64) {
		for i := range out {
			out[i] = value
		}
	}
}

func unary(f func(x float64) float64) operation {
	return operation{kernels: [4]kernel{1: func(out, a, _, _ []float64) {
		for i := range out {
			out[i] = f(a[i])
		}
	}}}
}

// binary passes on a NaN that f might hide, as in NaN < 1 or pow(NaN, 0).
func binary(f func(x, y float64) float64) operation {
	return operation{kernels: [4]kernel{2: func(out, a, b, _ []float64) {
		for i := range out {
			if math.IsNaN(a[i]) || math.IsNaN(b[i]) {
				out[i] = math.NaN()
			} else {
				out[i] = f(a[i], b[i])
			}
		}
	}}}
}

// shortCircuit is binary for && and ||, where f decides whether a NaN operand matters.
func shortCircuit(f func(x, y float64) float64) operation {
	return operation{kernels: [4]kernel{2: func(out, a, b, _ []float64) {
		for i := range out {
			out[i] = f(a[i], b[i])
		}
	}}}
}

func ternary(f func(x, y, z float64) float64) operation {
	return operation{kernels: [4]kernel{3: func(out, a, b, c []float64) {
		for i := range out {
			out[i] = f(a[i], b[i], c[i])
		}
	}}}
}

func folding(pair kernel) operation {
	return operation{kernels: [4]kernel{2: pair}, folds: true}
}
