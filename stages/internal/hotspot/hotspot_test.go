package hotspot

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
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

func cube(random *rand.Rand, n, d int, fails func(x []float64) bool) (columns [][]float64, failed []int) {
	columns = make([][]float64, d)
	for row := range n {
		x := make([]float64, d)
		for j := range x {
			x[j] = random.Float64()
			columns[j] = append(columns[j], x[j])
		}
		if fails(x) {
			failed = append(failed, row)
		}
	}
	return columns, failed
}

func TestRandomFailuresSeldomFillABox(t *testing.T) {
	const trials = 400
	random, alarms := rand.New(rand.NewPCG(5, 6)), 0
	for range trials {
		rate := random.Float64() * random.Float64()
		if _, found := FindBox(cube(random, 10+random.IntN(200), 3, func([]float64) bool { return random.Float64() < rate })); found {
			alarms++
		}
	}
	if alarms > Level/2*trials {
		t.Errorf("%d alarms in %d trials", alarms, trials)
	}
}

func TestABoxIsFoundOnlyWhereTwoInputsMatter(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	box, found := FindBox(cube(random, 400, 5, func(x []float64) bool { return x[1] > 0.7 && math.Abs(x[3]-0.5) < 0.15 }))
	a, b := box.Sides[0], box.Sides[1]
	if !found || a.Input != 1 || b.Input != 3 || !math.IsInf(a.Hi, 1) || max(math.Abs(a.Lo-0.7), math.Abs(b.Lo-0.35), math.Abs(b.Hi-0.65)) > 0.06 {
		t.Errorf("found %v: %+v", found, box)
	}
	if box, found := FindBox(cube(random, 400, 5, func(x []float64) bool { return x[2] > 0.8 })); found {
		t.Errorf("failures in one input's range: %+v", box)
	}
}

// The model fails where x0·x1 > 1/2, which is (1 − ln 2)/2 of the cube, and at some other points by chance.
func TestRegionShares(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	all, corner := cube(random, 4000, 12, func(x []float64) bool { return x[0]*x[1] > 0.6 })
	_, opposite := cube(rand.New(rand.NewPCG(9, 10)), 4000, 12, func(x []float64) bool { return x[0]+x[1] < 0.3 })
	for _, scattered := range []float64{0, 0.1} {
		r := FindRegion(cube(random, 300, 12, func(x []float64) bool { return x[0]*x[1] > 0.5 || random.Float64() < scattered }))
		whole, inside, outside := r.Share(all), r.Share(dataset.PickRows(all, corner)), r.Share(dataset.PickRows(all, opposite))
		if math.Abs(whole-(1-math.Ln2)/2) > 0.05 || inside < 0.9 || outside > 0.02 {
			t.Errorf("with %v scattered: %.2f of all, %.2f of the corner, %.2f of the opposite one", scattered, whole, inside, outside)
		}
	}
}
