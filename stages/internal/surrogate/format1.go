package surrogate

import (
	"errors"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
)

// format1 is how the first release stored its three types of surrogate, which
// are told apart by the fields that they have. No further type belongs here.
type format1 struct {
	Poly        *pce.Poly        `json:"polynomial,omitempty"`
	Ridge       *ridge.Function  `json:"ridge,omitempty"`
	Posterior   *bayes.Posterior `json:"posterior,omitempty"`
	Uncertainty *Uncertainty     `json:"doubt,omitempty"`
}

func (f format1) surrogate() (Surrogate, error) {
	switch {
	case f.Poly == nil:
		return nil, errors.New("a fit has no polynomial")
	case f.Posterior != nil:
		return &Posterior{*f.Posterior, *f.Poly}, nil
	case f.Ridge != nil:
		return &Ridge{Polynomial{*f.Poly, f.Uncertainty}, *f.Ridge}, nil
	}
	return &Polynomial{*f.Poly, f.Uncertainty}, nil
}

func asFormat1(s Surrogate) (f format1, ok bool) {
	switch s := s.(type) {
	case *Polynomial:
		return format1{Poly: &s.Poly, Uncertainty: s.Uncertainty}, true
	case *Ridge:
		return format1{Poly: &s.Poly, Ridge: &s.Function, Uncertainty: s.Uncertainty}, true
	case *Posterior:
		return format1{Poly: &s.nearest, Posterior: &s.Posterior}, true
	}
	return f, false
}
