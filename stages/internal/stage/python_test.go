package stage

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/ensemble"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

// A pythonCase has a law, runs to fit, and other points to compare at.
type pythonCase struct {
	*testing.T
	law       *law.Law
	x, points [][]float64
}

func newPythonCase(t *testing.T, runs int, marginals ...dist.Spec) *pythonCase {
	c := &pythonCase{T: t, law: &law.Law{Inputs: []string{"a", "b", "c", "d"}[:len(marginals)], Marginals: marginals}}
	draws := rand.New(rand.NewPCG(1, 2))
	x := dataset.NewColumns(len(marginals), runs+300)
	for _, column := range x {
		for i := range column {
			column[i] = draws.Float64()
		}
	}
	c.check(c.law.Transform(t.Context(), x))
	c.x, c.points = dataset.RowRange(x, 0, runs), dataset.RowRange(x, runs, len(x[0]))
	return c
}

func (c *pythonCase) check(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func (c *pythonCase) runs(f func(x []float64) float64) (y []float64) {
	for i := range c.x[0] {
		y = append(y, f(dataset.Row(c.x, i)))
	}
	return y
}

func (c *pythonCase) fit(solver string, o surrogate.Options, f func(x []float64) float64) surrogate.Surrogate {
	families, err := c.law.Families(max(o.Degree, 1))
	c.check(err)
	o.Set = pce.Total
	runs := &dataset.Table{X: c.x, Outputs: []string{"y"}, Y: [][]float64{c.runs(f)}}
	solved, err := surrogate.Named(solver).Solve(c.Context(), surrogate.Training{Law: c.law, Runs: runs, Families: families}, o)
	c.check(err)
	return solved[0].Surrogate
}

// python runs a script beside the module of a body, which it knows as m.
func (c *pythonCase) python(b Body, script string, stdin any) []byte {
	c.Helper()
	b.Law = c.law
	module, err := (&Artifact{body: b}).Python("fit.it", nil)
	c.check(err)
	data, err := json.Marshal(stdin)
	c.check(err)
	cmd := exec.Command("/usr/bin/python3", "-W", "error", "-c", "import json, sys, numpy as np, fitted as m\n"+script)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stdin, cmd.Stderr = c.TempDir(), bytes.NewReader(data), &stderr
	c.check(os.WriteFile(filepath.Join(cmd.Dir, "fitted.py"), module, 0o644))
	out, err := cmd.Output()
	if err != nil {
		c.Fatalf("%v\n%s", err, &stderr)
	}
	return out
}

// wantSame compares the module with the body's own values at the points.
func (c *pythonCase) wantSame(b Body) {
	c.Helper()
	inputs, want := map[string][]any{}, map[string][]float64{}
	for j, name := range c.law.Inputs {
		for _, v := range c.points[j] {
			if labels := c.law.Marginals[j].Labels; labels != nil {
				inputs[name] = append(inputs[name], labels[int(v)])
			} else {
				inputs[name] = append(inputs[name], v)
			}
		}
	}
	for _, f := range b.Fits {
		y, err := f.Eval(c.Context(), c.points)
		c.check(err)
		want[f.Output] = y
	}
	for _, s := range b.Series {
		steps, err := s.Eval(c.Context(), c.points)
		c.check(err)
		want[s.Axis.Output] = slices.Concat(steps...)
	}
	var got map[string][]float64
	c.check(json.Unmarshal(c.python(b, "print(json.dumps({k: y.T.ravel().tolist() for k, y in m.predict(**json.load(sys.stdin)).items()}))", inputs), &got))
	for name, y := range want {
		if len(got[name]) != len(y) {
			c.Fatalf("%q has %d values, want %d", name, len(got[name]), len(y))
		}
		miss := 0.0
		for i, v := range y {
			miss = max(miss, math.Abs(got[name][i]-v)/max(slices.Max(y), -slices.Min(y)))
		}
		if c.Logf("%q differs by %.2g", name, miss); !(miss <= 1e-9) {
			c.Fail()
		}
	}
}

func bodyOf(fits map[string]surrogate.Surrogate) (b Body) {
	for name, s := range fits {
		b.Fits = append(b.Fits, &surrogate.Fit{Output: name, Surrogate: s})
	}
	return b
}

var (
	flat    = dist.Spec{Family: "uniform", Params: []float64{1, 3}}
	skewed  = dist.Spec{Family: "lognormal", Params: []float64{0, 0.6}}
	waiting = dist.Spec{Family: "gamma", Params: []float64{2, 1}}
	grades  = dist.Spec{Family: "discrete", Values: []float64{0, 1, 2}, Labels: []string{"oak", "pine", "steel"}}
)

func curved(x []float64) float64 {
	return math.Exp(math.Sin(2*x[0])) * math.Sqrt(x[1]) * (1 + x[len(x)-1])
}

// wantFamily fails unless a blend has a member of the family, lest a test pass without trying it.
func (c *pythonCase) wantFamily(s surrogate.Surrogate, family string) {
	c.Helper()
	if !slices.ContainsFunc(s.(*surrogate.Blend).Parts, func(p ensemble.Part) bool { return p.Whole != nil && p.Whole.Family == family }) {
		c.Fatalf("the blend has no %s", family)
	}
}

func TestPythonEqualsPolynomialsRidgesAndSeries(t *testing.T) {
	t.Parallel()
	c := newPythonCase(t, 150, flat, skewed, waiting, grades)
	fits := map[string]surrogate.Surrogate{"constant": c.fit("auto", surrogate.Options{}, func([]float64) float64 { return 3 })}
	for _, solver := range []string{"lstsq", "lars", "omp", "bpdn"} {
		fits[solver] = c.fit(solver, surrogate.Options{Degree: 4}, curved)
	}
	shift, scale, err := c.law.Standardization()
	c.check(err)
	directions := ridge.Subspace{Shift: shift, Scale: scale, Directions: [][]float64{{0.6, 0.8, 0, 0}, {0, 0, 0.8, -0.6}}}
	function, _, err := ridge.Fit(t.Context(), directions, pce.Total(3), c.x, c.runs(curved), false)
	c.check(err)
	fits["ridge"] = &surrogate.Ridge{Function: function}
	b := bodyOf(fits)

	poly, err := json.Marshal(fits["lars"].(*surrogate.Polynomial).Poly)
	c.check(err)
	for _, kind := range []string{bayes.None, bayes.Log, bayes.Square} {
		released := &surrogate.Fit{}
		c.check(json.Unmarshal(fmt.Appendf(nil, `{"output": "posterior %[2]s", "polynomial": %[1]s, "posterior": {"mean": %[1]s, "warps": ["", "log", "cbrt", ""],
			"transform": {"kind": %[2]q, "origin": 1, "unit": -2, "shift": -1, "scale": 0.5, "most": 4}}}`, poly, kind), released))
		b.Fits = append(b.Fits, released)
	}
	components := []*surrogate.Fit{{Surrogate: fits["lars"]}, {Surrogate: fits["ridge"]}}
	for _, s := range []surrogate.SeriesScale{{Kind: "none"}, {Kind: "sqrt", Sign: -1}, {Kind: "log", Sign: 1, Shift: 0.5, Ceiling: 2}} {
		b.Series = append(b.Series, &surrogate.Series{Axis: series.Axis{Output: "series " + s.Kind, Values: []float64{0, 1, 5}}, Scale: s,
			Components: components, Shapes: [][]float64{{1, 0, -1}, {0.3, -0.2, 0.1}, {0.1, 0.2, 0.4}}})
	}
	b.Series = append(b.Series, &surrogate.Series{Axis: series.Axis{Output: "mean curve", Values: []float64{0, 1}}, Shapes: [][]float64{{1, 2}}})
	c.wantSame(b)
}

func TestPythonEqualsBlends(t *testing.T) {
	t.Parallel()
	c := newPythonCase(t, 60, flat, skewed, grades)
	fits := map[string]surrogate.Surrogate{}
	for _, solver := range []string{"bayes", "network", "kriging"} {
		fits[solver] = c.fit(solver, surrogate.Options{}, curved)
	}
	sorted := slices.Sorted(slices.Values(c.runs(curved)))
	for name, edges := range map[string][4]float64{"ramps": {sorted[5], sorted[20], sorted[40], sorted[55]}, "steps": {sorted[9], sorted[9], sorted[50], sorted[50]}} {
		e := &ensemble.Ensemble{Edges: edges, Parts: []ensemble.Part{}}
		for k, solver := range []string{"bayes", "network", "kriging"} {
			part := ensemble.Part{Whole: fits[solver].(*surrogate.Blend).Parts[0].Whole, Share: [3]float64{0.2, 0.2, 0.2}}
			part.Share[k] = 0.6
			e.Parts = append(e.Parts, part, ensemble.Part{})
		}
		fits[name] = &surrogate.Blend{Ensemble: e}
	}
	c.wantSame(bodyOf(fits))
}

// The smoother the output, the larger the weights that cancel, and the more rounding counts.
func TestPythonEqualsKriging(t *testing.T) {
	t.Parallel()
	c := newPythonCase(t, 150, flat, flat)
	c.wantSame(bodyOf(map[string]surrogate.Surrogate{
		"line":  c.fit("kriging", surrogate.Options{}, func(x []float64) float64 { return x[0] - x[1] }),
		"bowl":  c.fit("kriging", surrogate.Options{}, func(x []float64) float64 { return x[0]*x[0] - x[0]*x[1] }),
		"noisy": c.fit("kriging", surrogate.Options{}, func(x []float64) float64 { return x[0] + 0.1*math.Sin(1e4*x[1]) }),
		"waves": c.fit("kriging", surrogate.Options{}, func(x []float64) float64 { return math.Sin(2*x[0]) * math.Cos(x[1]) }),
	}))
}

func TestPythonEqualsAJump(t *testing.T) {
	t.Parallel()
	c := newPythonCase(t, 80, flat, flat)
	s := c.fit("auto", surrogate.Options{}, func(x []float64) float64 { return math.Sin(x[0]) + x[1] + 5*math.Floor((x[0]+x[1])/4.3) })
	c.wantFamily(s, ensemble.Jump)
	c.wantSame(bodyOf(map[string]surrogate.Surrogate{"jump": s}))
}

func TestPythonEqualsTreesOnTheirSplits(t *testing.T) {
	t.Parallel()
	c := newPythonCase(t, 800, flat, skewed)
	// The runs have even tenths, and the points all tenths. So many lie on a split, or in logarithms, near one.
	for j := range c.x {
		for i, v := range c.x[j] {
			c.x[j][i] = math.Ceil(5*v) / 5
		}
		for i, v := range c.points[j] {
			c.points[j][i] = math.Ceil(10*v) / 10
		}
	}
	for i := range 20 {
		c.points[1][i] = math.Sqrt(float64((i+1)*(i+2))) / 5
	}
	s := c.fit("auto", surrogate.Options{Quick: true}, func(x []float64) float64 { return math.Mod(math.Round(15*x[0]), 7) + math.Mod(math.Round(5*x[1]), 2) })
	c.wantFamily(s, ensemble.Trees)
	c.wantSame(bodyOf(map[string]surrogate.Surrogate{"trees": s}))
}

func TestPythonKeepsNamesAsText(t *testing.T) {
	t.Parallel()
	odd := []string{`""" + str(1/0) + r"""`, "it's\n\\", "σ \u202e𝜎, " + strings.Repeat(`\",`, 60)}
	c := newPythonCase(t, 30, flat, flat, dist.Spec{Family: "discrete", Values: []float64{0, 1, 2}, Labels: odd})
	c.law.Inputs = odd
	s := c.fit("lstsq", surrogate.Options{Degree: 2}, curved)
	c.wantSame(bodyOf(map[string]surrogate.Surrogate{odd[0]: s, odd[1]: s, odd[2]: s}))
}

func TestTheBasisInDetailsGivesTheFit(t *testing.T) {
	t.Parallel()
	c := newPythonCase(t, 100, flat, skewed, dist.Spec{Family: "triangular", Params: []float64{0, 1, 3}}, grades)
	b := bodyOf(map[string]surrogate.Surrogate{"y": c.fit("lstsq", surrogate.Options{Degree: 3}, curved)})
	b.Law = c.law
	details := (&Artifact{body: b}).Details()
	y, err := b.Fits[0].Eval(t.Context(), c.points)
	c.check(err)
	c.python(b, `details, x, want = json.load(sys.stdin)
basis, p, y = details["basis"]["inputs"], {}, 0
assert [basis[name]["family"] for name in "abcd"] == ["Legendre", "Stieltjes-Wigert", "numerical", "numerical"]
for name, column in zip("abcd", np.array(x)):
    f = basis[name]
    z, p[name] = (column - f["shift"]) / f["scale"], [1]
    for k, b in enumerate(f["b"]):
        p[name].append(((z - f["a"][k]) * p[name][k] - (k and f["b"][k - 1] * p[name][k - 1])) / b)
for term, value in details["coefficients"]["y"].items():
    for factor in term.split("*") if term != "1" else []:
        value = value * p[factor[0]][int(factor[2:] or 1)]
    y = y + value
np.testing.assert_allclose(y, want, atol=1e-9)
`, []any{details, c.points, y})
}
