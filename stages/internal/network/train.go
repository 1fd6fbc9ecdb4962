package network

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// Data are standardised runs.
type Data struct {
	X [][]float64
	Y []float64
	// Weight multiplies each run's error.
	Weight []float64
}

// A Student is a network in training. It minimises
//
//	Σ (weight·error)² / noise + Σ w² / variance(w)
//
// by Levenberg-Marquardt steps. The noise and the variances are learnt from the runs,
// after MacKay, A practical Bayesian framework for backpropagation networks (1992).
// Each weight has a variance of its own, near one that it shares with the other weights
// of its input or layer. So idle inputs fade, and a few weights can grow into a jump.
type Student struct {
	Network
	// group[k] is the place in shared of weight k.
	group            []int
	shared, variance []float64
	// determined counts the weights that the runs fix.
	determined, damping float64
	steps               int
}

// NewStudent returns a network with random weights.
func NewStudent(inputs int, layers []Layer, draws random.Stream) *Student {
	const firstSum = 0.7 // the standard deviation of a sum at the start
	s := &Student{Network: Network{Inputs: inputs, Layers: layers}, damping: 1}
	for i, l := range places(inputs, layers)[:len(layers)] {
		for range l.sums() {
			s.group = append(s.group, inputs+2*i)
			for value := l.from; value < l.to; value++ {
				if i == 0 {
					s.group = append(s.group, value)
				} else {
					s.group = append(s.group, inputs+2*i+1)
				}
			}
		}
		for k := len(s.Weights); k < len(s.group); k++ {
			s.Weights = append(s.Weights, firstSum*math.Sqrt(12/float64(1+l.to-l.from))*(draws.Uniform(k)-0.5))
		}
	}
	s.shared, s.variance = slices.Repeat([]float64{1}, inputs+2*len(layers)), slices.Repeat([]float64{1}, len(s.Weights))
	return s
}

// Clone returns a student that trains on from the same point.
func (s *Student) Clone() *Student {
	c := *s
	c.Weights, c.shared, c.variance = slices.Clone(s.Weights), slices.Clone(s.shared), slices.Clone(s.variance)
	return &c
}

// Steps returns how many steps it has taken.
func (s *Student) Steps() int { return s.steps }

// Train takes so many steps. Its only error is that of a cancelled ctx.
func (s *Student) Train(ctx context.Context, d Data, steps int) error {
	const leastNoise, attempts, learnEvery, mostDamping = 1e-12, 8, 10, 1e6
	e := newEquations(&s.Network, d)
	size, runs := len(s.Weights), float64(len(d.Y))
	decay, trial, errs := make([]float64, size), make([]float64, size), make([]float64, len(d.Y))
	cost := func(w []float64, misfit float64) float64 {
		for k, v := range w {
			misfit += float64(decay[k] * v * v)
		}
		return misfit
	}
	for range steps {
		if err := ctx.Err(); err != nil {
			return err
		}
		misfit := e.linearise(s.Weights)
		noise := max(misfit/max(runs-s.determined, 0.1*runs), leastNoise)
		for k, v := range s.variance {
			decay[k] = noise / v
		}
		for range attempts {
			if e.factorise(decay, s.damping) {
				if s.propose(trial, e, decay, errs); cost(trial, e.errors(errs, trial)) < cost(s.Weights, misfit) {
					copy(s.Weights, trial)
					s.damping /= 2
					break
				}
			}
			s.damping = min(max(4*s.damping, 1e-3*noise), mostDamping)
		}
		if s.steps++; s.steps%learnEvery == 0 && e.factorise(decay, 0) {
			s.learnVariances(e.factor, decay)
		}
	}
	return nil
}

// propose writes the weights after one step. The step bends with the curvature of the
// errors along it, unless that bend is the larger (Transtrum and Sethna, Improvements to
// the Levenberg-Marquardt algorithm for nonlinear least-squares minimization, 2012).
func (s *Student) propose(trial []float64, e *equations, decay, errs []float64) {
	const probe = 0.1
	step, bend := make([]float64, len(trial)), make([]float64, len(trial))
	linalg.Product(step, decay, s.Weights)
	linalg.Scale(step, -1, step)
	e.solve(step, e.residual)

	copy(trial, s.Weights)
	linalg.Axpy(trial, probe, step)
	e.errors(errs, trial)
	linalg.Axpy(errs, -1, e.residual)
	for k, v := range step {
		linalg.Axpy(errs, probe*v, e.jacobian.Col(k))
	}
	e.solve(bend, errs)
	linalg.Scale(bend, 1/(probe*probe), bend)
	if !(linalg.Norm(bend) <= linalg.Norm(step)) {
		clear(bend)
	}
	linalg.Combine(trial, 0, []float64{1, 1, 1}, [][]float64{s.Weights, step, bend})
}

// learnVariances sets each variance to the mean square of those of its weights that
// the runs determine. factor is that of the posterior precision.
func (s *Student) learnVariances(factor linalg.Matrix, decay []float64) {
	// A shared variance counts as so many weights towards an own one, and towards its own next value.
	const loyalty, inertia, least, most = 2, 0.5, 0.01, 100
	inverse, determined := linalg.InverseUpper(factor), make([]float64, len(decay))
	for k := range determined {
		linalg.AddProduct(determined, inverse.Col(k), inverse.Col(k))
	}
	squares, counts := make([]float64, len(s.shared)), make([]float64, len(s.shared))
	for k, g := range s.group {
		determined[k] = max(0, math.FMA(-decay[k], determined[k], 1))
		squares[g] += s.Weights[k] * s.Weights[k] / s.variance[k]
		counts[g] += determined[k]
	}
	s.determined = linalg.Sum(determined)
	for g, v := range s.shared {
		s.shared[g] = min(max(v*(squares[g]+inertia)/(counts[g]+inertia), least), most)
	}
	for k, g := range s.group {
		s.variance[k] = math.FMA(s.Weights[k], s.Weights[k], loyalty*s.shared[g]) / (determined[k] + loyalty)
	}
}

// Sharpen multiplies the weights of a layer's first sum, and makes room for them in the prior.
func (s *Student) Sharpen(layer int, factor float64) {
	l := places(s.Inputs, s.Layers)[layer]
	w, variance := l.weightsOf(s.Weights, 0), l.weightsOf(s.variance, 0)
	linalg.Scale(w, factor, w)
	linalg.Scale(variance, factor*factor, variance)
}
