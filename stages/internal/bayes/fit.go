// Package bayes fits a polynomial by Bayesian regression, with more terms than
// runs if need be, and says how far the fit may be from the model.
//
// The output is transformed and the inputs are warped where that makes the runs
// likelier. The coefficients have independent normal priors in the orthonormal
// basis, whose variances are learnt from the runs. The fit is thus a Gaussian
// process whose mean is a polynomial.
package bayes

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// ErrSign is the error of asking for the logarithm of an output that reaches or crosses zero.
var ErrSign = errors.New("the output reaches or crosses zero, so it has no logarithm")

// Options are the choices that Fit leaves to its caller.
type Options struct {
	// Transform is None or Log. Anything else lets the runs decide.
	Transform string
	// Degree, unless it is 0, bounds the total degree.
	Degree int
	// Rough halves the work, for a fit that only guides the next runs.
	Rough bool
	// Quick takes a few hundred terms, for a fit to so many runs that time matters.
	Quick bool
}

// quickDegree bounds that of each input, whose polynomials cost its cube.
const quickDegree = 12

func fixedStream(purpose string) random.Stream { return random.New(0, 0, "bayes "+purpose) }

// Fit fits the runs y, which must not all be equal, at the points x. The law
// gives the basis; the points need not follow it.
func Fit(ctx context.Context, l *law.Law, x [][]float64, y []float64, o Options) (*Model, error) {
	// Tuning starts on the first rows, which must be typical of all.
	order := fixedStream("order").Choose(len(y), len(y))
	rivals, err := contenders(l, dataset.PickRows(x, order), dataset.Pick(y, order), o)
	if err != nil {
		return nil, err
	}
	trial, rest := phases(len(y), len(x), o.Rough)
	if terms := max(400, 3*len(x)); o.Quick {
		trial, rest = phase{3, terms, terms / 2}, []phase{{3, 2 * terms, terms}, {1, 5 * terms, terms}}
	}
	if err := parallel.Try(ctx, len(rivals), func(i int) error { return rivals[i].tune(ctx, trial) }); err != nil {
		return nil, err
	}
	best := slices.MaxFunc(rivals, func(a, b *Model) int { return cmp.Compare(a.evidence, b.evidence) })
	for _, p := range rest {
		if err := best.tune(ctx, p); err != nil {
			return nil, err
		}
	}
	if len(best.residual) < len(y) {
		err = best.absorb(ctx)
	}
	return best, err
}

// phases returns the short tuning that all contenders get, and the tuning of the winner.
func phases(runs, inputs int, rough bool) (trial phase, rest []phase) {
	const work = 2e11 // bounds runs × terms²
	terms := min(max(min(4*runs, 1600), 2*runs, 400), 3000, int(math.Sqrt(work/float64(runs))))
	trial = phase{5, max(400, 3*inputs), min(terms, 400)}
	if rough {
		trial.steps = 4
		return trial, []phase{{2, max(1000, trial.rows), terms / 2}, {1, max(2000, trial.rows), terms / 2}}
	}
	return trial, []phase{{6, max(1000, trial.rows), min(terms, 1000)}, {3, max(4000, trial.rows), terms}}
}

// contenders returns a model for each choice of scales that is worth a trial.
func contenders(l *law.Law, x [][]float64, y []float64, o Options) ([]*Model, error) {
	dists, err := l.Dists()
	if err != nil {
		return nil, err
	}
	natural, logs := chooseWarps(dists, x)
	scales := []Warps{natural}
	if !slices.Equal(natural, logs) {
		scales = append(scales, logs)
	}
	degrees := topDegrees(dists)
	for j := 0; o.Quick && j < len(degrees); j++ {
		degrees[j] = min(cmp.Or(o.Degree, quickDegree), degrees[j])
	}
	var models []*Model
	for i, warps := range scales {
		families, err := warps.families(l, degrees)
		if err != nil {
			return nil, err
		}
		starts, err := startingTransforms(y, o.Transform, i > 0)
		if err != nil {
			return nil, err
		}
		for _, s := range starts {
			models = append(models, newModel(warps, families, x, y, s, o.Degree))
		}
	}
	return models, nil
}

// A start is a transform, and whether tuning may replace it by a shifted logarithm.
type start struct {
	transform Transform
	shifts    bool
}

func startingTransforms(y []float64, wanted string, inLogs bool) ([]start, error) {
	const fewRuns = 20
	log, hasLog := AboutZero(Log, y)
	switch {
	case wanted == Log && !hasLog:
		return nil, ErrSign
	case wanted == Log:
		return []start{{log, false}}, nil
	case wanted == None || len(y) < fewRuns || pilesUp(y):
		return []start{{Identity(y), false}}, nil
	case inLogs && hasLog:
		return []start{{log, true}}, nil
	case inLogs:
		return []start{{Identity(y), true}}, nil
	}
	starts := []start{{Identity(y), false}, {Identity(y), true}}
	if hasLog {
		starts[1].transform = log
	}
	if square, ok := AboutZero(Square, y); ok {
		starts = append(starts, start{square, false})
	}
	return starts, nil
}

func newModel(warps Warps, families []orthopoly.Family, x [][]float64, y []float64, s start, degree int) *Model {
	const firstNoise = 0.003
	return &Model{
		Warps: warps, Transform: s.transform, shifts: s.shifts, x: warps.Apply(x), y: y, degree: cmp.Or(degree, math.MaxInt),
		prior: newPrior(families), basis: pce.Basis{Families: families}, noise: firstNoise,
	}
}
