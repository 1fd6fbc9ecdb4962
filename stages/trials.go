package stages

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A trial is one choice of degree and dimension, with its cross-validated score.
// A count that does not apply is 0.
type trial struct {
	dimension, degree, terms int
	score                    float64
}

func (t trial) loss() float64 {
	if math.IsNaN(t.score) {
		return math.Inf(1)
	}
	return max(0, 1-t.score)
}

// A ladder is a series of trials, the simplest first.
type ladder struct {
	trials []trial
	// negligible is a share of the variance that is not worth a further step.
	negligible float64
	// patience is how many steps in a row may gain nothing.
	patience int
}

// degreeLadder is patient, as an even or odd function gains nothing from every other degree.
func degreeLadder() *ladder { return &ladder{negligible: 1e-12, patience: 3} }

// best returns the place of the simplest trial that nearly equals the best one.
func (l *ladder) best() int {
	const nearly = 1.1
	least := math.Inf(1)
	for _, t := range l.trials {
		least = min(least, t.loss())
	}
	return slices.IndexFunc(l.trials, func(t trial) bool { return t.loss() <= float64(nearly*least)+l.negligible })
}

func (l *ladder) chosen() trial { return l.trials[l.best()] }

// done reports whether further steps are unlikely to gain. While most of the
// variance is unexplained they may: a product of four inputs shows only at degree 4.
func (l *ladder) done() bool {
	if len(l.trials) == 0 {
		return false
	}
	loss := l.chosen().loss()
	return loss <= l.negligible || loss < 0.5 && len(l.trials)-1-l.best() >= l.patience
}

func trialsResult(trials []trial) tree.Result {
	var all []tree.Result
	for _, t := range trials {
		r := tree.Object()
		for i, n := range []int{t.dimension, t.degree, t.terms} {
			if n > 0 {
				r.Set([]string{"dimension", "degree", "terms"}[i], tree.Integer(n))
			}
		}
		r.Set("score", tree.Number(t.score))
		all = append(all, r)
	}
	return tree.List(all...)
}
