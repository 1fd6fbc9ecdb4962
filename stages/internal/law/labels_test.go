package law

import (
	"math"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/density"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
)

// The label in the middle goes with the highest x, which no copula of the codes can show.
func TestRankedLabelsKeepTheirDependence(t *testing.T) {
	const n = 3000
	spec, _ := dist.Labelled([]string{"a", "b", "c"}, nil)
	l := &Law{Inputs: []string{"m", "x"}, Marginals: []dist.Spec{spec, {Family: "uniform", Params: []float64{0, 1}}}}
	rows, unit := make([][]float64, 2), make([][]float64, 2)
	for i := range n {
		x := (float64(i) + 0.5) / n
		rows[0], rows[1] = append(rows[0], []float64{0, 2, 1}[int(3*x)]), append(rows[1], x)
		unit[0], unit[1] = append(unit[0], x), append(unit[1], math.Mod(float64(i+1)*math.Phi, 1))
	}
	l.Copula = density.RankCopula(l.RankLabels(rows))
	if err := l.Transform(t.Context(), unit); err != nil {
		t.Fatal(err)
	}
	wrong := 0
	for i, x := range unit[1] {
		if slices.Index([]float64{0, 2, 1}, unit[0][i]) != int(3*x) {
			wrong++
		}
	}
	if wrong > n/20 {
		t.Errorf("%d of %d points have another label than the rows there", wrong, n)
	}
}
