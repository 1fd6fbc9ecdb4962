package sensitivity

import (
	"math"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// Weights of 1 and 0 must give what Covariance gives on the kept points, here after a change of basis.
func TestManyAgreeWithOneByOne(t *testing.T) {
	const n, kept = 700, 301
	stream, x := random.New(1, 0, "many"), make([][]float64, 3)
	var families, others []orthopoly.Family
	var few [][]float64
	for j := range x {
		for i := range n {
			x[j] = append(x[j], stream.Sub(j).Normal(i)+stream.Uniform(i))
		}
		few = append(few, x[j][:kept])
		families, others = append(families, orthopoly.FromPoints(x[j], nil, 3)), append(others, orthopoly.FromPoints(x[j][:50], nil, 3))
	}
	b := pce.Bundle{Basis: pce.NewBasis(others, pce.Total(3)), Coef: make([][]float64, 2)}
	for k := range b.Coef {
		for i := range b.Terms {
			b.Coef[k] = append(b.Coef[k], stream.Sub(10+k).Normal(i))
		}
	}
	weights := append(slices.Repeat([]float64{2}, kept), make([]float64, n-kept)...)
	got, err := CovarianceOfMany(t.Context(), b.In(families), x, [][]float64{nil, weights})
	if err != nil {
		t.Fatal(err)
	}
	independent := SobolOfMany(b)
	for k, points := range [][][]float64{x, few} {
		want, err := Covariance(t.Context(), b.Poly(k).In(families), points)
		if err != nil {
			t.Fatal(err)
		}
		near := func(a, b Share) bool { return slices.Equal(a.Inputs, b.Inputs) && math.Abs(a.Value-b.Value) < 1e-10 }
		if !slices.EqualFunc(got[k], want.Indices, near) || !slices.EqualFunc(independent[k], Sobol(b.Poly(k)).Indices, near) {
			t.Errorf("polynomial %d: got %v and %v, want %v and %v", k, got[k], independent[k], want.Indices, Sobol(b.Poly(k)).Indices)
		}
	}
}
