package pipelines

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailwise-uq/tailwise/stages"
)

// On this triangle h and K have the means 1/3 and 2/3, the variance 1/18 and the covariance 1/36.
const triangle = `
input "h" { distribution = uniform(0, 1) }
input "K" { distribution = uniform(0, 1) }
constraint { condition = h < K }
`

func wantFigure(t *testing.T, r stages.Result, want, within float64, path ...string) {
	t.Helper()
	wantAtMost(t, fmt.Sprintf("the error of %v = %.5g", path, value(r, path...)), math.Abs(value(r, path...)-want), within)
}

func TestIndicesUnderAConstraint(t *testing.T) {
	t.Parallel()
	report := newLab(t).run(triangle+`
input "c" { distribution = uniform(0, 1) }
model "sum" {
  output "y" { value = h + 2 * K + c + 0 * sqrt(K - h) }
}
model "product" {
  output "y" { value = h * K }
}
extremum "sum" {
  model  = model.sum
  budget = 60
  solver = "bayes"
}
sample "s" { n = 60 }
evaluate "s" {
  from  = sample.s
  model = model.product
}
fit "s" {
  from   = evaluate.s
  degree = 2
}
indices "fit" { from = fit.s }
indices "formula" { from = model.product }`, seed(1))
	for input, want := range map[string]float64{"h": 4.0 / 17, "K": 10.0 / 17, "c": 3.0 / 17} {
		wantFigure(t, resultOf(t, report, "indices.sum.global"), want, 0.005, "total", input)
	}
	wantFigure(t, resultOf(t, report, "statistics.sum.global"), 13.0/6, 0.002, "mean")
	wantFigure(t, resultOf(t, report, "statistics.sum.global"), math.Sqrt(17.0/36), 0.002, "sd")
	// The own effects of h·K are 2h/3 and K/3, under the cut marginals.
	for _, address := range []string{"indices.fit", "indices.formula"} {
		wantFigure(t, resultOf(t, report, address), 24.0/35, 0.005, "first", "h")
		wantFigure(t, resultOf(t, report, address), 8.0/35, 0.005, "first", "K")
	}
}

// K − h passes t with probability (1 − t)², and given h with (1 − t − h) / (1 − h).
func TestLimitsUnderAConstraint(t *testing.T) {
	t.Parallel()
	for _, limit := range []float64{0.5, 0.999} {
		report := newLab(t).run(triangle+fmt.Sprintf(`
model "m" {
  output "y" { value = pow(sqrt(K - h), 2) }
}
statistics "s" {
  from      = model.m
  above     = %v
  quantiles = [0.5, 0.9999]
}
filter "f" {
  from  = model.m
  above = %[1]v
}
indices "f" {
  from   = model.m
  over   = filter.f
  method = "target"
}`, limit), seed(1))
		room, figures := 1-limit, resultOf(t, report, "statistics.s")
		p := room * room
		wantFigure(t, figures, p, 0.02*p, "probability", "above")
		wantFigure(t, figures, 1-math.Sqrt(0.5), 0.002, "quantiles", "0.5")
		wantFigure(t, figures, 0.99, 0.0002, "quantiles", "0.9999")
		squares := quad.Fixed(func(h float64) float64 { return 2 * (room - h) * (room - h) / (1 - h) }, 0, room, 32, nil, 0)
		first := (squares - p*p) / (p * (1 - p))
		wantFigure(t, resultOf(t, report, "indices.f"), first, 0.015, "first", "h")
		wantFigure(t, resultOf(t, report, "indices.f"), 1-first, 0.015, "total", "K")
	}
}

// The less of two normals passes t with probability Q(t)². The other then has little room, far out in its own tail.
func TestRareLimitAgainstAConstraint(t *testing.T) {
	t.Parallel()
	study := `
input "a" { distribution = normal(0, 1) }
input "b" { distribution = normal(0, 1) }
constraint { condition = a < b }
model "m" {
  output "y" { value = a + 0 * sqrt(b - a) }
}
extremum "e" {
  model  = model.m
  budget = 40
  above  = 3
  solver = "bayes"
}`
	report, p := newLab(t).run(study, seed(1)), math.Pow(distuv.UnitNormal.Survival(3), 2)
	wantFigure(t, resultOf(t, report, "statistics.e.global"), p, 0.03*p, "probability", "above")
	target := resultOf(t, report, "indices.e.top_target")
	wantFigure(t, target, 1, 0.01, "first", "a")
	wantFigure(t, target, 0, 0.01, "total", "b")
	wantFigure(t, target, 3, 0.1, "most_likely", "b")
}

// Half of a normal has the mean √(2/π), and an input correlated with it that much times their correlation.
func TestConstraintCutsACopula(t *testing.T) {
	t.Parallel()
	l, study := newLab(t), `
input "a" { distribution = normal(0, 1) }
input "b" { distribution = normal(0, 1) }
correlation {
  inputs  = ["a", "b"]
  pearson = 0.6
}
constraint { condition = b > 0 }
sample "s" { n = 16384 }`
	l.run(study, seed(1))
	_, x := l.table(study, "sample.s")
	wantAtMost(t, "the error of a's mean", math.Abs(stat.Mean(x[0], nil)-0.6*math.Sqrt(2/math.Pi)), 0.005)
	wantAtMost(t, "the error of b's mean", math.Abs(stat.Mean(x[1], nil)-math.Sqrt(2/math.Pi)), 0.005)
	fewer := edited(t, study, "16384", "100")
	l.run(fewer, seed(1))
	_, few := l.table(fewer, "sample.s")
	for i, v := range few[1] {
		if v <= 0 || v != x[1][i] {
			t.Fatalf("point %d has b = %v, and %v in a larger sample", i, v, x[1][i])
		}
	}
}
