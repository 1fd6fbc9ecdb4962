package bayes

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

func dense(m linalg.Matrix) mat.Matrix { return mat.NewDense(m.Cols, m.Rows, m.Clone().Data).T() }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v within %v", what, got, want, tolerance)
	}
}

// Both forms must give what the textbook's explicit inverses give.
func TestSystemAgainstExplicitInverses(t *testing.T) {
	const noise = 0.3
	for _, size := range [][2]int{{5, 9}, {9, 5}} {
		n, terms, stream := size[0], size[1], random.New(1, 0, "system")
		a, z, b := normals(stream.Sub(0), n, terms), normals(stream.Sub(1), n, 1), normals(stream.Sub(2), 3, terms)
		var k, inverse, mean, posterior, covariance, misfit mat.Dense
		k.Mul(dense(a), dense(a).T())
		for i := range n {
			k.Set(i, i, k.At(i, i)+noise)
		}
		if err := inverse.Inverse(&k); err != nil {
			t.Fatal(err)
		}
		mean.Product(dense(a).T(), &inverse, dense(z))
		misfit.Product(dense(z).T(), &inverse, dense(z))
		posterior.Product(dense(a).T(), &inverse, dense(a))
		posterior.Scale(-1, &posterior)
		for i := range terms {
			posterior.Set(i, i, posterior.At(i, i)+1)
		}
		covariance.Product(dense(b), &posterior, dense(b).T())

		s, _ := newSystem(a, noise)
		w, residual := s.solve(z)
		near(t, "likelihood", s.logLikelihood(w.Data, residual.Data), -(float64(n)*math.Log(misfit.At(0, 0))+math.Log(mat.Det(&k)))/2, 1e-9)
		near(t, "covariance", s.covariance(b).At(2, 1), covariance.At(2, 1), 1e-9)
		for i, determined := range s.determined() {
			near(t, "mean", w.Data[i], mean.At(i, 0), 1e-9)
			near(t, "determined", determined, 1-posterior.At(i, i), 1e-9)
		}
	}
}

func normals(draws random.Stream, rows, cols int) linalg.Matrix {
	m := linalg.New(rows, cols)
	for i := range m.Data {
		m.Data[i] = draws.Normal(i)
	}
	return m
}
