package hsic

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// literal returns tr(KHLH)/n² from the whole matrices.
func literal(x, y Variable) float64 {
	n := len(x.Values)
	centred := func(v Variable) *mat.Dense {
		k, h, sd := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil), stat.StdDev(v.Values, nil)
		for i, a := range v.Values {
			for j, b := range v.Values {
				if h.Set(i, j, -1/float64(n)); a == b || !v.Categorical {
					k.Set(i, j, math.Exp(-(a-b)*(a-b)/(2*sd*sd)))
				}
			}
			h.Set(i, i, 1-1/float64(n))
		}
		k.Mul(k, h)
		return k
	}
	var product mat.Dense
	product.Mul(centred(x), centred(y))
	return product.Trace() / float64(n*n)
}

func draws(stream random.Stream, n int, f func(z float64) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = f(stream.Normal(i))
	}
	return values
}

func plain(x, y Variable) Index {
	s := Plain(len(x.Values))
	return s.Index(s.Embed(x), s.Embed(y))
}

func same(z float64) float64 { return z }

func TestAgainstWholeMatrices(t *testing.T) {
	const n = 101
	stream := random.Fixed("literal")
	y := Variable{Values: draws(stream, n, func(z float64) float64 { return math.Sin(2 * z) })}
	for name, x := range map[string]Variable{
		"normal":     {Values: draws(stream, n, same)},
		"heavy tail": {Values: draws(stream, n, func(z float64) float64 { return math.Exp(3 * z) })},
		"far from 0": {Values: draws(stream, n, func(z float64) float64 { return 1e6 + z })},
		"labels":     {draws(stream, n, math.Round), true},
		"unrelated":  {Values: draws(stream.Sub(1), n, same)},
	} {
		got, raw := plain(x, y), literal(x, y)
		if r2 := raw / math.Sqrt(literal(x, x)*literal(y, y)); !(math.Abs(got.Raw-raw) < 1e-9 && math.Abs(got.R2-r2) < 1e-8) {
			t.Errorf("%s: %v and %v, want %v and %v", name, got.Raw, got.R2, raw, r2)
		}
	}
}

// For normal variables of correlation ρ, each term of HSIC is a Gaussian integral.
func normalHSIC(rho float64) float64 {
	return 1/math.Sqrt(9-4*rho*rho) + 1.0/3 - 2/math.Sqrt(9-rho*rho)
}

func TestIntervalsAndPValuesHoldTheirLevel(t *testing.T) {
	const n, trials = 150, 300
	for _, rho := range []float64{0, 0.3, 0.8} {
		truth, covered, rejected := normalHSIC(rho)/normalHSIC(1), 0, 0
		for trial := range trials {
			stream := random.Fixed("level").Sub(trial)
			x, y := draws(stream.Sub(0), n, same), draws(stream.Sub(1), n, same)
			for i := range y {
				y[i] = rho*x[i] + math.Sqrt(1-rho*rho)*y[i]
			}
			index := plain(Variable{Values: x}, Variable{Values: y})
			if lo, hi := index.Interval(0); lo <= truth+1e-12 && truth <= hi {
				covered++
			}
			if index.PValue < 0.05 {
				rejected++
			}
		}
		t.Logf("ρ = %v: %d of %d intervals cover, %d tests reject", rho, covered, trials, rejected)
		// Three standard deviations of a count with the chance 0.05 are 11.
		if covered < trials-26 || rho == 0 && (rejected < 4 || rejected > 26) || rho == 0.8 && rejected < trials {
			t.Errorf("ρ = %v: the level is missed", rho)
		}
	}
}

// In the limit, the raw index of an event is 2p² times the squared distance between the kernel
// means inside and outside. Here those are of N(4, 1) and N(0, 1).
func TestRareEvent(t *testing.T) {
	const n = 4000
	want := 2 * (1 - math.Exp(-16.0/6)) / math.Sqrt(3)
	for _, p := range []float64{1e-4, 1e-9} {
		x := append(draws(random.Fixed("inside"), n, func(z float64) float64 { return z + 4 }), draws(random.Fixed("outside"), n, same)...)
		s := AroundEvent(n, n, p, 0)
		index := s.Index(s.Embed(Variable{Values: x}), s.Embed(s.Event()))
		if got := index.Raw / (2 * p * p); !(math.Abs(got-want) < 0.03) {
			t.Errorf("p = %v: squared distance %v, want %v", p, got, want)
		}
		if lo, hi := index.Interval(0); !(hi < 1.2*lo) {
			t.Errorf("p = %v: interval from %v to %v", p, lo, hi)
		}
	}
}
