package fitting

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

func loss(t surrogate.Trial) float64 {
	if math.IsNaN(t.Score) {
		return math.Inf(1)
	}
	return max(0, 1-t.Score)
}

// A ladder is a series of trials, the simplest first.
type ladder struct {
	trials []surrogate.Trial
	// negligible is a share of the variance that is not worth a further step.
	negligible float64
	// patience is how many steps in a row may gain nothing.
	patience int
}

// degreeLadder allows three steps without gain, as an even or odd function gains nothing from every other degree.
func degreeLadder() *ladder { return &ladder{negligible: 1e-12, patience: 3} }

// best returns the place of the simplest trial that nearly equals the best one.
func (l *ladder) best() int {
	const nearly = 1.1
	least := math.Inf(1)
	for _, t := range l.trials {
		least = min(least, loss(t))
	}
	return slices.IndexFunc(l.trials, func(t surrogate.Trial) bool { return loss(t) <= float64(nearly*least)+l.negligible })
}

func (l *ladder) chosen() surrogate.Trial { return l.trials[l.best()] }

// done reports whether further steps are unlikely to gain. While most of the
// variance is unexplained they may: a product of four inputs shows only at degree 4.
func (l *ladder) done() bool {
	if len(l.trials) == 0 {
		return false
	}
	least := loss(l.chosen())
	return least <= l.negligible || least < 0.5 && len(l.trials)-1-l.best() >= l.patience
}
