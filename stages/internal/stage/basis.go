package stage

import (
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// basisDetails says what the terms of some polynomials in the basis of l stand for, fully enough to evaluate them.
func basisDetails(l *law.Law, polys []pce.Poly) tree.Result {
	families, degrees := make([]orthopoly.Family, len(l.Inputs)), make([]int, len(l.Inputs))
	for k, p := range polys {
		for j, degree := range p.Degrees() {
			if k == 0 || degree > degrees[j] {
				families[j], degrees[j] = p.Families[j], degree
			}
		}
	}
	inputs := tree.Object()
	for j, f := range families {
		name, distribution := orthopoly.Name(l.Marginals[j]), marginalName(l, j)
		if cut, _ := l.CutValues(j); cut != nil {
			name, distribution = orthopoly.Numerical, distribution+", cut by the constraint"
		} else if l.Rows != nil {
			name = orthopoly.Numerical
		}
		r := tree.Object()
		r.Set("family", tree.Text(name))
		r.Set("distribution", tree.Text(distribution))
		if labels := l.Marginals[j].Labels; labels != nil {
			texts := make([]tree.Result, len(labels))
			for i, label := range labels {
				texts[i] = tree.Text(label)
			}
			r.Set("labels", tree.List(texts...))
		}
		r.Set("shift", tree.Number(f.Shift))
		r.Set("scale", tree.Number(f.Scale))
		r.Set("a", tree.Numbers(f.A[:degrees[j]]))
		r.Set("b", tree.Numbers(f.B[:degrees[j]]))
		inputs.Set(l.Inputs[j], r)
	}
	r := tree.Object()
	r.Set("kind", tree.Text("orthonormal"))
	r.Set("recurrence", tree.Text("z = (x - shift)/scale; p[0] = 1; b[k] p[k+1] = (z - a[k]) p[k] - b[k-1] p[k-1]"))
	r.Set("inputs", inputs)
	return r
}
