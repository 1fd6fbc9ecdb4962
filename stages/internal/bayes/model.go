package bayes

import (
	"context"
	"errors"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

var errRange = errors.New("some runs lie too far outside the inputs' distributions for a polynomial; check those and their units")

// A Model is a regression on one choice of scales for the inputs and the output.
type Model struct {
	Warps     Warps
	Transform Transform

	// x holds the warped inputs, and y the output as it was given.
	x [][]float64
	y []float64
	// shifts lets the tuning choose the origin of a logarithm.
	shifts bool
	degree int

	prior *prior
	basis pce.Basis
	// sd is the prior standard deviation of each term's coefficient.
	sd    []float64
	noise float64

	system      *system
	w, residual []float64
	// evidence is the log posterior density of the prior and the transform.
	evidence float64
}

// A phase is some steps of tuning, on the first rows and with so many terms.
type phase struct{ steps, rows, terms int }

func (m *Model) tune(ctx context.Context, p phase) error {
	for range p.steps {
		if err := ctx.Err(); err != nil {
			return err
		}
		if m.system != nil {
			m.learn()
		}
		if err := m.solve(min(p.rows, len(m.y)), p.terms); err != nil {
			return err
		}
	}
	return nil
}

// learn updates the prior and the noise from the last solution.
func (m *Model) learn() {
	const leastNoise, inertia, fastest = 1e-10, 0.01, 100
	determined := m.system.determined()
	m.prior.learn(m.basis.Terms, m.w, determined)
	free := max(0, float64(len(m.residual))-linalg.Sum(determined))
	ratio := (linalg.Dot(m.residual, m.residual)/m.noise + inertia) / (free + inertia)
	m.noise = max(m.noise*min(max(ratio, 1.0/fastest), fastest), leastNoise)
}

// solve chooses the terms afresh, and fits them to the first rows.
func (m *Model) solve(rows, terms int) error {
	// All the runs together would determine less than this share of a term left out.
	const undetectable = 1e-3
	m.basis.Terms = m.prior.likeliest(m.basis.Terms, terms, m.degree, undetectable*m.noise/float64(len(m.y)))
	m.sd = make([]float64, len(m.basis.Terms))
	for i, t := range m.basis.Terms {
		m.sd[i] = math.Exp(m.prior.logVariance(t) / 2)
	}
	var ok bool
	if m.system, ok = newSystem(m.design(dataset.RowRange(m.x, 0, rows)), m.noise); !ok {
		return errRange
	}
	m.noise = m.system.noise
	m.chooseTransform(m.y[:rows])
	return nil
}

// chooseTransform solves for the current transform and its rivals, and keeps the likeliest.
func (m *Model) chooseTransform(y []float64) {
	rivals := []Transform{m.Transform}
	if m.shifts {
		rivals = append(rivals, shiftedLogs(m.Transform, m.y)...)
	}
	z := make([][]float64, len(rivals))
	for i, t := range rivals {
		z[i] = t.Latents(y)
	}
	w, residual := m.system.solve(linalg.FromColumns(z))
	base := m.prior.logDensity()
	for i, t := range rivals {
		evidence := base + m.system.logLikelihood(w.Col(i), residual.Col(i)) + t.logJacobian(y) - t.handicap()
		if i == 0 || evidence > m.evidence {
			m.Transform, m.w, m.residual, m.evidence = t, w.Col(i), residual.Col(i), evidence
		}
	}
}

// handicap is the log likelihood that a transform must gain to be worth having.
func (t Transform) handicap() float64 {
	switch {
	case t.Kind == None:
		return 0
	case t.Origin == 0:
		return 3
	}
	return 6
}

// design returns the terms at warped points, each times its prior standard deviation.
func (m *Model) design(x [][]float64) linalg.Matrix {
	a := m.basis.Matrix(x)
	for i, sd := range m.sd {
		linalg.Scale(a.Col(i), sd, a.Col(i))
	}
	return a
}

// absorb solves for all the runs, a block at a time, where tuning saw only some.
// The residuals remain those of the runs that it saw.
func (m *Model) absorb(ctx context.Context) error {
	const block = 2048
	s, z := m.system, linalg.FromColumns([][]float64{m.Transform.Latents(m.y)})
	gram, w := linalg.New(len(m.sd), len(m.sd)), linalg.New(len(m.sd), 1)
	for lo := 0; lo < len(m.y); lo += block {
		if err := ctx.Err(); err != nil {
			return err
		}
		hi := min(lo+block, len(m.y))
		a := m.design(dataset.RowRange(m.x, lo, hi))
		linalg.AddGram(gram, 1, a, linalg.Plain)
		linalg.Mul(w, 1, a, linalg.Transposed, z.Slice(lo, hi, 0, 1), linalg.Plain, 1)
	}
	if s.dual = false; !s.factor(gram) {
		return errRange
	}
	s.divide(w)
	residual := z.Slice(0, s.a.Rows, 0, 1)
	linalg.Mul(residual, -1, s.a, linalg.Plain, w, linalg.Plain, 1)
	m.w, m.residual, m.noise = w.Col(0), residual.Col(0), s.noise
	return nil
}

// Mean returns the posterior mean of the latent value, in the warped inputs.
func (m *Model) Mean() pce.Poly {
	coef := make([]float64, len(m.w))
	linalg.Product(coef, m.w, m.sd)
	return pce.Poly{Basis: m.basis, Coef: coef}
}

// Eval returns the output that the mean stands for, at the points x.
func (m *Model) Eval(ctx context.Context, x [][]float64) ([]float64, error) {
	y, err := m.Mean().Eval(ctx, m.Warps.Apply(x))
	for i, z := range y {
		y[i] = m.Transform.Output(z)
	}
	return y, err
}

// Covariance returns that of the latent value at the points x, and the variance
// of the noise that a run adds to it.
func (m *Model) Covariance(x [][]float64) (c linalg.Matrix, noise float64) {
	return m.system.covariance(m.design(m.Warps.Apply(x))), m.noise
}
