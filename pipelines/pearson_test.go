package pipelines

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestPearsonCorrelation(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	report := l.run(`
input "a" { distribution = normal(0.05, 0.008) }
input "b" { distribution = normal(20, 1.5) }
input "scale" { value = 100 }
correlation {
  inputs  = ["a", "b"]
  pearson = 0.4167
}
model "m" {
  output "y" { value = scale * a + b }
}
indices "t" { from = model.m }`, seed(1))
	covariance := 0.4167 * 0.8 * 1.5
	variance := 0.64 + 2.25 + 2*covariance
	wantFigure(t, resultOf(t, report, "indices.t"), variance, 0.005, "variance")
	wantFigure(t, resultOf(t, report, "indices.t"), (0.64+covariance)/variance, 0.003, "total", "a")
	for _, pair := range [][2]string{
		{"lognormal(0, 0.5)", "exponential(2)"}, {"uniform(0, 1)", "discrete([0, 1, 10])"}, {"discrete([0, 1], [3, 1])", "discrete([1, 2, 9])"},
	} {
		for _, want := range []float64{-0.3, 0.6} {
			study := fmt.Sprintf(`
input "a" { distribution = %s }
input "b" { distribution = %s }
correlation {
  inputs  = ["a", "b"]
  pearson = %v
}
sample "s" { n = 65536 }`, pair[0], pair[1], want)
			l.run(study, seed(1))
			_, x := l.table(study, "sample.s")
			wantAtMost(t, fmt.Sprint("the error of r for ", pair), math.Abs(stat.Correlation(x[0], x[1], nil)-want), 0.003)
		}
	}
}
