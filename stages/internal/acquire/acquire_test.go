package acquire

import (
	"math"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

func request(spec dist.Spec) Request {
	l := &law.Law{Inputs: []string{"a", "b", "c"}, Marginals: []dist.Spec{spec, spec, spec}}
	return Request{Law: l, Fraction: 0.05, Stream: random.New(1, 0, "batch")}
}

func batchOf(t *testing.T, r Request, n int) [][]float64 {
	t.Helper()
	x, err := Batch(t.Context(), r, n)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// afterRuns returns the request after n plain runs of a function that rises with a + b + c.
func afterRuns(t *testing.T, r Request, n int) Request {
	r.Done = batchOf(t, r, n)
	var y []float64
	for i := range n {
		sum := r.Done[0][i] + r.Done[1][i] + r.Done[2][i]
		y = append(y, sum+0.2*math.Sin(3*sum))
	}
	var err error
	if r.Model, err = bayes.Fit(t.Context(), r.Law, r.Done, y, bayes.Options{Rough: true}); err != nil {
		t.Fatal(err)
	}
	r.Stream = r.Stream.Sub(99)
	return r
}

func TestABatchFavoursTheTailsAndStartsALargerOne(t *testing.T) {
	r := afterRuns(t, request(dist.Spec{Family: "uniform", Params: []float64{0, 1}}), 50)
	few, more := batchOf(t, r, 40), batchOf(t, r, chunk+10)
	if len(more[0]) != chunk+10 || !slices.Equal(few[0], more[0][:40]) {
		t.Errorf("a batch of %d does not start with the smaller one", len(more[0]))
	}
	// The sum is below s with probability s³/6, so a tenth of plain draws lie in the two tails.
	edge, inTails := math.Cbrt(6*0.05), 0
	for i := range few[0] {
		if math.Abs(few[0][i]+few[1][i]+few[2][i]-1.5) > 1.5-edge {
			inTails++
		}
	}
	if inTails < 12 {
		t.Errorf("only %d of 40 points are in a tail", inTails)
	}
}

func TestDiscreteInputsAreRunOnceEachHoweverRare(t *testing.T) {
	r := afterRuns(t, request(dist.Spec{Family: "discrete", Values: []float64{0, 1, 2, 3}, Weights: []float64{1, 1, 1, 1e-9}}), 20)
	seen := map[string]bool{}
	x := batchOf(t, r, 100)
	for _, points := range [][][]float64{r.Done, x} {
		for i := range points[0] {
			seen[key(points, i)] = true
		}
	}
	if len(x[0]) != 44 || len(seen) != 64 {
		t.Errorf("20 runs and %d more points cover %d of 64 combinations", len(x[0]), len(seen))
	}
}

func TestABatchKeepsAwayFromFailures(t *testing.T) {
	r := afterRuns(t, request(dist.Spec{Family: "uniform", Params: []float64{0, 1}}), 50)
	inCorner := func(x [][]float64) (rows []int) {
		for i := range x[0] {
			if x[0][i]+x[1][i]+x[2][i] < 0.5 {
				rows = append(rows, i)
			}
		}
		return rows
	}
	first := batchOf(t, r, 60)
	r.Failed, r.Stream = dataset.PickRows(first, inCorner(first)), r.Stream.Sub(1)
	if before, after := len(inCorner(first)), len(inCorner(batchOf(t, r, 60))); 2*after >= before {
		t.Errorf("%d points failed in a corner, and %d more went there", before, after)
	}
}
