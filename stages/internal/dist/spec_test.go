package dist

import (
	"encoding/json"
	"math"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestString(t *testing.T) {
	for _, c := range []struct {
		spec Spec
		want string
	}{
		{spec("uniform", 0.09, 0.12), "uniform(0.09, 0.12)"},
		{cut(spec("normal", math.Copysign(0, -1), 1e-9), -63070, 2.1e11), "truncated(normal(0, 1e-9), -63070, 2.1e11)"},
		{atoms([]float64{3, 1, 2}, []float64{4, 2, 0}), "discrete([1, 3], [0.5, 1])"},
		{atoms([]float64{2, 1}, nil), "discrete([1, 2], [1, 1])"},
		{atoms([]float64{1, 2}, []float64{0.5, 0.5}), "discrete([1, 2], [1, 1])"},
		{table([]float64{0, 1}, []float64{2, 3}, true), "tabulated([0, 1], [2, 3], log)"},
	} {
		if got := c.spec.String(); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestNumbersReadBackExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64().Draw(t, "x")
		if got, err := strconv.ParseFloat(number(x), 64); err != nil || got != x {
			t.Fatalf("%v is written %s", x, number(x))
		}
	})
}

func TestSpecSurvivesJSON(t *testing.T) {
	for _, s := range continuous {
		text, err := json.Marshal(must(t, s).Spec())
		var back Spec
		if err != nil || json.Unmarshal(text, &back) != nil || !reflect.DeepEqual(back, s) {
			t.Errorf("%v came back as %v: %v", s, back, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	two := []float64{1, 2}
	for _, c := range []struct {
		spec Spec
		want string
	}{
		{spec("cauchy", 0, 1), "Use one of uniform, normal"},
		{spec("beta", 1, 2), "Write beta(a, b, lo, hi)."},
		{spec("truncated", 1, 2), "Write truncated(dist, lo, hi)."},
		{spec("uniform", 2, 1), "uniform(2, 1) has its bounds reversed"},
		{spec("uniform", 1, 1), "equal bounds"},
		{spec("normal", 0, 0), "sd = 0"},
		{spec("normal", math.NaN(), 1), "mean = NaN"},
		{spec("lognormal", 0, -1), "sigma = -1"},
		{spec("loguniform", 0, 1), "lo = 0"},
		{spec("triangular", 0, 2, 1), "mode 2 outside"},
		{spec("beta", 1, 0, 0, 1), "b = 0"},
		{spec("gamma", 1e9, 1), "accurate only"},
		{spec("weibull", 1, 0), "scale = 0"},
		{spec("gumbel", 1, -1), "scale = -1"},
		{spec("exponential", 0), "rate = 0"},
		{spec("normal", 1e20, 1), "too narrow"},
		{spec("uniform", 1, 1+1e-15), "too narrow"},
		{spec("normal", 0, 1e-300), "too narrow"},
		{spec("lognormal", 0, 1000), "of ln X"},
		{spec("uniform", -1e308, 1e308), "too wide"},
		{spec("weibull", 1e-3, 1), "too wide"},
		{cut(spec("normal", 0, -1), 0, 1), "normal(0, -1) has sd"},
		{cut(spec("normal", 0, 1), 0, math.Inf(1)), "give null"},
		{cut(spec("normal", 0, 1), 1, 0), "reversed"},
		{cut(spec("normal", 0, 1), 50, 60), "no probability"},
		{cut(spec("normal", 0, 1), 0, 1e-12), "use uniform"},
		{cut(spec("uniform", 0, 1), 2, 3), "between 0 and 1"},
		{cut(spec("triangular", 0, 1, 1), 1, 3), "no probability"},
		{cut(twoHumps, 2.5, 3.5), "no probability"},
		{cut(atoms(two, nil), 1.2, 1.8), "no probability"},
		{atoms(nil, nil), "no values"},
		{atoms([]float64{1, 2, 1}, nil), "value 1 twice"},
		{atoms(two, []float64{1}), "2 values but 1 weights"},
		{atoms(two, []float64{1, -1}), "negative weight"},
		{atoms(two, []float64{0, 0}), "only weights of zero"},
		{atoms(two, []float64{1, math.Inf(1)}), "not finite"},
		{table([]float64{1, 1}, two, false), "strictly increasing"},
	} {
		if _, err := New(c.spec); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want %q", c.spec, err, c.want)
		}
	}
}

func TestAnyParametersAreRefusedOrGiveFinitePoints(t *testing.T) {
	parameter := rapid.OneOf(rapid.Float64(), rapid.Float64Range(0, 10),
		rapid.SampledFrom([]float64{0, 1e-300, 1e-9, 1e-3, 1, 1e5, 1e11, 1e300}))
	rapid.Check(t, func(t *rapid.T) {
		for _, f := range Families() {
			s := spec(f.Name, rapid.SliceOfN(parameter, len(f.Params), len(f.Params)).Draw(t, f.Name)...)
			if rapid.Bool().Draw(t, "truncate") {
				s = cut(s, parameter.Draw(t, "lo"), parameter.Draw(t, "hi"))
			}
			d, err := New(s)
			if err != nil {
				continue
			}
			lo, hi := d.Support()
			for _, p := range []float64{5e-324, 1e-17, 0.3, 0.5, 1 - 0x1p-53} {
				if x := d.Quantile(p); !finite(x) || x < lo || x > hi || !finite(d.CDF(x)) {
					t.Fatalf("%v at %g: %v", s, p, x)
				}
			}
		}
	})
}
