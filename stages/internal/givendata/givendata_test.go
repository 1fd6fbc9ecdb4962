package givendata

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// slopes make an output of unit variance from standard normal inputs, so each is also a correlation.
var slopes = []float64{0.9, -0.4, math.Sqrt(0.03), 0}

func linearGaussian(n, sample int) (x []Input, y []float64) {
	y = make([]float64, n)
	for j, slope := range slopes {
		x = append(x, Input{Values: make([]float64, n)})
		for i := range n {
			x[j].Values[i] = random.Fixed("test").Sub(sample).Sub(j).Normal(i)
			y[i] += slope * x[j].Values[i]
		}
	}
	return x, y
}

// gaussianTruth integrates delta, and PAWN on equal slices, for an input of correlation rho.
func gaussianTruth(rho float64, count int) (delta, pawn float64) {
	const nodes, step = 40, 0.02
	var distances []float64
	for slice := range count {
		distance := 0.0
		for y := -6.0; y < 6; y += step {
			cdf := 0.0
			for k := range nodes {
				x := distuv.UnitNormal.Quantile((float64(slice*nodes+k) + 0.5) / float64(nodes*count))
				given := distuv.Normal{Mu: rho * x, Sigma: math.Sqrt(1 - rho*rho)}
				cdf += given.CDF(y) / nodes
				delta += math.Abs(given.Prob(y)-distuv.UnitNormal.Prob(y)) * step / float64(2*nodes*count)
			}
			distance = max(distance, math.Abs(cdf-distuv.UnitNormal.CDF(y)))
		}
		distances = append(distances, distance)
	}
	slices.Sort(distances)
	return delta, (distances[(count-1)/2] + distances[count/2]) / 2
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (e Estimate) holds(truth float64) bool { return e.Lo-1e-9 <= truth && truth <= e.Hi+1e-9 }

func TestLinearGaussian(t *testing.T) {
	x, y := linearGaussian(30_000, 0)
	deltas, pawns, fit := must(Delta(t.Context(), x, y)), must(PAWN(t.Context(), x, y)), must(Regress(t.Context(), x, y))
	for j, slope := range slopes {
		delta, pawn := gaussianTruth(slope, 10)
		t.Logf("delta %.3f for %.3f, PAWN %.3f for %.3f", deltas[j].Estimate, delta, pawns[j].Estimate, pawn)
		if !deltas[j].holds(delta) || math.Abs(deltas[j].Value-delta) > max(0.015, deltas[j].Floor) {
			t.Errorf("delta of input %d is %+v, want %v", j, deltas[j], delta)
		}
		if !pawns[j].holds(pawn) || math.Abs(pawns[j].Value-pawn) > max(0.015, pawns[j].Floor) {
			t.Errorf("PAWN of input %d is %+v, want %v", j, pawns[j], pawn)
		}
		if src := fit.Inputs[j].Standardised; math.Abs(src.Value-slope) > 0.01 {
			t.Errorf("SRC of input %d is %+v, want %v", j, src, slope)
		}
	}
}

func ishigami(u [3]float64) float64 {
	a, b, c := math.Sin(math.Pi*(2*u[0]-1)), math.Sin(math.Pi*(2*u[1]-1)), math.Pi*(2*u[2]-1)
	return a + 7*b*b + 0.1*c*c*c*c*a
}

// ishigamiDelta holds one input at each of some values, and counts the output on a lattice of the others.
func ishigamiDelta(input int) (delta float64) {
	const values, points, stride, bins = 60, 28657, 17711, 300
	var given [values][bins]float64
	var whole [bins]float64
	for v := range values {
		for i := range points {
			var u [3]float64
			u[input], u[(input+1)%3], u[(input+2)%3] = (float64(v)+0.3)/values, (float64(i)+0.5)/points, (float64(i*stride%points)+0.5)/points
			bin := int((ishigami(u) + 11) / 29 * bins)
			given[v][bin]++
			whole[bin] += 1.0 / values
		}
	}
	for _, counts := range given {
		for bin, count := range counts {
			delta += math.Abs(count-whole[bin]) / (2 * points * values)
		}
	}
	return delta
}

func TestDeltaOfIshigami(t *testing.T) {
	const n = 30_000
	x, y := make([]Input, 3), make([]float64, n)
	for i := range y {
		var u [3]float64
		for j := range u {
			u[j] = random.Fixed("test").Sub(j).Uniform(i)
			x[j].Values = append(x[j].Values, u[j])
		}
		y[i] = ishigami(u)
	}
	for j, found := range must(Delta(t.Context(), x, y)) {
		truth := ishigamiDelta(j)
		t.Logf("%.3f for %.3f", found.Estimate, truth)
		if !found.holds(truth) || math.Abs(found.Value-truth) > 0.05 {
			t.Errorf("delta of input %d is %+v, want %v", j, found, truth)
		}
	}
}

func TestIntervalsHoldAndIdleInputsStayIdle(t *testing.T) {
	const samples, n = 40, 150
	var deltas, pawns []float64
	for _, slope := range slopes {
		delta, pawn := gaussianTruth(slope, PAWNSlices(n))
		deltas, pawns = append(deltas, delta), append(pawns, pawn)
	}
	x, y := linearGaussian(30_000, samples)
	limit, misses, alarms := must(RegressRanks(t.Context(), x, y)), map[string]int{}, map[string]int{}
	for sample := range samples {
		x, y := linearGaussian(n, sample)
		delta, pawn := must(Delta(t.Context(), x, y)), must(PAWN(t.Context(), x, y))
		linear, ranked := must(Regress(t.Context(), x, y)), must(RegressRanks(t.Context(), x, y))
		for j, slope := range slopes {
			for name, held := range map[string]bool{
				"delta": delta[j].holds(deltas[j]), "PAWN": pawn[j].holds(pawns[j]),
				"SRC": linear.Inputs[j].Standardised.holds(slope), "PRCC": ranked.Inputs[j].Partial.holds(limit.Inputs[j].Partial.Value),
			} {
				if !held {
					misses[name]++
				}
			}
		}
		for name, alarm := range map[string]bool{
			"delta": delta[3].Value > delta[3].Floor, "PAWN": pawn[3].Value > pawn[3].Floor, "PRCC": ranked.Inputs[3].PValue < 0.05,
		} {
			if alarm {
				alarms[name]++
			}
		}
	}
	t.Log("misses", misses, "false alarms", alarms)
	for name, count := range misses {
		if count > samples*len(slopes)/10 {
			t.Errorf("%d of %d intervals of %s miss the truth", count, samples*len(slopes), name)
		}
	}
	for name, count := range alarms {
		if count > 3*samples/20 {
			t.Errorf("by %s the idle input is active in %d of %d samples", name, count, samples)
		}
	}
}

func TestCollinearInputsSpoilOnlyEachOther(t *testing.T) {
	x, y := linearGaussian(100, 0)
	want, sum := must(Regress(t.Context(), x, y)), make([]float64, len(y))
	for i := range sum {
		sum[i] = 1e6*x[1].Values[i] - 3e5*x[2].Values[i]
	}
	got := must(Regress(t.Context(), append(x, Input{Values: sum}, Input{Values: ones(len(y))}), y))
	for j, c := range got.Inputs {
		if j != 0 && j != 3 {
			if !math.IsNaN(c.Standardised.Value) || !math.IsNaN(c.Partial.Value) {
				t.Errorf("input %d has the coefficients %+v", j, c)
			}
		} else if !(math.Abs(c.Standardised.Value-want.Inputs[j].Standardised.Value) < 1e-9) {
			t.Errorf("input %d has %+v, want %+v", j, c, want.Inputs[j])
		}
	}
}

func BenchmarkManyRows(b *testing.B) {
	x, y := linearGaussian(200_000, 0)
	for sample := range 2 {
		idle, _ := linearGaussian(len(y), sample+1)
		x = append(x, idle...)
	}
	for name, measure := range map[string]func(context.Context){
		"pawn":       func(ctx context.Context) { must(PAWN(ctx, x, y)) },
		"delta":      func(ctx context.Context) { must(Delta(ctx, x, y)) },
		"regression": func(ctx context.Context) { must(Regress(ctx, x, y)); must(RegressRanks(ctx, x, y)) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				measure(b.Context())
			}
		})
	}
}
