package design

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

type method func(s random.Stream, n, d int) [][]float64

var methods = map[string]method{"sobol": Sobol, "halton": Halton, "latin": Latin, "random": Random}

// A failure here means that users' stored model runs would be lost: fix the code, not the hash.
func TestPointsNeverChange(t *testing.T) {
	for name, want := range map[string]string{
		"sobol":  "3e653db269a5eabedc804efa",
		"halton": "9694bb97808f48e87c72c7e0",
		"latin":  "6b03bd2900267216fb1eeeef",
		"random": "b17d4d39019fabd167ebe741",
	} {
		hash := sha256.New()
		s := random.New(1, 0, "golden")
		for _, col := range append(methods[name](s, 70000, 3), methods[name](s, 50, 2000)...) {
			if err := binary.Write(hash, binary.BigEndian, col); err != nil {
				t.Fatal(err)
			}
		}
		if got := fmt.Sprintf("%x", hash.Sum(nil)[:12]); got != want {
			t.Errorf("%s hashes to %s, want %s", name, got, want)
		}
	}
}

func TestLargerDesignsKeepEarlierPoints(t *testing.T) {
	s := random.New(1, 0, "prefix")
	for name, generate := range methods {
		for _, n := range []int{0, 1, 2, 9, 10, 128, 300} {
			rows := 300
			if name == "latin" {
				rows = n
			}
			large := generate(s, rows, 40)
			for j, col := range generate(s, n, 30) {
				if !slices.Equal(col, large[j][:n]) {
					t.Fatalf("%s: column %d changes past n = %d", name, j, n)
				}
			}
		}
	}
}

func TestMidpointsAvoidTheFaces(t *testing.T) {
	for _, cells := range []uint64{1, 3, 1<<precision - 1, 1 << precision} {
		if lo, hi := midpoint(0, cells), midpoint(cells-1, cells); lo <= 0 || hi >= 1 {
			t.Errorf("%d cells reach %v and %v", cells, lo, hi)
		}
	}
}

// oneInEachBox reports whether the first nx·ny points fill an nx by ny grid.
func oneInEachBox(x, y []float64, nx, ny int) bool {
	seen := make([]bool, nx*ny)
	for i := range seen {
		seen[int(x[i]*float64(nx))*ny+int(y[i]*float64(ny))] = true
	}
	return !slices.Contains(seen, false)
}

func TestStratification(t *testing.T) {
	s := random.New(1, 0, "strata")
	sobol := Sobol(s, 1024, MaxDimension)
	for k := range 11 {
		if !oneInEachBox(sobol[0], sobol[1], 1<<k, 1024>>k) {
			t.Errorf("Sobol is no (0, 10, 2)-net on %d columns of boxes", 1<<k)
		}
	}
	for j, col := range append(sobol, Latin(s, 777, 5)...) {
		if !oneInEachBox(col, col, len(col), 1) {
			t.Errorf("Sobol or Latin column %d leaves an interval empty", j)
		}
	}
	halton := Halton(s, 1100, 100)
	if !oneInEachBox(halton[0], halton[1], 16, 27) || !oneInEachBox(halton[0], halton[99], 2, 541) {
		t.Error("Halton leaves a box empty")
	}
}

// rmsError integrates Π (1 + (x_j - 1/2)/(j+1)), whose integral is 1.
func rmsError(generate method, n, d int) float64 {
	const replicates = 20
	var squares float64
	for r := range replicates {
		cols := generate(random.New(1, r, "integral"), n, d)
		var sum float64
		for i := range n {
			product := 1.0
			for j, col := range cols {
				product *= 1 + (col[i]-0.5)/float64(j+1)
			}
			sum += product
		}
		squares += math.Pow(sum/float64(n)-1, 2)
	}
	return math.Sqrt(squares / replicates)
}

func TestIntegratesBetterThanRandom(t *testing.T) {
	for _, d := range []int{8, 100} {
		baseline := rmsError(Random, 2048, d)
		for name, gain := range map[string]float64{"sobol": 10, "halton": 5, "latin": 3} {
			got := baseline / rmsError(methods[name], 2048, d)
			t.Logf("%s in %d dimensions: %.0f times less error", name, d, got)
			if got < gain {
				t.Errorf("%s in %d dimensions gains %g, want %g", name, d, got, gain)
			}
		}
	}
}

func BenchmarkMillionBy8(b *testing.B) {
	for name, generate := range methods {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				generate(random.New(1, 0, "speed"), 1e6, 8)
			}
		})
	}
}
