package roles

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func draw(rows int, row func() []float64) (columns [][]float64) {
	for range rows {
		for j, v := range row() {
			if j == len(columns) {
				columns = append(columns, nil)
			}
			columns[j] = append(columns[j], v)
		}
	}
	return columns
}

func TestRedundantFindsOutputsWhereverTheyStand(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	u, g, run := func() float64 { return 1 + r.Float64() }, r.NormFloat64, 0
	for name, c := range map[string]struct {
		row  func() []float64
		want []int
	}{
		"two curved outputs":     {func() []float64 { a, b, c := u(), u(), u(); return []float64{a, b, c, a * a * b, math.Exp(a-c) / b} }, []int{3, 4}},
		"a sum that comes first": {func() []float64 { a, b, c := g(), g(), g(); return []float64{a + b + c, a, b, c} }, []int{0}},
		"a product among inputs": {func() []float64 { a, b, c := u(), u(), u(); return []float64{a, b, a*c + b, c, u()} }, []int{2}},
		"shares that sum to 1":   {func() []float64 { a, b, c := u(), u(), u(); s := a + b + c; return []float64{a / s, b / s, c / s} }, []int{2}},
		"correlation of 0.99":    {func() []float64 { z := 10 * g(); return []float64{z + g(), z + g(), z + g(), g()} }, nil},
		"heavy tails together":   {func() []float64 { z := 3 * g(); return []float64{math.Exp(z + g()), math.Exp(z + g()), u()} }, nil},
		"a fractional factorial": {func() []float64 {
			run++
			a, b, c := float64(run&1*2-1), float64(run&2-1), float64(run&4/2-1)
			return []float64{a, b, c, a * b, a * b * c}
		}, nil},
	} {
		for _, rows := range []int{120, 2000} {
			columns := draw(rows, c.row)
			if got := slices.Sorted(maps.Keys(Redundant(columns, make([]int, len(columns))))); !slices.Equal(got, c.want) {
				t.Errorf("%s, %d rows: got %v, want %v", name, rows, got, c.want)
			}
		}
	}
}

func TestFewRowsOfManyIndependentColumnsAreNotRedundant(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for rows := 1; rows < 40; rows++ {
		columns := draw(rows, func() []float64 { return draw(20, func() []float64 { return []float64{r.Float64()} })[0] })
		if got := Redundant(columns, make([]int, 20)); len(got) > 0 {
			t.Errorf("%d rows: got %v", rows, got)
		}
	}
}

func BenchmarkRedundant(b *testing.B) {
	r := rand.New(rand.NewPCG(5, 6))
	columns := make([][]float64, 12)
	for j := range columns {
		columns[j] = draw(200_000, func() []float64 { return []float64{r.NormFloat64()} })[0]
	}
	for b.Loop() {
		Redundant(columns, make([]int, len(columns)))
	}
}
