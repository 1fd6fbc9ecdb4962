package density

import "github.com/tailwise-uq/tailwise/stages/internal/dist"

// A Pearson gives the product-moment correlation of two inputs from the correlation r
// of their normal scores: the Nataf model.
type Pearson struct{ of func(r float64) float64 }

// NewPearson returns the relation for two laws, neither of a single value.
func NewPearson(a, b dist.Dist) Pearson {
	s, t := valueSteps(a), valueSteps(b)
	switch {
	case a.Spec().Family == "normal" && b.Spec().Family == "normal":
		return Pearson{}
	case s != nil && t != nil && len(s.cuts)*len(t.cuts) <= mostSteps:
		return Pearson{func(r float64) float64 { return s.correlation(t, r) }}
	}
	x, y := expandLaw(a), expandLaw(b)
	return Pearson{func(r float64) float64 { return mehler(x, y, r) }}
}

// At returns the correlation at r in [-1, 1]. It rises with r.
func (p Pearson) At(r float64) float64 {
	if p.of == nil {
		return r
	}
	return p.of(r)
}

// Normal inverts At, for a correlation between At(-1) and At(1).
func (p Pearson) Normal(correlation float64) float64 {
	if p.of == nil || correlation == 0 {
		return correlation
	}
	return bisect(-1, 1, func(r float64) bool { return p.of(r) < correlation })
}

// valueSteps is rankSteps with the values in place of their ranks.
func valueSteps(d dist.Dist) *steps {
	s := rankSteps(d)
	if s != nil {
		s.ranks, _ = dist.Atoms(d)
	}
	return s
}

func expandLaw(d dist.Dist) expansion {
	if values, weights := dist.Atoms(d); values != nil {
		return expandAtoms(values, weights)
	}
	return expandQuantile(d.Quantile)
}
