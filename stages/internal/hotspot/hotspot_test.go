package hotspot

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"
)

// table has two continuous inputs and one with three values.
func table(random *rand.Rand, n int, fails func(x float64) bool) (columns [][]float64, failed []int) {
	columns = make([][]float64, 3)
	for row := range n {
		for j, v := range []float64{random.NormFloat64(), random.Float64(), float64(random.IntN(3))} {
			columns[j] = append(columns[j], v)
		}
		if fails(columns[1][row]) {
			failed = append(failed, row)
		}
	}
	return columns, failed
}

func TestRandomFailuresRaiseFewAlarms(t *testing.T) {
	const trials = 2000
	random, alarms := rand.New(rand.NewPCG(1, 2)), 0
	for range trials {
		rate := random.Float64() * random.Float64()
		if Find(table(random, 10+random.IntN(200), func(float64) bool { return random.Float64() < rate })) != nil {
			alarms++
		}
	}
	if alarms > Level*trials {
		t.Errorf("%d alarms in %d trials", alarms, trials)
	}
}

func TestFindsTheRange(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, want := range [][2]float64{{0, 0.05}, {0.9, 1}, {0.4, 0.5}, {0.2, 1}} {
		found := Find(table(random, 300, func(x float64) bool { return x >= want[0] && x <= want[1] }))
		if len(found) != 1 || found[0].Input != 1 || found[0].Failed != found[0].Points ||
			math.Abs(max(found[0].Lo, 0)-want[0]) > 0.02 || math.Abs(min(found[0].Hi, 1)-want[1]) > 0.02 {
			t.Errorf("failures in %v: found %+v", want, found)
		}
	}
}

func TestTailAgainstEnumeration(t *testing.T) {
	const n, k, m, f = 14, 5, 6, 3
	var all, hits float64
	for set := range uint(1 << n) {
		if bits.OnesCount(set) == k {
			if all++; bits.OnesCount(set%(1<<m)) >= f {
				hits++
			}
		}
	}
	if got := math.Exp(logTail(n, k, m, f)); math.Abs(got-hits/all) > 1e-12 {
		t.Errorf("got %v, want %v", got, hits/all)
	}
}
