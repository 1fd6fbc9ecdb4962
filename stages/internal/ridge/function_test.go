package ridge

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

func TestEvalOnNewPoints(t *testing.T) {
	s, fresh := quartic.sample(1, 40, 0), quartic.sample(2, 2*pce.BlockSize+3, 0)
	f, _ := s.fit(t, Subspace{s.shift, s.scale, quarticFrame}, pce.Tensor(2), false)
	below(t, "error", distance(must(f.Eval(t.Context(), fresh.x)), fresh.y), 1e-11)
}

func TestTunedQ2MatchesRepeatedSearches(t *testing.T) {
	const n = 60
	set := pce.Total(3)
	s := cubic(randomDirections(1, 10, 2)).sample(1, n, 0.01)
	subspace := s.search(t, 2, set).Subspace
	var missed, total float64
	mean := pce.Scale(s.y).Shift
	for i := range n {
		rest := sample{y: slices.Delete(slices.Clone(s.y), i, i+1)}
		for _, column := range s.x {
			rest.x = append(rest.x, slices.Delete(slices.Clone(column), i, i+1))
		}
		search := Search{Dimension: 2, Set: set, Starts: [][][]float64{subspace.Directions}}
		f, _ := rest.fit(t, must(VariableProjection(t.Context(), rest.x, rest.y, s.shift, s.scale, search)).Subspace, set, false)
		missed += math.Pow(must(f.Eval(t.Context(), s.x))[i]-s.y[i], 2)
		total += (s.y[i] - mean) * (s.y[i] - mean)
	}
	_, tuned := s.fit(t, subspace, set, true)
	_, plain := s.fit(t, subspace, set, false)
	below(t, "relative error of the tuned 1 - Q2", math.Abs((1-tuned.Q2)/(missed/total)-1), 0.05)
	below(t, "plain 1 - Q2 over the true one", (1-plain.Q2)/(missed/total), 0.75)
}

func TestFitNeedsAsManyRunsAsTerms(t *testing.T) {
	s := quartic.sample(1, 14, 0)
	_, _, err := Fit(t.Context(), Subspace{s.shift, s.scale, quarticFrame}, pce.Total(4), s.x, s.y, false)
	if err == nil || !strings.Contains(err.Error(), "15 terms, but there are 14 runs") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkEvalMillion(b *testing.B) {
	s, pool := borehole.sample(1, 400, 0), borehole.sample(2, 1e6, 0)
	f, _ := s.fit(b, s.search(b, 4, pce.Total(4)).Subspace, pce.Total(4), false)
	for b.Loop() {
		must(f.Eval(b.Context(), pool.x))
	}
}
