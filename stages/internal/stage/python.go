package stage

import (
	"errors"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pymodule"
)

// Python returns a fit as the source of a module that needs only NumPy. The module records
// source as where it came from, and accepts the fixed inputs at their own values.
func (a *Artifact) Python(source string, fixed []FixedInput) ([]byte, error) {
	b := &a.body
	if len(b.Fits)+len(b.Series) == 0 {
		return nil, errors.New("the stage is not a fit")
	}
	m := pymodule.Module{Source: source, Fixed: map[string]any{}}
	for j := range b.Law.Inputs {
		m.Inputs = append(m.Inputs, b.pythonInput(j))
	}
	for _, f := range fixed {
		if m.Fixed[f.Name] = f.Value; f.Label != "" {
			m.Fixed[f.Name] = f.Label
		}
	}
	var faults []error
	add := func(output pymodule.Output, err error) {
		m.Outputs, faults = append(m.Outputs, output), append(faults, err)
	}
	for _, f := range b.Fits {
		add(f.Python())
	}
	for _, s := range b.Series {
		add(s.Python())
	}
	if err := errors.Join(faults...); err != nil {
		return nil, err
	}
	return m.Text()
}

func (b *Body) pythonInput(j int) pymodule.Input {
	const rare = 1e-8 // so that a million draws of the fit's own distribution seldom bring a warning
	input := pymodule.Input{Name: b.Law.Inputs[j], Labels: b.Law.Marginals[j].Labels}
	if origin := b.logOrigin(j); !math.IsInf(origin, -1) {
		input.Exceeds = &origin
	}
	if lo, hi := b.covered(j, rare); linalg.Finite(lo) && linalg.Finite(hi) {
		input.Covered, input.Runs = []float64{lo, hi}, b.Extent.Inputs[j][:]
	}
	return input
}
