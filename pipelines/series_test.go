package pipelines

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages"
)

// A curve is a model of uniform inputs a, b, c and d, as the body of a model block and as its twin in Go.
type curve struct {
	name, model string
	ranges      [4][2]float64
	twin        func(x [4]float64) []float64
}

func (c curve) study(budget string) string {
	study := ""
	for j, r := range c.ranges {
		study += fmt.Sprintf("input \"%c\" { distribution = uniform(%v, %v) }\n", 'a'+j, r[0], r[1])
	}
	return study + "model \"m\" {\n" + c.model + "\n}\nextremum \"e\" {\nmodel = model.m\n" + budget + "\n}\n"
}

// epidemic has the rates of infection and recovery, the logarithm of the first cases, and a cut in contacts from day 30.
var epidemic = curve{"epidemic", `
command = ["awk", "-v", "a=${a}", "-v", "b=${b}", "-v", "c=${c}", "-v", "d=${d}", <<-EOT
  BEGIN {
    i = exp(c); s = 1 - i; print "day,y"
    for (k = 0; k <= 480; k++) {
      printf "%.12g,%.12g\n", k / 4, i
      cases = a * (k < 120 ? 1 : 1 - d) * s * i / 4; s -= cases; i += cases - b * i / 4
    }
  }
  EOT
]
output "y" {
  column = "y"
  series = { name = "day", values = range(0, 120) }
}`, [4][2]float64{{0.2, 0.5}, {0.05, 0.15}, {-9, -4.5}, {0, 0.4}}, func(x [4]float64) (y []float64) {
	i := math.Exp(x[2])
	s := 1 - i
	for k := range 480 {
		if k%4 == 0 {
			y = append(y, i)
		}
		cases := x[0] * s * i / 4
		if k >= 120 {
			cases *= 1 - x[3]
		}
		s, i = s-cases, i+cases-x[1]*i/4
	}
	return y
}}

// formulaCurve has 100 steps of t.
func formulaCurve(name, formula string, ranges [4][2]float64, at func(a, b, c, d, t float64) float64) curve {
	return curve{name, `output "y" { value = [for t in range(100) : ` + formula + `] }`, ranges, func(x [4]float64) (y []float64) {
		for t := range 100 {
			y = append(y, at(x[0], x[1], x[2], x[3], float64(t)))
		}
		return y
	}}
}

var curves = []curve{
	epidemic,
	formulaCurve("resonance", "a / hypot(1 - pow(t / c, 2), 2 * b * t / c) + d", [4][2]float64{{1, 2}, {0.1, 0.3}, {40, 60}, {0, 0.5}},
		func(a, b, c, d, t float64) float64 { return a/math.Hypot(1-t*t/(c*c), 2*b*t/c) + d }),
	formulaCurve("saturation", "min(a * t, 50 * b) * exp(-c * max(t - 60 * d, 0))", [4][2]float64{{1, 2}, {0.8, 1.2}, {0.01, 0.05}, {0.8, 1.2}},
		func(a, b, c, d, t float64) float64 { return min(a*t, 50*b) * math.Exp(-c*max(t-60*d, 0)) }),
}

// monteCarlo returns Jansen's estimate of each input's total variance at each step, and the values of the first sample.
func (c curve) monteCarlo(n int) (variance []float64, totals [4][]float64, values [][]float64) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(j int) float64 { return c.ranges[j][0] + random.Float64()*(c.ranges[j][1]-c.ranges[j][0]) }
	steps := len(c.twin([4]float64{1, 1, 1, 1}))
	variance, values = make([]float64, steps), make([][]float64, steps)
	for j := range totals {
		totals[j] = make([]float64, steps)
	}
	for range n {
		x := [4]float64{draw(0), draw(1), draw(2), draw(3)}
		y := c.twin(x)
		for j := range x {
			moved := x
			moved[j] = draw(j)
			for step, v := range c.twin(moved) {
				totals[j][step] += (v - y[step]) * (v - y[step]) / float64(2*n)
			}
		}
		for step, v := range y {
			values[step] = append(values[step], v)
		}
	}
	for step, y := range values {
		variance[step] = stat.Variance(y, nil)
	}
	return variance, totals, values
}

func numberAt(list stages.Result, step int) float64 { return value(list.Items()[step]) }

