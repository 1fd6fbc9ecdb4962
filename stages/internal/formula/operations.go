package formula

import (
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/strictmath"
)

// A kernel fills out from up to three columns of the same length, any of which
// may be out itself.
type kernel func(out, a, b, c []float64)

// An operation has a kernel for each number of arguments that it takes.
type operation struct {
	kernels [4]kernel
	// folds means any number of arguments, combined in pairs from the left.
	folds bool
	// draws marks noise, which the compiler handles itself.
	draws bool
}

// Arity is the number of arguments a function takes. Max is math.MaxInt if
// there is no limit.
type Arity struct{ Min, Max int }

func (o operation) arity() Arity {
	if o.folds {
		return Arity{1, math.MaxInt}
	}
	if o.draws {
		return Arity{1, 1}
	}
	var arity Arity
	for n, k := range o.kernels {
		if k == nil {
			continue
		}
		if arity.Min == 0 {
			arity.Min = n
		}
		arity.Max = n
	}
	return arity
}

// Functions gives the arity of each function, by name.
func Functions() map[string]Arity {
	functions := map[string]Arity{}
	for name, o := range operations {
		if _, operator := levels[name]; !operator {
			functions[name] = o.arity()
		}
	}
	return functions
}

var operations = map[string]operation{
	"+":   {kernels: [4]kernel{2: add}},
	"-":   {kernels: [4]kernel{2: subtract}},
	"*":   {kernels: [4]kernel{2: multiply}},
	"/":   {kernels: [4]kernel{2: divide}},
	"%":   binary(math.Mod),
	"neg": unary(func(x float64) float64 { return -x }),
	"<":   binary(func(x, y float64) float64 { return truth(x < y) }),
	"<=":  binary(func(x, y float64) float64 { return truth(x <= y) }),
	">":   binary(func(x, y float64) float64 { return truth(x > y) }),
	">=":  binary(func(x, y float64) float64 { return truth(x >= y) }),
	"==":  binary(func(x, y float64) float64 { return truth(x == y) }),
	"!=":  binary(func(x, y float64) float64 { return truth(x != y) }),
	"!":   unary(func(x float64) float64 { return choose(x, 0, 1) }),
	"&&":  shortCircuit(func(x, y float64) float64 { return choose(x, choose(y, 1, 0), 0) }),
	"||":  shortCircuit(func(x, y float64) float64 { return choose(x, 1, choose(y, 1, 0)) }),
	"?:":  ternary(choose),

	"pow":   binary(pow),
	"sqrt":  unary(math.Sqrt),
	"cbrt":  unary(strictmath.Cbrt),
	"exp":   unary(strictmath.Exp),
	"expm1": unary(strictmath.Expm1),
	"log":   {kernels: [4]kernel{1: unary(strictmath.Log).kernels[1], 2: binary(logBase).kernels[2]}},
	"ln":    unary(strictmath.Log),
	"log10": unary(strictmath.Log10),
	"log2":  unary(strictmath.Log2),
	"log1p": unary(strictmath.Log1p),

	"sin":   unary(strictmath.Sin),
	"cos":   unary(strictmath.Cos),
	"tan":   unary(strictmath.Tan),
	"asin":  unary(strictmath.Asin),
	"acos":  unary(strictmath.Acos),
	"atan":  unary(strictmath.Atan),
	"atan2": binary(strictmath.Atan2),
	"sinh":  unary(strictmath.Sinh),
	"cosh":  unary(strictmath.Cosh),
	"tanh":  unary(strictmath.Tanh),
	"asinh": unary(strictmath.Asinh),
	"acosh": unary(strictmath.Acosh),
	"atanh": unary(strictmath.Atanh),
	"hypot": binary(strictmath.Hypot),

	"abs":   unary(math.Abs),
	"sign":  unary(sign),
	"floor": unary(math.Floor),
	"ceil":  unary(math.Ceil),
	"round": unary(math.Round),
	"trunc": unary(math.Trunc),
	"clamp": ternary(clamp),
	"min":   folding(binary(math.Min).kernels[2]),
	"max":   folding(binary(math.Max).kernels[2]),
	"sum":   folding(add),
	"prod":  folding(multiply),

	"noise": {draws: true},

	"erf":    unary(strictmath.Erf),
	"erfc":   unary(strictmath.Erfc),
	"erfinv": unary(strictmath.Erfinv),
	"gamma":  unary(strictmath.Gamma),
	"lgamma": unary(strictmath.Lgamma),
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func choose(condition, yes, no float64) float64 {
	switch {
	case math.IsNaN(condition):
		return condition
	case condition != 0:
		return yes
	}
	return no
}

// pow takes a short cut for the commonest powers, with the same products as
// strictmath.Pow.
func pow(x, y float64) float64 {
	switch y {
	case 2:
		return x * x
	case 3:
		return x * (x * x)
	case 4:
		return (x * x) * (x * x)
	}
	return strictmath.Pow(x, y)
}

func logBase(x, base float64) float64 {
	if base <= 0 {
		return math.NaN()
	}
	return strictmath.Log(x) / strictmath.Log(base)
}

func sign(x float64) float64 {
	return choose(x, math.Copysign(1, x), 0)
}

func clamp(x, lo, hi float64) float64 {
	if lo > hi {
		return math.NaN()
	}
	return min(max(x, lo), hi)
}
