package stage

import "slices"

// Needing returns the program for a stage that can do without all but the named
// outputs. The others are NaN in the rows whose runs gave no value for them.
func (p *Program) Needing(outputs []string) *Program {
	for _, output := range outputs {
		if p.derived != nil {
			outputs = slices.Concat(outputs, p.derived.sources[output])
		}
	}
	variant := *p
	variant.Program = p.Program.Needing(outputs)
	return &variant
}

// Needing returns the call of [Program.Needing], or nil if c is nil. The outputs
// decide which rows fail, so the stage must have them in its key.
func (c *ProgramCall) Needing(outputs []string) *ProgramCall {
	if c == nil {
		return nil
	}
	variant := *c
	variant.Program = c.Program.Needing(outputs)
	return &variant
}
