package formula

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

func number(x float64) *Expr            { return &Expr{Value: x} }
func name(n string) *Expr               { return &Expr{Name: n} }
func op(op string, args ...*Expr) *Expr { return &Expr{Op: op, Args: args} }

func constant(t *testing.T, operation string, args ...float64) float64 {
	t.Helper()
	e := op(operation)
	for _, x := range args {
		e.Args = append(e.Args, number(x))
	}
	x, err := Constant(e)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func TestKnownValues(t *testing.T) {
	nan, ln2 := math.NaN(), math.Ln2
	// Each row holds the arguments, then the value.
	for operation, rows := range map[string][][]float64{
		"+": {{1, 2, 3}}, "-": {{1, 2, -1}}, "*": {{2, 3, 6}}, "/": {{1, 4, 0.25}}, "%": {{-7, 3, -1}}, "neg": {{2, -2}},
		"<": {{1, 2, 1}, {2, 2, 0}}, "<=": {{2, 2, 1}, {3, 2, 0}}, ">": {{3, 2, 1}, {2, 2, 0}}, ">=": {{2, 2, 1}, {1, 2, 0}},
		"==": {{2, 2, 1}, {1, 2, 0}}, "!=": {{2, 2, 0}, {1, 2, 1}}, "!": {{0, 1}, {3, 0}},
		"&&": {{0, nan, 0}, {1, nan, nan}, {2, 3, 1}, {1, 0, 0}}, "||": {{1, nan, 1}, {0, nan, nan}, {0, 0, 0}, {0, 2, 1}},
		"?:":  {{1, 5, nan, 5}, {0, nan, 6, 6}},
		"pow": {{3, 2, 9}, {-2, 3, -8}, {3, 4, 81}, {4, -0.5, 0.5}}, "sqrt": {{9, 3}}, "cbrt": {{-8, -2}},
		"exp": {{ln2, 2}}, "expm1": {{ln2, 1}}, "ln": {{2, ln2}}, "log": {{2, ln2}, {8, 2, 3}, {8, 0, nan}},
		"log10": {{100, 2}}, "log2": {{8, 3}}, "log1p": {{1, ln2}},
		"sin": {{math.Pi / 6, 0.5}}, "cos": {{math.Pi / 3, 0.5}}, "tan": {{math.Pi / 4, 1}},
		"asin": {{0.5, math.Pi / 6}}, "acos": {{0.5, math.Pi / 3}}, "atan": {{1, math.Pi / 4}}, "atan2": {{1, 0, math.Pi / 2}},
		"sinh": {{ln2, 0.75}}, "cosh": {{ln2, 1.25}}, "tanh": {{ln2, 0.6}},
		"asinh": {{0.75, ln2}}, "acosh": {{1.25, ln2}}, "atanh": {{0.6, ln2}}, "hypot": {{3, 4, 5}},
		"abs": {{-2, 2}}, "sign": {{-2, -1}, {0, 0}}, "floor": {{-1.5, -2}}, "ceil": {{1.2, 2}}, "round": {{2.5, 3}}, "trunc": {{-1.7, -1}},
		"clamp": {{5, 0, 1, 1}, {-5, 0, 1, 0}, {0, 1, -1, nan}}, "min": {{3, 1, 2, 1}}, "max": {{1, 3, 2, 3}, {7, 7}},
		"sum": {{1, 2, 4, 7}}, "prod": {{2, 3, 4, 24}},
		"erf": {{1, 0.8427007929497149}}, "erfc": {{1, 0.1572992070502851}}, "erfinv": {{0.8427007929497149, 1}},
		"gamma": {{5, 24}}, "lgamma": {{3, ln2}},
	} {
		for _, row := range rows {
			args, want := row[:len(row)-1], row[len(row)-1]
			if got := constant(t, operation, args...); math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-14 {
				t.Errorf("%s%v = %v, want %v", operation, args, got, want)
			}
		}
	}
}

func TestNaNNeverVanishes(t *testing.T) {
	for operation, o := range operations {
		for n, k := range o.kernels {
			for at := range n {
				lazy := at > 0 && (operation == "?:" || operation == "&&" || operation == "||")
				if k == nil || lazy {
					continue
				}
				for _, other := range []float64{0, 1, math.Inf(1), math.Inf(-1)} {
					args := []float64{other, other, other}[:n]
					args[at] = math.NaN()
					if got := constant(t, operation, args...); !math.IsNaN(got) {
						t.Errorf("%s%v = %v", operation, args, got)
					}
				}
			}
		}
	}
}

// randomExpr returns a tree, and its literal value where the names have the given values.
func randomExpr(rng *rand.Rand, depth int, names []string) (*Expr, func(map[string]float64) float64) {
	if depth == 0 || rng.IntN(5) == 0 {
		if n := names[rng.IntN(len(names))]; rng.IntN(3) > 0 {
			return name(n), func(at map[string]float64) float64 { return at[n] }
		}
		x := rng.NormFloat64()
		return number(x), func(map[string]float64) float64 { return x }
	}
	a, f := randomExpr(rng, depth-1, names)
	b, g := randomExpr(rng, depth-1, names)
	switch rng.IntN(4) {
	case 0:
		return op("-", a, b), func(at map[string]float64) float64 { return f(at) - g(at) }
	case 1:
		return op("*", a, op("sin", b)), func(at map[string]float64) float64 { return float64(f(at) * math.Sin(g(at))) }
	case 2:
		return op("sum", a, b, op("max", a)), func(at map[string]float64) float64 { return f(at) + g(at) + f(at) }
	}
	return op("?:", op("<", a, b), a, b), func(at map[string]float64) float64 { return min(f(at), g(at)) }
}

func TestRandomProgramsMatchLiteralGo(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 60 {
		rows := []int{0, 1, blockRows, blockRows + 1}[trial%4]
		columns := map[string][]float64{}
		for range rows {
			columns["a"], columns["b"] = append(columns["a"], rng.NormFloat64()), append(columns["b"], rng.NormFloat64())
		}
		let, letValue := randomExpr(rng, 3, []string{"a", "b"})
		y, yValue := randomExpr(rng, 4, []string{"a", "b", "k"})
		z, zValue := randomExpr(rng, 2, []string{"b", "k"})
		p, err := Compile(map[string]*Expr{"k": let}, map[string]*Expr{"y": y, "z": z})
		if err != nil {
			t.Fatal(err)
		}
		var inputs [][]float64
		for _, input := range p.Inputs {
			inputs = append(inputs, columns[input])
		}
		got, err := p.Run(t.Context(), inputs, rows, random.Stream{}, nil)
		if err != nil {
			t.Fatal(err)
		}
		for i := range rows {
			at := map[string]float64{"a": columns["a"][i], "b": columns["b"][i]}
			at["k"] = letValue(at)
			if got[0][i] != yValue(at) || got[1][i] != zValue(at) {
				t.Fatalf("k = %v, y = %v, z = %v at %v: got %v, %v", let, y, z, at, got[0][i], got[1][i])
			}
		}
	}
}

func TestEachLetIsComputedOnce(t *testing.T) {
	lets := map[string]*Expr{"p": op("exp", name("a")), "q": op("*", name("p"), name("p")), "unused": name("b")}
	p, err := Compile(lets, map[string]*Expr{"y": op("+", name("q"), name("q")), "z": name("p")})
	if err != nil || len(p.steps) != 3 || len(p.Inputs) != 1 || len(p.Lets) != 2 {
		t.Errorf("got %+v, %v", p, err)
	}
}

func TestCanonicalText(t *testing.T) {
	a, b := name("a"), name("b")
	for want, e := range map[string]*Expr{
		"a + b + a":                     op("+", op("+", a, b), a),
		"a + (b + a)":                   op("+", a, op("+", b, a)),
		"-(a * b) / -2":                 op("/", op("neg", op("*", a, b)), number(-2)),
		"(a ? b : a) ? pow(a, 0.1) : b": op("?:", op("?:", a, b, a), op("pow", a, number(0.1)), b),
	} {
		if got := e.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestWrongTreesAreRefused(t *testing.T) {
	for _, e := range []*Expr{nil, op("sin"), op("nothing", number(1)), name("loop")} {
		if _, err := Compile(map[string]*Expr{"loop": name("loop")}, map[string]*Expr{"y": e}); err == nil {
			t.Errorf("%v compiled", e)
		}
	}
}

func TestRunStopsWhenCancelled(t *testing.T) {
	p, err := Compile(nil, map[string]*Expr{"y": number(1)})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := p.Run(ctx, nil, 100*blockRows, random.Stream{}, func(int, int) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
