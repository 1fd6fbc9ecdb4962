package simulator

import "slices"

// RunKey is [Program.Key] for a program of which only the digest is left. The
// inputs must be sorted by name, and labels is as in a Spec.
func RunKey(digest string, inputs []string, labels map[string][]string, point []float64) string {
	p := &Program{digest: digest, manifest: manifest{Spec: Spec{Inputs: inputs, Labels: labels}}}
	for i := range inputs {
		p.byName = append(p.byName, i)
	}
	return p.Key(point)
}

// PointOf returns the point that has these values and labels, by input. ok is false if the program takes no such point.
func (p *Program) PointOf(values map[string]float64, labels map[string]string) (point []float64, ok bool) {
	s := &p.manifest.Spec
	for _, name := range s.Inputs {
		value, given := values[name]
		if s.Labels[name] != nil || labels[name] != "" {
			value = float64(slices.Index(s.Labels[name], labels[name]))
			given = value >= 0
		}
		if point = append(point, value); !given {
			return nil, false
		}
	}
	return point, len(values) == len(point)
}
