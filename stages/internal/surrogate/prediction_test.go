package surrogate

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
)

// noisyLine stands for a fit of y = x to runs whose noise has the deviation x/10.
type noisyLine struct {
	Exact
	y, errs []float64
}

func (n noisyLine) HeldOut() (y, errs []float64) { return n.y, n.errs }

func TestPredictionIntervalsCoverNoiseThatGrowsWithTheOutput(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func(n int) (x, y, errs []float64) {
		for range n {
			v := 1 + 3*rng.Float64()
			e := rng.NormFloat64() * v / 10
			x, y, errs = append(x, v), append(y, v+e), append(errs, e)
		}
		return x, y, errs
	}
	line := noisyLine{Exact: func(_ context.Context, x [][]float64) ([]float64, error) { return x[0], nil }}
	_, line.y, line.errs = draw(3000)
	x, y, _ := draw(20000)
	b, err := (&Fit{Surrogate: line}).Predict(t.Context(), [][]float64{x}, dataset.RowRange([][]float64{x}, 0, 100))
	if err != nil {
		t.Fatal(err)
	}
	var inside, all [3]float64
	for i, v := range y {
		third := int(x[i] - 1)
		if all[third]++; b.Low[i] <= v && v <= b.High[i] {
			inside[third]++
		}
	}
	for third := range all {
		if share := inside[third] / all[third]; math.Abs(share-0.95) > 0.03 {
			t.Errorf("third %d of the range: %.3f of new runs are inside", third, share)
		}
	}
}
