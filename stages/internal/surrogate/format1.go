package surrogate

import (
	"context"
	"errors"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
)

// format1 is how the first release stored its three types of surrogate, which
// are told apart by the fields that they have. No further type belongs here.
type format1 struct {
	Poly        *pce.Poly       `json:"polynomial,omitempty"`
	Ridge       *ridge.Function `json:"ridge,omitempty"`
	Posterior   *posterior      `json:"posterior,omitempty"`
	Uncertainty *Uncertainty    `json:"doubt,omitempty"`
}

func (f format1) surrogate() (Surrogate, error) {
	switch {
	case f.Poly == nil:
		return nil, errors.New("a fit has no polynomial")
	case f.Posterior != nil:
		f.Posterior.nearest = *f.Poly
		return f.Posterior, nil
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
	case *posterior:
		return format1{Poly: &s.nearest, Posterior: s}, true
	}
	return f, false
}

// A posterior is a Bayesian polynomial as the first release stored it. No solver makes one now.
type posterior struct {
	Warps     []bayes.Warp    `json:"warps"`
	Transform bayes.Transform `json:"transform"`
	Mean      pce.Poly        `json:"mean"`
	Noise     float64         `json:"noise"`
	Runs      int             `json:"runs"`
	// nearest is a least-squares copy in the plain inputs and output.
	nearest            pce.Poly
	deviations, checks [][]float64
}

func (p *posterior) Eval(ctx context.Context, x [][]float64) ([]float64, error) {
	warped := make([][]float64, len(x))
	for j, w := range p.Warps {
		warped[j] = w.Column(x[j])
	}
	y, err := p.Mean.Eval(ctx, warped)
	for i, z := range y {
		y[i] = p.Transform.Output(z)
	}
	return y, err
}

func (p *posterior) Expand() *Polynomial          { return &Polynomial{Poly: p.nearest} }
func (p *posterior) HeldOut() (y, errs []float64) { return nil, nil }
func (p *posterior) Bulk() []*[][]float64         { return []*[][]float64{&p.deviations, &p.checks} }

func (p *posterior) Suits(inputs int) bool {
	return p.nearest.Suits(inputs) && p.Mean.Suits(inputs) && len(p.Warps) == inputs
}
