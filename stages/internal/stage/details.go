package stage

import (
	"context"
	"fmt"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// Details returns what the artifact holds beyond its summary and its points: its
// law, and a fit's coefficients and their basis. A fit that is no polynomial has those of a copy, with
// the share of its variance that the copy holds. Details is null where there is nothing more.
func (a *Artifact) Details() tree.Result {
	l := a.body.Law
	if l == nil {
		return tree.Result{}
	}
	r := tree.Object()
	r.Set("law", lawDetails(l))
	if a.body.Fits != nil {
		fits, held := tree.Object(), tree.Object()
		var polys []pce.Poly
		for _, f := range a.body.Fits {
			if p := f.Polynomial(); p != nil {
				fits.Set(f.Output, coefficients(l.Inputs, p.Poly))
				polys = append(polys, p.Poly)
			} else if p, r2, err := f.Approximation(context.Background(), l); err == nil {
				fits.Set(f.Output, coefficients(l.Inputs, p))
				held.Set(f.Output, tree.Number(r2))
				polys = append(polys, p)
			}
		}
		if polys != nil {
			r.Set("basis", basisDetails(l, polys))
		}
		if r.Set("coefficients", fits); held.Keys() != nil {
			r.Set("coefficients_r2", held)
		}
	}
	return r
}

func lawDetails(l *law.Law) tree.Result {
	r := tree.Object()
	r.Set("form", tree.Text(l.Form()))
	if l.Constraint != nil {
		r.Set("constraint", tree.Text(l.ConstraintText()))
	}
	if l.Tail != nil {
		tail := tree.Object()
		tail.Set("output", tree.Text(l.Tail.Output))
		WriteBounds(&tail, l.Tail)
		r.Set("tail", tail)
	}
	if families, err := l.Families(1); err == nil {
		marginals := tree.Object()
		for j, name := range l.Inputs {
			m := tree.Object()
			m.Set("distribution", tree.Text(marginalName(l, j)))
			if l.Marginals[j].Labels == nil {
				m.Set("mean", tree.Number(families[j].Shift))
				m.Set("sd", tree.Number(families[j].Scale*float64(families[j].Degree()))) // one value: degree 0
			}
			marginals.Set(name, m)
		}
		r.Set("marginals", marginals)
	}
	if d := len(l.Inputs); l.Copula != nil {
		copula := tree.Object()
		for j, name := range l.Inputs {
			copula.Set(name, tree.Named(l.Inputs, l.Copula[j*d:(j+1)*d]))
		}
		r.Set("copula", copula)
	}
	return r
}

// WriteBounds adds the ends that a tail has.
func WriteBounds(r *tree.Result, tail *law.Tail) {
	if tail.Above != nil {
		r.Set("above", tree.Number(*tail.Above))
	}
	if tail.Below != nil {
		r.Set("below", tree.Number(*tail.Below))
	}
}

func marginalName(l *law.Law, input int) string {
	switch {
	case l.Rows != nil:
		return "its own rows"
	case l.Marginals[input].Estimated():
		return "kernel density"
	}
	return l.Marginals[input].String()
}

// coefficients names each term by its factors' degrees: "a^2*b" is the product
// of the orthonormal polynomials of degree 2 in a and of degree 1 in b.
func coefficients(inputs []string, p pce.Poly) tree.Result {
	r := tree.Object()
	for i, t := range p.Terms {
		factors := []string{"1"}
		if len(t) > 0 {
			factors = nil
		}
		for _, f := range t {
			if f.Degree == 1 {
				factors = append(factors, inputs[f.Input])
			} else {
				factors = append(factors, fmt.Sprintf("%s^%d", inputs[f.Input], f.Degree))
			}
		}
		r.Set(strings.Join(factors, "*"), tree.Number(p.Coef[i]))
	}
	return r
}
