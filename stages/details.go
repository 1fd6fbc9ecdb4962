package stages

import (
	"fmt"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// Details returns what the artifact holds beyond its summary and its points: its
// law, and a fit's coefficients. It is null where there is nothing more.
func (a *Artifact) Details() Result {
	l := a.body.Law
	if l == nil {
		return Result{}
	}
	r := object()
	r.set("law", lawDetails(l))
	if a.body.Fits != nil {
		fits := object()
		for _, f := range a.body.Fits {
			fits.set(f.Output, coefficients(l.Inputs, f.Poly))
		}
		r.set("coefficients", fits)
	}
	return r
}

func lawDetails(l *law.Law) Result {
	r := object()
	r.set("form", text(l.Form()))
	if l.Tail != nil {
		tail := object()
		tail.set("output", text(l.Tail.Output))
		writeBounds(&tail, l.Tail)
		r.set("tail", tail)
	}
	if families, err := l.Families(1); err == nil {
		marginals := object()
		for j, name := range l.Inputs {
			m := object()
			m.set("distribution", text(marginalName(l, j)))
			if l.Marginals[j].Labels == nil {
				m.set("mean", number(families[j].Shift))
				m.set("sd", number(families[j].Scale*float64(families[j].Degree()))) // one value: degree 0
			}
			marginals.set(name, m)
		}
		r.set("marginals", marginals)
	}
	if d := len(l.Inputs); l.Copula != nil {
		copula := object()
		for j, name := range l.Inputs {
			copula.set(name, named(l.Inputs, l.Copula[j*d:(j+1)*d]))
		}
		r.set("copula", copula)
	}
	return r
}

func writeBounds(r *Result, tail *law.Tail) {
	if tail.Above != nil {
		r.set("above", number(*tail.Above))
	}
	if tail.Below != nil {
		r.set("below", number(*tail.Below))
	}
}

func marginalName(l *law.Law, input int) string {
	switch {
	case l.Rows != nil:
		return "its own rows"
	case l.Marginals[input].Family == "tabulated":
		return "kernel density"
	}
	return l.Marginals[input].String()
}

// coefficients names each term by its factors' degrees: "a^2*b" is the product
// of the orthonormal polynomials of degree 2 in a and of degree 1 in b.
func coefficients(inputs []string, p pce.Poly) Result {
	r := object()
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
		r.set(strings.Join(factors, "*"), number(p.Coef[i]))
	}
	return r
}
