package bayes

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// A Posterior is what is kept of a Model: its mean, some draws, and how it did
// on each run when that was left out.
type Posterior struct {
	Warps     Warps     `json:"warps"`
	Transform Transform `json:"transform"`
	// Mean is that of the latent value, in the warped inputs, and Noise the
	// variance of what the terms do not explain.
	Mean  pce.Poly `json:"mean"`
	Noise float64  `json:"noise"`
	Runs  int      `json:"runs"`
	// Deviations holds, for each draw, its coefficients less those of Mean.
	Deviations [][]float64 `json:"-"`
	// Checks has a row for each run, up to some thousands, in the columns below.
	Checks [][]float64 `json:"-"`
}

// The columns of Posterior.Checks.
const (
	observed  = iota // the output
	fitted           // the fit there
	leftOut          // the fit without that run
	surprise         // its latent error, in the standard deviations that it claimed
	checkCols        // their number
)

// Posterior draws from the model and checks it. The draws are the same for the same runs.
func (m *Model) Posterior() *Posterior {
	const draws = 40
	p := &Posterior{Warps: m.Warps, Transform: m.Transform, Mean: m.Mean(), Noise: m.noise, Runs: len(m.y)}
	w := m.system.deviations(fixedStream("draws"), draws)
	for k := range draws {
		linalg.Product(w.Col(k), w.Col(k), m.sd)
		p.Deviations = append(p.Deviations, w.Col(k))
	}
	p.Checks = make([][]float64, checkCols)
	z := m.Transform.latents(m.y[:len(m.residual)])
	for i, precision := range m.system.precisions() {
		miss := m.residual[i] / (m.noise * precision)
		for c, v := range [checkCols]float64{
			observed: m.y[i], fitted: m.Transform.Output(z[i] - m.residual[i]),
			leftOut: m.Transform.Output(z[i] - miss), surprise: miss * math.Sqrt(precision),
		} {
			p.Checks[c] = append(p.Checks[c], v)
		}
	}
	return p
}

// Suits reports whether the parts of a stored posterior fit each other and so many inputs.
func (p *Posterior) Suits(inputs int) bool {
	return p.Mean.Suits(inputs) && len(p.Warps) == inputs && len(p.Checks) == checkCols &&
		len(p.Deviations) > 0 && len(p.Deviations[0]) == len(p.Mean.Terms)
}

// Scores returns R² and the leave-one-out Q² of the untransformed output. The
// prior is not tuned again for each run left out, so Q² is a little high.
func (p *Posterior) Scores() (r2, q2 float64) {
	y := p.Checks[observed]
	_, sd := MeanAndSD(y)
	score := func(column int) float64 {
		miss := slices.Clone(y)
		linalg.Axpy(miss, -1, p.Checks[column])
		ratio := linalg.Norm(miss) / sd
		return 1 - ratio*ratio/float64(len(y))
	}
	return score(fitted), score(leftOut)
}

// HeldOut returns the output at each run, and the error there of the fit without that run.
func (p *Posterior) HeldOut() (y, errs []float64) {
	errs = slices.Clone(p.Checks[observed])
	linalg.Axpy(errs, -1, p.Checks[leftOut])
	return p.Checks[observed], errs
}

// Eval returns the output that the mean stands for, at the points x.
func (p *Posterior) Eval(ctx context.Context, x [][]float64) ([]float64, error) {
	return p.evalWarped(ctx, p.Warps.Apply(x))
}

func (p *Posterior) evalWarped(ctx context.Context, x [][]float64) ([]float64, error) {
	y, err := p.Mean.Eval(ctx, x)
	for i, z := range y {
		y[i] = p.Transform.Output(z)
	}
	return y, err
}

// latents returns the mean, and then the draws with their deviations times scale.
func (p *Posterior) latents(scale float64) pce.Bundle {
	b := pce.Bundle{Basis: p.Mean.Basis, Coef: [][]float64{p.Mean.Coef}}
	for _, deviation := range p.Deviations {
		coef := slices.Clone(p.Mean.Coef)
		linalg.Axpy(coef, scale, deviation)
		b.Coef = append(b.Coef, coef)
	}
	return b
}

