package hclspec

import (
	"errors"
	"sort"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
)

// bindings are the names, such as each, that only part of a file can see.
type bindings map[string]cty.Value

// eval returns the value of an expression, after building what it refers to.
// If it returns false, the reason has been reported.
func (l *loader) eval(e hclsyntax.Expression, bound bindings) (cty.Value, bool) {
	if !l.spend(1, e.Range()) {
		return cty.NilVal, false
	}
	ctx, ok := l.context(e, bound)
	if !ok {
		return cty.NilVal, false
	}
	v, diags := l.metered(e).Value(ctx)
	if !l.spend(0, e.Range()) {
		return cty.NilVal, false
	}
	if diags.HasErrors() {
		l.reportEvaluation(diags, e.Range())
		return cty.NilVal, false
	}
	if !v.IsWhollyKnown() {
		l.errorf(e.Range(), "Value cannot be worked out", "Check this expression for a null where a list, map or number is needed.")
		return cty.NilVal, false
	}
	return v, true
}

// holdsSlip reports whether a range holds a slip, and so is not what the user wrote.
func (l *loader) holdsSlip(at hcl.Range) bool {
	i := sort.Search(len(l.mended), func(i int) bool { return l.mended[i].End.Byte > at.Start.Byte })
	return i < len(l.mended) && l.mended[i].Start.Byte < at.End.Byte
}

// reportEvaluation keeps the first error at each place: a loop repeats them.
func (l *loader) reportEvaluation(diags hcl.Diagnostics, whole hcl.Range) {
	reported := map[hcl.Range]bool{}
	for _, d := range diags {
		at := whole
		if d.Subject != nil {
			at = *d.Subject
		}
		if !reported[at] {
			reported[at] = true
			summary, detail := reword(d)
			l.errorf(at, summary, "%s", detail)
		}
	}
}

func reword(d *hcl.Diagnostic) (summary, detail string) {
	if call, ok := hcl.DiagnosticExtra[hclsyntax.FunctionCallDiagExtra](d); ok && call.FunctionCallError() != nil {
		err := call.FunctionCallError()
		if _, ok := distributions[call.CalledFunctionName()]; ok && !errors.As(err, new(function.PanicError)) {
			return "Invalid distribution", sentence(err.Error())
		}
	}
	// cty turns a panic, as on 0/0, into an error that holds a stack trace.
	if before, _, panicked := strings.Cut(d.Detail, "panic in function implementation"); panicked {
		return d.Summary, before + "it is not defined for these values."
	}
	return d.Summary, d.Detail
}
