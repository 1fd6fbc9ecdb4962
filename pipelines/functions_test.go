package pipelines

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

// A function is the plain Go twin of testdata/functions/NAME.hcl, which gives its source.
// It shares no code with the product, so that it can judge it.
type function struct {
	name   string
	inputs []input
	pairs  []pair
	eval   func(x []float64) float64 // without any noise
	hard   bool                      // a warning will do in place of the right answer
}

// An input is a + b·U for a uniform U, a + b·Z for a normal Z, or exp(a + b·Z).
type input struct {
	name, law string
	a, b      float64
}

func uniform(name string, lo, hi float64) input      { return input{name, "uniform", lo, hi - lo} }
func normal(name string, mean, sd float64) input     { return input{name, "normal", mean, sd} }
func lognormal(name string, mu, sigma float64) input { return input{name, "lognormal", mu, sigma} }

// numbered returns the uniform inputs prefix1 to prefixN.
func numbered(prefix string, n int, lo, hi float64) (inputs []input) {
	for i := range n {
		inputs = append(inputs, uniform(fmt.Sprint(prefix, i+1), lo, hi))
	}
	return inputs
}

// at returns the input's value at a normal score.
func (in input) at(z float64) float64 {
	switch in.law {
	case "uniform":
		return in.a + in.b*math.Erfc(-z/math.Sqrt2)/2
	case "normal":
		return in.a + in.b*z
	}
	return math.Exp(in.a + in.b*z)
}

// A pair of inputs has a rank correlation, by a Gaussian copula. No input is in two pairs.
type pair struct {
	i, j int
	rank float64
}

// draw fills x with a random point of the inputs' law.
func (f function) draw(rng *rand.Rand, x []float64) {
	for i, in := range f.inputs {
		if in.law == "uniform" {
			x[i] = in.a + in.b*rng.Float64()
		} else {
			x[i] = in.at(rng.NormFloat64())
		}
	}
	for _, p := range f.pairs {
		z, r := rng.NormFloat64(), 2*math.Sin(math.Pi*p.rank/6)
		x[p.i], x[p.j] = f.inputs[p.i].at(z), f.inputs[p.j].at(r*z+math.Sqrt(1-r*r)*rng.NormFloat64())
	}
}

// study returns the function's inputs and its model.f.
func (f function) study(t testing.TB) string {
	t.Helper()
	text, err := os.ReadFile("testdata/functions/" + f.name + ".hcl")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// functionsNamed reads a list with commas of names, "smooth", "hard" and "all".
func functionsNamed(t testing.TB, list string) (chosen []function) {
	t.Helper()
	for name := range strings.SplitSeq(list, ",") {
		before := len(chosen)
		for _, f := range functions {
			if name == f.name || name == "all" || name == "hard" && f.hard || name == "smooth" && !f.hard {
				chosen = append(chosen, f)
			}
		}
		if len(chosen) == before {
			t.Fatalf("no function %q; use smooth, hard, all, or a name in testdata/functions", name)
		}
	}
	return chosen
}

var functions = []function{
	{name: "borehole", eval: borehole, inputs: []input{
		normal("rw", 0.1, 0.0161812), uniform("r", 100, 50000), uniform("Tu", 63070, 115600), uniform("Hu", 990, 1110),
		uniform("Tl", 63.1, 116), uniform("Hl", 700, 820), uniform("L", 1120, 1680), uniform("Kw", 1500, 15000),
	}},
	{name: "piston", eval: piston, inputs: pistonInputs},
	{name: "wing", eval: wing, inputs: []input{
		uniform("Sw", 150, 200), uniform("Wfw", 220, 300), uniform("A", 6, 10), uniform("sweep", -10, 10), uniform("q", 16, 45),
		uniform("taper", 0.5, 1), uniform("tc", 0.08, 0.18), uniform("Nz", 2.5, 6), uniform("Wdg", 1700, 2500), uniform("Wp", 0.025, 0.08),
	}},
	{name: "robot", eval: robot, inputs: slices.Concat(numbered("L", 4, 0, 1), numbered("t", 4, 0, 2*math.Pi))},
	{name: "otl", eval: otl, inputs: []input{
		uniform("Rb1", 50, 150), uniform("Rb2", 25, 70), uniform("Rf", 0.5, 3),
		uniform("Rc1", 1.2, 2.5), uniform("Rc2", 0.25, 1.2), uniform("gain", 50, 300),
	}},
	{name: "ishigami", eval: ishigami, inputs: numbered("x", 3, -math.Pi, math.Pi)},
	{name: "margin", eval: margin, inputs: []input{
		normal("strength", 400, 25), uniform("load", 500, 2000), uniform("span", 1, 2), uniform("width", 0.03, 0.06), uniform("depth", 0.03, 0.07),
	}},
	{name: "dose", eval: dose, inputs: []input{
		lognormal("release", 0, 0.5), lognormal("uptake", 0, 0.3), lognormal("flow", 0, 0.4), lognormal("soil", -1, 0.5), lognormal("decay", -1, 0.4),
	}},
	{name: "column", eval: column, pairs: []pair{{0, 1, 0.6}, {3, 4, -0.4}}, inputs: []input{
		normal("force", 500, 100), normal("moment", 2000, 400), lognormal("yield", 1.6, 0.1), uniform("width", 8, 12), uniform("depth", 18, 24),
	}},
	{name: "many", eval: many, inputs: numbered("x", 24, -1, 1)},
	{name: "step", eval: step, inputs: numbered("x", 4, 0, 1), hard: true},
	{name: "waves", eval: waves, inputs: numbered("x", 4, 0, 1), hard: true},
	{name: "noisy", eval: piston, inputs: pistonInputs, hard: true},
}

var pistonInputs = []input{
	uniform("M", 30, 60), uniform("S", 0.005, 0.02), uniform("V0", 0.002, 0.01), uniform("k", 1000, 5000),
	uniform("P0", 90000, 110000), uniform("Ta", 290, 296), uniform("T0", 340, 360),
}

func borehole(x []float64) float64 {
	rw, r, tu, hu, tl, hl, length, kw := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]
	return 2 * math.Pi * tu * (hu - hl) / (math.Log(r/rw)*(1+tu/tl) + 2*length*tu/(rw*rw*kw))
}

