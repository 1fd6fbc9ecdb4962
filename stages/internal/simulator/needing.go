package simulator

import (
	"slices"
	"strings"
)

// Needing returns the program for a caller that can do without all but the named
// outputs. Its digest and run keys are the same. Where another output is missing,
// not finite or one of its failure values, Read gives NaN for it and no failure,
// so the run is neither retried nor repeated.
//
// The same outputs give the same *Program, so that its users share one kit.
func (p *Program) Needing(outputs []string) *Program {
	optional := slices.DeleteFunc(p.Outputs(), func(name string) bool { return slices.Contains(outputs, name) })
	if slices.Equal(optional, p.manifest.Optional) {
		return p
	}
	variant := *p
	variant.manifest.Optional = optional
	shared, _ := p.variants.LoadOrStore(strings.Join(optional, "\n"), &variant)
	return shared.(*Program)
}
