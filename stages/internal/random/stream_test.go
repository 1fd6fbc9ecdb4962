package random

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// The values come from a separate implementation in Python's integers.
func TestDrawsNeverChange(t *testing.T) {
	const want = "758c385374ce0773 f49d4c95948e67e6 0.22135841989550198 417 [4 2 5 0 8] -0.767613499682"
	s := New(-7, 2, "sample.train")
	got := fmt.Sprintf("%x %x %v %d %v %.12f",
		s.Bits(0), s.Sub(3).Bits(9), s.Uniform(1), s.Below(2, 1000), s.Choose(10, 5), s.Normal(1))
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestStreamsAreNormalAndUncorrelated(t *testing.T) {
	const n = 20000
	s := New(1, 0, "a")
	streams := []Stream{s, New(2, 0, "a"), New(1, 1, "a"), New(0, 1, "a"), New(1, 0, "b"),
		s.Sub(0), s.Sub(1), s.Sub(0).Sub(0), s.Sub(0).Sub(1), s.Sub(1).Sub(0)}
	var series [][]float64
	for k, stream := range streams {
		x := make([]float64, n+1)
		for i := range x {
			x[i] = stream.Normal(i)
		}
		series = append(series, x[:n], x[1:])
		if mean, sd := stat.MeanStdDev(x, nil); math.Hypot(mean, sd-1) > 4.5/math.Sqrt(n) {
			t.Errorf("stream %d has mean %g and sd %g", k, mean, sd)
		}
	}
	for i, a := range series {
		for j, b := range series[:i] {
			if r := stat.Correlation(a, b, nil); math.Abs(r) > 4.5/math.Sqrt(n) {
				t.Errorf("series %d and %d have correlation %g", i, j, r)
			}
		}
	}
}

func TestChooseKeepsEarlierChoices(t *testing.T) {
	for _, n := range []int{0, 1, 17, 1000} {
		s := New(1, n, "choose")
		all := s.Choose(n, n)
		for i, v := range slices.Sorted(slices.Values(all)) {
			if v != i {
				t.Fatalf("Choose(%d, %d) is no permutation", n, n)
			}
		}
		for k := range n {
			if !slices.Equal(s.Choose(n, k), all[:k]) {
				t.Fatalf("Choose(%d, %d) is no prefix of the permutation", n, k)
			}
		}
	}
}

func TestChooseFavoursNoOrder(t *testing.T) {
	const orders, each = 24, 1000
	counts := map[[4]int]float64{}
	s := New(1, 0, "orders")
	for i := range orders * each {
		counts[[4]int(s.Sub(i).Choose(4, 4))]++
	}
	if len(counts) != orders {
		t.Errorf("saw %d of %d orders", len(counts), orders)
	}
	for order, count := range counts {
		if math.Abs(count-each) > 4.5*math.Sqrt(each) {
			t.Errorf("%v came %g times, want about %d", order, count, each)
		}
	}
}