func piston(x []float64) float64 {
	m, s, v0, k, p0, ta, t0 := x[0], x[1], x[2], x[3], x[4], x[5], x[6]
	a, gas := p0*s+19.62*m-k*v0/s, p0*v0*ta/t0
	v := s / (2 * k) * (math.Sqrt(a*a+4*k*gas) - a)
	return 2 * math.Pi * math.Sqrt(m/(k+s*s*gas/(v*v)))
}

// wing adds logarithms, which is several times as fast as multiplying powers.
func wing(x []float64) float64 {
	area, fuel, aspect, sweep, q, taper, tc, nz, gross, paint := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], x[8], x[9]
	c, ln := math.Cos(sweep*math.Pi/180), math.Log
	return area*paint + 0.036*math.Exp(0.758*ln(area)+0.0035*ln(fuel)+0.3*ln(aspect*aspect/(100*tc*c*c*c))+
		0.006*ln(q)+0.04*ln(taper)+0.49*ln(nz*gross))
}

// robot works in the frame of the first segment.
func robot(x []float64) float64 {
	u, v, angle := x[0], 0.0, 0.0
	for i := 1; i < 4; i++ {
		angle += x[4+i]
		sin, cos := math.Sincos(angle)
		u, v = u+x[i]*cos, v+x[i]*sin
	}
	return math.Sqrt(u*u + v*v)
}

func otl(x []float64) float64 {
	rb1, rb2, rf, rc1, b := x[0], x[1], x[2], x[3], x[5]*(x[4]+9)
	return (12*rb2/(rb1+rb2)+0.74)*b/(b+rf) + 11.35*rf/(b+rf) + 0.74*rf*b/((b+rf)*rc1)
}

func ishigami(x []float64) float64 {
	sin, square := math.Sin(x[1]), x[2]*x[2]
	return math.Sin(x[0])*(1+0.1*square*square) + 7*sin*sin
}

func margin(x []float64) float64 { return x[0] - 6e-6*x[1]*x[2]/(x[3]*x[4]*x[4]) }

func dose(x []float64) float64 { return x[1] * (x[0]*math.Exp(-x[4])/x[2] + x[3]) }

func column(x []float64) float64 {
	squash := x[2] * x[3] * x[4]
	return 4*x[1]/(squash*x[4]) + x[0]*x[0]/(squash*squash)
}

func many(x []float64) float64 {
	ridge := 0.0
	for i, v := range x {
		ridge += v / float64(2+i)
	}
	return math.Exp(ridge) + 0.5*x[1]*x[4] + 0.4*x[2]*x[2]
}

func step(x []float64) float64 {
	slope := x[0] + 0.6*x[1] + 0.3*x[2]
	if x[2]+x[3] > 1.6 {
		return slope + 1.5
	}
	return slope
}

func waves(x []float64) float64 { return x[0] + 0.5*x[1] + 0.4*math.Sin(20*x[2]+12*x[1]*x[3]) }
