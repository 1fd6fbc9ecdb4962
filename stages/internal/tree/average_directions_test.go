package tree

import (
	"math"
	"testing"
)

func TestMeanDirectionsDoNotCancel(t *testing.T) {
	replicate := func(directions ...[]float64) Result {
		all, r := List(), Object()
		for _, d := range directions {
			all.items = append(all.items, Named([]string{"a", "b", "c"}, d))
		}
		r.Set("directions", all)
		return ForOutput("y", r)
	}
	one := Average([]Result{replicate([]float64{0.6, -0.8, 0}), replicate([]float64{-0.8, 0.6, 0})}).Get("y")
	wantNumber(t, one.Get("directions").Items()[0], math.Sqrt(0.5), 1e-12, "a")
	wantNumber(t, one.Get("sd", "directions").Items()[0], 0.2*math.Sqrt(0.5), 1e-12, "a")

	plane := Average([]Result{
		replicate([]float64{0, 0, 1}, []float64{0.6, 0.8, 0}, []float64{0.8, -0.6, 0}),
		replicate([]float64{1, 0, 0}, []float64{0, 1, 0}),
		replicate([]float64{0, -1, 0}, []float64{1, 0, 0}),
	}).Get("y", "directions").Items()
	wantNumber(t, plane[0], 1, 1e-12, "a")
	wantNumber(t, plane[1], 1, 1e-12, "b")
}