func TestSeriesFromTwoHundredRuns(t *testing.T) {
	for _, c := range curves {
		t.Run(c.name, func(t *testing.T) {
			variance, totals, values := c.monteCarlo(100_000)
			report := newLab(t).run(c.study("budget = 200"), seed(1))
			got, bands := resultOf(t, report, "indices.e.global"), resultOf(t, report, "statistics.e.global").Get("steps", "quantiles")
			var weighted, daily, band float64
			for j, total := range totals {
				input, want := string(rune('a'+j)), floats.Sum(total)/floats.Sum(variance)
				weighted = max(weighted, math.Abs(value(got, "total", input)-want))
				const samplingError = 0.01 // twice that of the truth
				if ends := got.Get("interval", "total", input); numberAt(ends, 0) > want*(1+samplingError) || numberAt(ends, 1) < want*(1-samplingError) {
					t.Errorf("the interval of %s, %v to %v, misses %v", input, numberAt(ends, 0), numberAt(ends, 1), want)
				}
				for step, v := range variance {
					if v > 0.01*slices.Max(variance) {
						daily = max(daily, math.Abs(numberAt(got.Get("steps", "total", input), step)-total[step]/v))
					}
				}
			}
			for step, y := range values {
				slices.Sort(y)
				band = max(band, math.Abs(numberAt(bands.Get("0.95"), step)-y[len(y)*95/100])/math.Sqrt(slices.Max(variance)))
			}
			wantAtMost(t, "the worst error of a weighted total", weighted, 0.02)
			wantAtMost(t, "the worst error of a step's total", daily, 0.05)
			wantAtMost(t, "the worst error of the 95% band, in the largest deviations", band, 0.15)
		})
	}
}

// With y = a + t·b for correlated normals, Cov(a, y)/Var y is (1 + ρt)/(1 + 2ρt + t²).
func TestSeriesOfDependentInputs(t *testing.T) {
	got := resultOf(t, newLab(t).run(`
input "a" { distribution = normal(0, 1) }
input "b" { distribution = normal(0, 1) }
correlation {
  inputs   = ["a", "b"]
  rank = 6 / pi * asin(0.25)
}
model "m" {
  output "y" { value = [for t in range(4) : a + t * b] }
}
indices "i" { from = model.m }`, seed(1)), "indices.i")
	for step := range 4 {
		at := float64(step)
		for _, kind := range []string{"first", "total"} {
			wantAtMost(t, kind, math.Abs(numberAt(got.Get("steps", kind, "a"), step)-(1+at/2)/(1+at+at*at)), 0.005)
		}
	}
	wantAtMost(t, "weighted", math.Abs(value(got, "total", "a")-7.0/24), 0.005)
}

// Nothing predicts noise, so a series of it has no ranking.
func TestSeriesOfNoiseWarns(t *testing.T) {
	l, random, text := newLab(t), rand.New(rand.NewPCG(3, 4)), "a,b,y0,y1,y2,y3\n"
	for range 80 {
		text += strings.ReplaceAll(fmt.Sprintln(random.Float64(), random.Float64(), random.NormFloat64(), random.NormFloat64(), random.NormFloat64(), random.NormFloat64()), " ", ",")
	}
	if err := os.WriteFile(filepath.Join(l.dir, "runs.csv"), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	report := l.run("table \"t\" {\nfile = \"runs.csv\"\nseries = { y = { from = \"y0\", to = \"y3\" } }\n}\nextremum \"e\" { from = table.t }", seed(1))
	for _, outcome := range report.Stages {
		if outcome.Address == "indices.e.global" && !strings.Contains(strings.Join(outcome.Warnings, " "), "y is poorly fitted") {
			t.Errorf("the warnings are %q", outcome.Warnings)
		}
	}
}

// BenchmarkLongSeries compares 1,000 steps with the last step alone. Memory is the largest heap that it sees.
func BenchmarkLongSeries(b *testing.B) {
	const formula = "d + a / (1 + exp(-b * (t / 10 - c)))"
	var spent, heap [2]float64
	for b.Loop() {
		for k, output := range []string{strings.Replace(formula, "t / 10", "50", 1), "[for t in range(1000) : " + formula + "]"} {
			runtime.GC()
			start, done := time.Now(), make(chan bool)
			go func() {
				defer close(done)
				newLab(b).run(curve{model: `output "y" { value = ` + output + ` }`, ranges: [4][2]float64{{5, 10}, {0.1, 0.3}, {30, 70}, {0, 1}}}.study("budget = 200"), seed(1))
			}()
			for running := true; running; {
				var m runtime.MemStats
				runtime.ReadMemStats(&m)
				heap[k] = max(heap[k], float64(m.HeapInuse))
				select {
				case _, running = <-done:
				case <-time.After(10 * time.Millisecond):
				}
			}
			spent[k] += time.Since(start).Seconds()
		}
	}
	b.ReportMetric(spent[1]/spent[0], "times-the-time")
	b.ReportMetric(heap[1]/heap[0], "times-the-memory")
}
