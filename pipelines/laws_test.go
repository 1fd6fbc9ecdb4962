package pipelines

import (
	"math"
	"math/rand/v2"
	"sort"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// A law is the distribution of one input of a twin.
type law struct {
	quantile func(p float64) float64
	draw     func(rng *rand.Rand) float64
}

func byInversion(quantile func(p float64) float64) law {
	return law{quantile, func(rng *rand.Rand) float64 { return quantile(rng.Float64()) }}
}

// readLaw reads a distribution of the study language, whose arguments are constants.
func readLaw(t testing.TB, expr hclsyntax.Expression) law {
	t.Helper()
	call, ok := expr.(*hclsyntax.FunctionCallExpr)
	if !ok {
		t.Fatalf("%s: a twin needs the distribution written out", expr.Range())
	}
	switch call.Name {
	case "truncated":
		return truncated(readLaw(t, call.Args[0]), numbers(t, call.Args[1])[0], numbers(t, call.Args[2])[0])
	case "discrete":
		return discrete(numbers(t, call.Args[0]), numbers(t, call.Args[1:]...))
	}
	a := numbers(t, call.Args...)
	switch call.Name {
	case "uniform":
		return byInversion(func(p float64) float64 { return a[0] + (a[1]-a[0])*p })
	case "loguniform":
		width := math.Log(a[1] / a[0])
		return byInversion(func(p float64) float64 { return a[0] * math.Exp(width*p) })
	case "normal":
		return law{distuv.Normal{Mu: a[0], Sigma: a[1]}.Quantile, func(rng *rand.Rand) float64 { return a[0] + a[1]*rng.NormFloat64() }}
	case "lognormal":
		return law{distuv.LogNormal{Mu: a[0], Sigma: a[1]}.Quantile, func(rng *rand.Rand) float64 { return math.Exp(a[0] + a[1]*rng.NormFloat64()) }}
	case "gumbel":
		return law{distuv.GumbelRight{Mu: a[0], Beta: a[1]}.Quantile, func(rng *rand.Rand) float64 { return a[0] - a[1]*math.Log(rng.ExpFloat64()) }}
	case "weibull":
		return byInversion(distuv.Weibull{K: a[0], Lambda: a[1]}.Quantile)
	case "exponential":
		return byInversion(distuv.Exponential{Rate: a[0]}.Quantile)
	case "triangular":
		return byInversion(distuv.NewTriangle(a[0], a[2], a[1], nil).Quantile)
	case "gamma":
		return law{
			distuv.Gamma{Alpha: a[0], Beta: 1 / a[1]}.Quantile,
			func(rng *rand.Rand) float64 { return distuv.Gamma{Alpha: a[0], Beta: 1 / a[1], Src: rng}.Rand() },
		}
	case "beta":
		return law{
			func(p float64) float64 { return a[2] + (a[3]-a[2])*distuv.Beta{Alpha: a[0], Beta: a[1]}.Quantile(p) },
			func(rng *rand.Rand) float64 {
				return a[2] + (a[3]-a[2])*distuv.Beta{Alpha: a[0], Beta: a[1], Src: rng}.Rand()
			},
		}
	}
	t.Fatalf("%s: a twin cannot draw %s", expr.Range(), call.Name)
	return law{}
}

func truncated(whole law, lo, hi float64) law {
	const steps = 1 << 30
	below := func(x float64) float64 {
		return float64(sort.Search(steps, func(k int) bool { return whole.quantile(float64(k)/steps) >= x })) / steps
	}
	from, to := below(lo), below(hi)
	return byInversion(func(p float64) float64 { return whole.quantile(from + (to-from)*p) })
}

// discrete gives the values equal weights if there are none.
func discrete(values, weights []float64) law {
	order, cumulative := make([]int, len(values)), make([]float64, len(values))
	floats.Argsort(values, order)
	for k, i := range order {
		if cumulative[k] = 1; weights != nil {
			cumulative[k] = weights[i]
		}
	}
	floats.CumSum(cumulative, cumulative)
	return byInversion(func(p float64) float64 { return values[sort.SearchFloat64s(cumulative, p*cumulative[len(values)-1])] })
}

func constant(t testing.TB, expr hclsyntax.Expression) cty.Value {
	t.Helper()
	v, problems := expr.Value(&hcl.EvalContext{Variables: map[string]cty.Value{"pi": cty.NumberFloatVal(math.Pi)}})
	if problems.HasErrors() {
		t.Fatal(problems)
	}
	return v
}

// numbers joins numbers and lists of them.
func numbers(t testing.TB, exprs ...hclsyntax.Expression) (all []float64) {
	t.Helper()
	for _, expr := range exprs {
		items := []cty.Value{constant(t, expr)}
		if items[0].CanIterateElements() {
			items = items[0].AsValueSlice()
		}
		for _, item := range items {
			if item.Type() != cty.Number {
				t.Fatalf("%s: a twin takes only numbers here", expr.Range())
			}
			v, _ := item.AsBigFloat().Float64()
			all = append(all, v)
		}
	}
	return all
}
