package strictmath

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"golang.org/x/sys/cpu"
	"gonum.org/v1/gonum/mathext"
)

// releasedBits says that the libraries here compute as they did for the release. Elsewhere they only come close.
var releasedBits = runtime.GOARCH == "amd64" && cpu.X86.HasFMA

func agree(got, want float64) bool {
	if math.IsNaN(want) || math.IsNaN(got) {
		return math.IsNaN(want) && math.IsNaN(got)
	}
	return math.Float64bits(got) == math.Float64bits(want) ||
		!releasedBits && math.Abs(got-want) <= 1e-6*math.Abs(want)+1e-300
}

// arguments has every scale, and the neighbours of the places where a function changes its method.
func arguments() []float64 {
	r := rand.New(rand.NewPCG(1, 2))
	x := []float64{0, math.Inf(1), math.NaN(), math.MaxFloat64}
	for _, edge := range []float64{0.075, 0.25, 0.5, 0.625, 0.66, 0.7, 0.84375, 0.85, 0.9, 0.925, 1, 1.25, 2, 1 / 0.35, 3, 6, 7, 8, 21, 28, 33, 171, 200,
		math.Sqrt2, math.Sqrt2 / 2, math.Sqrt2 - 1, math.Sqrt2 + 1, 1 - math.Sqrt2/2, 2*math.Sqrt2 - 1, math.Pi / 4, math.Pi, math.Ln2 / 2, 1.5 * math.Ln2,
		56 * math.Ln2, 1e-9, 0x1p-70, 0x1p-56, 0x1p-54, 0x1p-29, 0x1p-28, 0x1p28, 0x1p29, 0x1p53, 0x1p58} {
		for step := range uint64(17) {
			x = append(x, math.Float64frombits(math.Float64bits(edge)+step-8))
		}
	}
	for range 20_000 {
		x = append(x, r.Float64(), 1-math.Exp(-40*r.Float64()), 10*r.Float64(), 200*r.Float64(), math.Exp(100*r.Float64()-50))
		if releasedBits { // The ends of the range are where processors differ most.
			x = append(x, 800*r.Float64(), math.Float64frombits(r.Uint64()>>1), math.Float64frombits(r.Uint64()>>12))
		}
	}
	for _, v := range x {
		x = append(x, -v)
	}
	return x
}

func TestFunctionsHaveTheLibrariesBits(t *testing.T) {
	x := arguments()
	for name, f := range map[string][2]func(float64) float64{
		"Exp": {Exp, math.Exp}, "Expm1": {Expm1, math.Expm1}, "Cbrt": {Cbrt, math.Cbrt},
		"Log": {Log, math.Log}, "Log1p": {Log1p, math.Log1p}, "Log2": {Log2, math.Log2}, "Log10": {Log10, math.Log10},
		"Sin": {Sin, math.Sin}, "Cos": {Cos, math.Cos}, "Tan": {Tan, math.Tan},
		"Asin": {Asin, math.Asin}, "Acos": {Acos, math.Acos}, "Atan": {Atan, math.Atan},
		"Sinh": {Sinh, math.Sinh}, "Cosh": {Cosh, math.Cosh}, "Tanh": {Tanh, math.Tanh},
		"Asinh": {Asinh, math.Asinh}, "Acosh": {Acosh, math.Acosh}, "Atanh": {Atanh, math.Atanh},
		"Erf": {Erf, math.Erf}, "Erfc": {Erfc, math.Erfc}, "Erfinv": {Erfinv, math.Erfinv}, "Gamma": {Gamma, math.Gamma},
		"Lgamma": {Lgamma, func(x float64) float64 { y, _ := math.Lgamma(x); return y }},
		"NormalQuantile": {
			func(p float64) float64 { return NormalQuantile(min(math.Abs(p), 1)) },
			func(p float64) float64 { return mathext.NormalQuantile(min(math.Abs(p), 1)) },
		},
	} {
		for _, v := range x {
			if got, want := f[0](v), f[1](v); !agree(got, want) {
				t.Errorf("%s(%v) = %v, want %v", name, v, got, want)
				break
			}
		}
	}
}

func TestFunctionsOfTwoHaveTheLibrariesBits(t *testing.T) {
	x, r := arguments(), rand.New(rand.NewPCG(3, 4))
	special := []float64{0, 0.5, -0.5, 1, -1, 1.5, 2, -3, math.Inf(1), math.Inf(-1), math.NaN()}
	for name, f := range map[string][2]func(a, b float64) float64{"Pow": {Pow, math.Pow}, "Atan2": {Atan2, math.Atan2}, "Hypot": {Hypot, math.Hypot}} {
	pairs:
		for i, a := range x {
			s := special[i%len(special)]
			for _, pair := range [][2]float64{{a, x[r.IntN(len(x))]}, {a, s}, {s, a}} {
				if got, want := f[0](pair[0], pair[1]), f[1](pair[0], pair[1]); !agree(got, want) {
					t.Errorf("%s%v = %v, want %v", name, pair, got, want)
					break pairs
				}
			}
		}
	}
}

func TestIncompleteFunctionsHaveGonumsBits(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	shape := func() float64 {
		return []float64{math.Pow(10, 9*r.Float64()-3), 3 * r.Float64(), float64(1+r.IntN(12)) / 2, 250 * r.Float64()}[r.IntN(4)]
	}
	for range 60_000 {
		a, b := shape(), shape()
		for _, x := range []float64{0, a, 2 * r.Float64(), math.Abs(a + 3*math.Sqrt(a)*r.NormFloat64()), a * math.Exp(20*r.NormFloat64())} {
			if got, want := GammaBelow(a, x), mathext.GammaIncReg(a, x); !agree(got, want) {
				t.Fatalf("GammaBelow(%v, %v) = %v, want %v", a, x, got, want)
			}
			if got, want := GammaAbove(a, x), mathext.GammaIncRegComp(a, x); !agree(got, want) {
				t.Fatalf("GammaAbove(%v, %v) = %v, want %v", a, x, got, want)
			}
		}
		nearMean := (a + math.Sqrt(a*b/(a+b+1))*r.NormFloat64()) / (a + b)
		for _, x := range []float64{r.Float64(), min(max(nearMean, 0), 1), math.Exp(-700 * r.Float64()), 1 - math.Exp(-40*r.Float64())} {
			if got, want := NewIncompleteBeta(a, b).At(x), mathext.RegIncBeta(a, b, x); !agree(got, want) {
				t.Fatalf("IncompleteBeta(%v, %v) at %v = %v, want %v", a, b, x, got, want)
			}
		}
	}
}
