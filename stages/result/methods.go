package result

import (
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A Method is one kind of sensitivity index.
type Method struct {
	// Name is the value of an indices block's method.
	Name string
	// Title names the indices in running text. Artifacts store it.
	Title string
	// Measure names the number that ranks the inputs, and Key is its path in the
	// result, with points between the steps.
	Measure, Key string
	Scale        Scale
}

// A Scale says how to read the size of a measure.
type Scale int

const (
	// Unitless measures are shares or distances, for which 1 is large.
	Unitless Scale = iota
	// OutputUnit measures are in the output's unit, and large only beside each other.
	OutputUnit
	// Signed measures are in a power of the output's unit. The sign is a direction,
	// so it is the absolute value that says how much an input matters.
	Signed
	// Relative measures have no unit, but shrink with the probability of a tail, so they
	// are large only beside each other.
	Relative
)

var methods = []Method{
	{"sobol", "Sobol' indices", "total index", "total", Unitless},
	{"shapley", "Shapley effects", "Shapley effect", "shapley", Unitless},
	{"activity", "activity scores", "activity score", "scores", Unitless},
	{"morris", "Morris screening", "mean absolute effect μ*", "mu_star", OutputUnit},
	{"ks", "Monte Carlo filtering", "distance from the other cases", "statistic", Unitless},
	{"target", "target indices", "total target index", "total", Unitless},
	{"hsic", "HSIC indices", "R²-HSIC", "hsic", Unitless},
	{"delta", "Borgonovo's delta indices", "delta index", "delta", Unitless},
	{"pawn", "PAWN indices", "PAWN index", "pawn", Unitless},
	{"regression", "regression coefficients", "absolute PRCC", "abs_prcc", Unitless},
	{"skewness", "skewness indices", "total contribution", "contributions.total", Signed},
	{"kurtosis", "kurtosis indices", "total contribution", "contributions.total", Signed},
}

// Methods returns every method, with those first that best say which input matters most.
func Methods() []Method { return slices.Clone(methods) }

// MethodNamed returns the method of that name, or the zero Method if there is none.
func MethodNamed(name string) Method {
	if i := slices.IndexFunc(methods, func(m Method) bool { return m.Name == name }); i >= 0 {
		return methods[i]
	}
	return Method{}
}

// MethodOf returns the method of one output's indices. In a tail, the measure of "hsic" is
// its target form, or the conditional one where the result has no other of that tail.
func MethodOf(r tree.Result) Method {
	name, _ := r.Get("method").Text()
	m := MethodNamed(name)
	switch {
	case name != "hsic":
	case !r.Get("target").IsNull():
		m.Measure, m.Key, m.Scale = "target R²-HSIC", "target", Relative
	case !r.Get("conditional").IsNull():
		m.Measure, m.Key = "conditional R²-HSIC", "conditional"
	}
	return m
}

// Ranking finds what ranks the inputs in one output's result, of any kind of stage,
// and returns it as a tree with a member for each input. The tree is null if
// nothing does. A subspace ranks by its activity scores, under its own method's name.
func Ranking(r tree.Result) (Method, tree.Result) {
	name, _ := r.Get("method").Text()
	m := MethodOf(r)
	if !r.Get("directions").IsNull() {
		m = MethodNamed("activity")
		m.Name, m.Key = name, "activity"
	}
	return m, r.Get(strings.Split(m.Key, ".")...)
}

// Measure returns the numbers by which the method ranks the inputs, in the result's order.
func (x *Indices) Measure() (all Numbers) {
	n := root(x.Tree)
	for key := range strings.SplitSeq(MethodOf(x.Tree).Key, ".") {
		n = n.child(key)
	}
	for _, child := range n.children() {
		all = append(all, child.number())
	}
	return all
}
