package surrogate

import (
	"fmt"

	"github.com/tailwise-uq/tailwise/stages/internal/ensemble"
	"github.com/tailwise-uq/tailwise/stages/internal/pymodule"
)

// A Portable surrogate can be evaluated by the module that `show --python` prints.
type Portable interface {
	Surrogate
	// Python returns what Eval computes, without what only tells its error.
	Python() pymodule.Function
}

// Python implements [Portable].
func (p *Polynomial) Python() pymodule.Function {
	return pymodule.Function{Kind: "polynomial", Data: p.Poly}
}

// Python implements [Portable].
func (r *Ridge) Python() pymodule.Function { return pymodule.Function{Kind: "ridge", Data: r.Function} }

// Python implements [Portable].
func (b *Blend) Python() pymodule.Function {
	var members, shares []any
	for _, p := range b.Parts {
		if p.Whole != nil {
			members, shares = append(members, p.Whole), append(shares, p.Share)
		}
	}
	return pymodule.Function{Kind: "blend", Data: map[string]any{"members": members, "shares": shares, "edges": b.Edges}}
}

func (p *posterior) Python() pymodule.Function {
	m := &ensemble.Member{Family: ensemble.Polynomial, Scales: ensemble.Scales{Transform: p.Transform}, Cores: []ensemble.Core{&p.Mean}}
	for j, w := range p.Warps {
		m.Features = append(m.Features, ensemble.Feature{Input: j, Warp: w, Factor: 1})
	}
	return pymodule.Function{Kind: "member", Data: m}
}

// Python returns the fit as an output of a module.
func (f *Fit) Python() (pymodule.Output, error) {
	p, ok := f.Surrogate.(Portable)
	if !ok {
		return pymodule.Output{}, fmt.Errorf("the solver %q has no form in Python", f.Solver)
	}
	return pymodule.Output{Name: f.Output, Function: p.Python()}, nil
}

// Python returns the series as an output of a module.
func (s *Series) Python() (pymodule.Output, error) {
	components := make([]pymodule.Function, len(s.Components))
	for k, c := range s.Components {
		output, err := c.Python()
		if err != nil {
			return output, err
		}
		components[k] = output.Function
	}
	data := map[string]any{"scale": s.Scale, "shapes": s.Shapes, "components": components}
	return pymodule.Output{Name: s.Axis.Output, Steps: s.Axis.Values, Function: pymodule.Function{Kind: "series", Data: data}}, nil
}
