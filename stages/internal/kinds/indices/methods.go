package indices

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// A method is one way to get indices from one kind of stage. Its name is that of a
// row in the table of package result, which says how to read them.
type method struct {
	name, from string
	// needs, unless nil, is what the method asks of a fit.
	needs surrogate.Capability
	// bySets is whether it gives indices of sets and groups of inputs.
	bySets bool
	check  func(*indices, *stage.Checker)
	// compute adds one output's indices to its result.
	compute func(*indices, context.Context, *subject) error
}

// methods is in order of preference: a fit takes the first row whose needs it meets.
var methods = []method{
	{"sobol", "fit", surrogate.IsPolynomial, true, nil, (*indices).sobol},
	{"sobol", "fit", nil, true, (*indices).findPool, (*indices).sampledSobol},
	{"sobol", "evaluate", nil, true, (*indices).checkMonteCarlo, (*indices).monteCarlo},
	{"skewness", "fit", nil, true, (*indices).checkMoment, (*indices).moment},
	{"kurtosis", "fit", nil, true, (*indices).checkMoment, (*indices).moment},
	{"shapley", "fit", nil, false, (*indices).checkShapley, (*indices).shapley},
	{"target", "fit", nil, false, (*indices).checkTarget, (*indices).target},
	{"morris", "evaluate", nil, false, (*indices).checkMorris, (*indices).morris},
	{"ks", "filter", nil, false, (*indices).checkKS, (*indices).ks},
	{"ks", "evaluate", nil, false, (*indices).checkKS, (*indices).ks},
	{"ks", "table", nil, false, (*indices).checkKS, (*indices).ks},
	{"hsic", "fit", nil, false, (*indices).findPool, withIntervals((*indices).hsicOfFit)},
	{"hsic", "filter", nil, false, (*indices).checkHSICOfRuns, withIntervals((*indices).hsicOfRuns)},
	{"hsic", "evaluate", nil, false, (*indices).checkHSICOfRuns, withIntervals((*indices).hsicOfRuns)},
	{"hsic", "table", nil, false, (*indices).checkHSICOfRuns, withIntervals((*indices).hsicOfRuns)},
	{"pawn", "table", nil, false, (*indices).checkGivenData, withIntervals((*indices).pawn)},
	{"pawn", "evaluate", nil, false, (*indices).checkGivenData, withIntervals((*indices).pawn)},
	{"pawn", "filter", nil, false, (*indices).checkGivenData, withIntervals((*indices).pawn)},
	{"delta", "table", nil, false, (*indices).checkGivenData, withIntervals((*indices).delta)},
	{"delta", "evaluate", nil, false, (*indices).checkGivenData, withIntervals((*indices).delta)},
	{"delta", "filter", nil, false, (*indices).checkGivenData, withIntervals((*indices).delta)},
	{"regression", "table", nil, false, (*indices).checkGivenData, withIntervals((*indices).regression)},
	{"regression", "evaluate", nil, false, (*indices).checkGivenData, withIntervals((*indices).regression)},
	{"regression", "filter", nil, false, (*indices).checkGivenData, withIntervals((*indices).regression)},
	{"activity", "fit", nil, false, (*indices).checkActivity, (*indices).activityOfFit},
	{"activity", "subspace", nil, false, (*indices).checkActivity, (*indices).activityOfSubspace},
}

func (m method) title() string {
	title := result.MethodNamed(m.name).Title
	if m.bySets && m.from != "fit" {
		return title + " by Monte Carlo"
	}
	return title
}

// A methodName is that of one or more of the methods.
type methodName string

func (n *methodName) Decode(c *stage.Checker, a stage.Attribute, s stage.Setting) {
	for _, m := range methods {
		a.OneOf = append(a.OneOf, m.name)
	}
	a.OneOf = slices.Compact(a.OneOf)
	*n = methodName(c.Text(a, s))
}

func (x *indices) chosen() (method, bool) {
	from := x.From.Kind()
	if from == "model" {
		from = "fit"
	}
	if from == "table" && stage.ShapeOf(x.From).Layout != nil && (x.Method == "sobol" || x.Method == "morris") {
		from = "evaluate" // It holds the runs of a design.
	}
	i := slices.IndexFunc(methods, func(m method) bool {
		return m.name == string(x.Method) && m.from == from && (m.needs == nil || x.fitHas(m.needs))
	})
	if i < 0 {
		return method{}, false
	}
	return methods[i], true
}

// fitHas reports whether from is a fit whose solver's surrogates have a capability.
func (x *indices) fitHas(capability surrogate.Capability) bool {
	solver := stage.ShapeOf(x.From).Solver
	return solver != nil && capability(solver.New())
}