// outputs returns the output of each latent polynomial, a column each, at warped points.
func (p *Posterior) outputs(ctx context.Context, b pce.Bundle, x [][]float64) (linalg.Matrix, error) {
	const block = 96
	y, coef := linalg.New(len(x[0]), len(b.Coef)), linalg.FromColumns(b.Coef)
	type scratch struct {
		values *pce.Values
		design linalg.Matrix
	}
	err := parallel.Blocks(ctx, y.Rows, block,
		func() scratch { return scratch{b.NewValues(block), linalg.New(block, len(b.Terms))} },
		func(s scratch, _, lo, hi int) {
			design, part := s.design.Slice(0, hi-lo, 0, len(b.Terms)), y.Slice(lo, hi, 0, y.Cols)
			s.values.Fill(x, lo, hi)
			for i, t := range b.Terms {
				s.values.Term(design.Col(i), t)
			}
			linalg.Mul(part, 1, design, linalg.Plain, coef, linalg.Plain, 0)
			for k := range part.Cols {
				for i, z := range part.Col(k) {
					part.Set(i, k, p.Transform.Output(z))
				}
			}
		})
	return y, err
}

// calibration returns the root mean square surprise of the runs in and next to a
// tail, or of all for nil. It is 1 where the posterior is as unsure as it should be.
func (p *Posterior) calibration(tail *law.Tail) float64 {
	const fewest, pseudoRuns = 20, 3
	surprises := p.Checks[surprise]
	if tail != nil {
		// A run counts if it is in the tail or was thought to be.
		nearness, inside := make([]float64, len(surprises)), 0
		for i := range nearness {
			if nearness[i] = -min(tail.Distance(p.Checks[observed][i]), tail.Distance(p.Checks[leftOut][i])); nearness[i] == 0 {
				inside++
			}
		}
		surprises = pick(surprises, largest(nearness, max(fewest, inside+inside/4)))
	}
	return math.Sqrt((linalg.Dot(surprises, surprises) + pseudoRuns) / float64(len(surprises)+pseudoRuns))
}

// inOutputUnits rewrites latent polynomials of an untransformed output as the output's own.
func (p *Posterior) inOutputUnits(b pce.Bundle) pce.Bundle {
	out := pce.Bundle{Basis: b.Basis}
	for _, latent := range b.Coef {
		coef := make([]float64, len(latent))
		linalg.Scale(coef, p.Transform.Unit*p.Transform.Scale, latent)
		coef[0] = p.Transform.Output(latent[0])
		out.Coef = append(out.Coef, coef)
	}
	return out
}

// Polynomial returns the fit as a polynomial of the plain inputs and output, in
// the basis of its law l, for which points stand. It is exact where nothing is
// warped or transformed, and otherwise a least-squares copy.
func (p *Posterior) Polynomial(ctx context.Context, l *law.Law, points [][]float64) (pce.Poly, error) {
	const mostDegree, mostTerms = 10, 400
	unwarped, b := make(Warps, len(p.Warps)), pce.Bundle{Basis: p.Mean.Basis, Coef: [][]float64{p.Mean.Coef}}
	if p.Transform.Kind == None && slices.Equal(p.Warps, unwarped) {
		return sorted(p.inOutputUnits(b).Poly(0)), nil
	}
	// A long tail may have no polynomials of high degree.
	families, err := l.Families(mostDegree)
	for degree := mostDegree / 2; err != nil && degree > 0; degree /= 2 {
		families, err = l.Families(degree)
	}
	if err != nil {
		return pce.Poly{}, err
	}
	y, err := p.Eval(ctx, points)
	if err != nil {
		return pce.Poly{}, err
	}
	x := copyPoints(points, y, points)
	targets, err := p.outputs(ctx, b, p.Warps.Apply(x))
	if err != nil {
		return pce.Poly{}, err
	}
	copied, err := refit(ctx, pce.Basis{Families: families, Terms: p.leadingTerms()}, x, targets, y, copyPlan{mostTerms, overLaw})
	if err != nil {
		return pce.Poly{}, err
	}
	return sorted(copied.Poly(0)), nil
}

func sorted(p pce.Poly) pce.Poly {
	var sum pce.Sum
	for i, t := range p.Terms {
		sum.Add(t, p.Coef[i])
	}
	return sum.Poly(p.Families)
}

// leadingTerms returns the terms that are largest in the draws.
func (p *Posterior) leadingTerms() []pce.Term {
	const count = 100
	sizes := make([]float64, len(p.Mean.Terms))
	for _, coef := range p.latents(1).Coef {
		linalg.AddProduct(sizes, coef, coef)
	}
	var terms []pce.Term
	for _, i := range largest(sizes, count) {
		terms = append(terms, p.Mean.Terms[i])
	}
	return terms
}
