package rank

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestExtremesEqualAStableSort(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var y []float64
		for _, v := range rapid.SliceOfN(rapid.IntRange(-20, 20), 40, 300).Draw(t, "y") {
			y = append(y, float64(v))
		}
		count, top := rapid.IntRange(1, len(y)).Draw(t, "count"), rapid.Bool().Draw(t, "top")
		order := make([]int, len(y))
		for i := range order {
			order[i] = i
		}
		slices.SortStableFunc(order, func(a, b int) int {
			if top {
				a, b = b, a
			}
			return cmp.Compare(y[a], y[b])
		})
		edge, ties := y[order[count-1]], 0
		for _, row := range order[count:] {
			if y[row] == edge {
				ties++
			}
		}
		rows, threshold, leftOut := Extremes(y, count, top)
		if want := slices.Sorted(slices.Values(order[:count])); !slices.Equal(rows, want) || threshold != edge || leftOut != ties {
			t.Fatalf("got %v, %v, %d; want %v, %v, %d", rows, threshold, leftOut, want, edge, ties)
		}
	})
}
