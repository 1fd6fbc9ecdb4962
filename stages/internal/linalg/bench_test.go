package linalg

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func measure(b *testing.B, name string, flops int, f func()) {
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			f()
		}
		b.ReportMetric(float64(flops)*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOP/s")
	})
}

func BenchmarkMul(b *testing.B) {
	for _, shape := range [][3]int{{400, 70, 16}, {1500, 1500, 1500}} {
		m, k, n := shape[0], shape[1], shape[2]
		x, y, z := random(seeded(), m, k), random(seeded(), k, n), New(m, n)
		size, flops := fmt.Sprintf("%dx%dx%d/", m, k, n), 2*m*k*n
		eachKernel(func(name string) {
			measure(b, size+name, flops, func() { Mul(z, 1, x, Plain, y, Plain, 0) })
		})
		gx, gy, gz := toGonum(x), toGonum(y), toGonum(z)
		measure(b, size+"gonum", flops, func() { gz.Mul(gx, gy) })
	}
}

// The rates count the factorisation only, though LeastSquares also finds
// residuals and leverages.
func BenchmarkLeastSquares(b *testing.B) {
	for _, shape := range [][2]int{{400, 70}, {700, 495}, {1400, 1287}} {
		m, n := shape[0], shape[1]
		rng := seeded()
		a, y := random(rng, m, n), random(rng, m, 1)
		size, flops := fmt.Sprintf("%dx%d/", m, n), 2*m*n*n-2*n*n*n/3
		measure(b, size+"Factor", flops, func() { mustFactor(b, a) })
		measure(b, size+"LeastSquares", flops, func() { mustSolve(b, a, y) })
		ga, gy := toGonum(a), toGonum(y)
		measure(b, size+"gonum", flops, func() {
			if err := new(mat.Dense).Solve(ga, gy); err != nil {
				b.Fatal(err)
			}
		})
	}
}
