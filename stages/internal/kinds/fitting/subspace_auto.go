package fitting

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

// The reach of "auto" for a ridge.
const (
	mostRidgeDimension = 6
	mostRidgeDegree    = 9
	mostRidgeTerms     = 250
	// ridgeNegligible is a share of the variance that is not worth a larger ridge.
	ridgeNegligible = 1e-4
	// trialRestarts is enough for a trial, which also starts from the one before.
	trialRestarts = 6
)

func (s *subspace) autoDegree() bool { return s.Degree != nil && *s.Degree == stage.Auto }

// smallest returns the least dimension and degree that the settings allow.
func (s *subspace) smallest() (dimension, degree int) {
	dimension = max(s.Dimension, 1)
	if s.Degree != nil && !s.autoDegree() {
		return dimension, *s.Degree
	}
	return dimension, min(dimension, 2)
}

// A ridgeRuns is what directions are found from.
type ridgeRuns struct {
	x               [][]float64
	y, shift, scale []float64
	starts          [][][]float64
}

// choose tries rising dimensions, and rising degrees in each, and returns the
// simplest of the ridges that predict left-out runs best.
func (s *subspace) choose(ctx context.Context, runs ridgeRuns) (ridge.Found, surrogate.Trial, []surrogate.Trial, error) {
	dimensions := &ladder{negligible: ridgeNegligible, patience: 1}
	least, _ := s.smallest()
	most := s.Dimension
	if most == stage.Auto {
		most = min(len(runs.x), mostRidgeDimension)
	}
	var all []surrogate.Trial
	var found []ridge.Found
	given := slices.Clip(runs.starts)
	for dimension := least; dimension <= most && !dimensions.done(); dimension++ {
		best, degrees, err := s.chooseDegree(ctx, runs, dimension)
		if err != nil {
			return ridge.Found{}, surrogate.Trial{}, nil, err
		}
		if degrees.trials == nil {
			break
		}
		all, found = append(all, degrees.trials...), append(found, best)
		dimensions.trials = append(dimensions.trials, degrees.chosen())
		if runs.starts = append(given, best.Subspace.Directions); dataset.IsConstant(runs.y) {
			break
		}
	}
	best, chosen := found[dimensions.best()], dimensions.chosen()
	if s.Method != "varpro" {
		return best, chosen, all, nil
	}
	runs.starts = append(given, best.Subspace.Directions)
	best, err := s.find(ctx, runs, chosen.Dimension, chosen.Degree, *s.Restarts)
	return best, chosen, all, err
}

// chooseDegree makes no trial of a dimension that the runs cannot support, unless it is the least.
func (s *subspace) chooseDegree(ctx context.Context, runs ridgeRuns, dimension int) (ridge.Found, *ladder, error) {
	degrees := &ladder{negligible: ridgeNegligible, patience: 2}
	leastDimension, _ := s.smallest()
	least, most := min(dimension, 2), mostRidgeDegree
	if s.Degree != nil && !s.autoDegree() {
		least, most = *s.Degree, *s.Degree
	}
	var found []ridge.Found
	var latest ridge.Found
	for degree := least; degree <= most && !degrees.done(); degree++ {
		search := ridge.Search{Dimension: dimension, Set: pce.Total(degree)}
		unknowns, angles := search.Unknowns(len(runs.x)), float64(dimension*(len(runs.x)-dimension))
		first := dimension == leastDimension && degree == least
		if !first && (1.25*unknowns > float64(len(runs.y)) || unknowns-angles > mostRidgeTerms || degree == 1 && dimension > 1) {
			break
		}
		var err error
		if s.Method == "varpro" || degree == least {
			if latest, err = s.find(ctx, runs, dimension, degree, min(s.restarts(), trialRestarts)); err != nil {
				return latest, nil, err
			}
		}
		tried, err := tryRidge(ctx, latest.Subspace, search.Set, runs.x, runs.y, true)
		if err != nil {
			return latest, nil, err
		}
		degrees.trials, found = append(degrees.trials, tried), append(found, latest)
		runs.starts = append(slices.Clip(runs.starts), latest.Subspace.Directions)
	}
	if found == nil {
		return latest, degrees, nil
	}
	return found[degrees.best()], degrees, nil
}

func (s *subspace) restarts() int {
	if s.Restarts == nil {
		return 0
	}
	return *s.Restarts
}

// activeDimension returns the fewest directions that hold 99% of the gradients'
// energy, and the share that each count up to there holds.
func activeDimension(eigenvalues []float64) (int, []surrogate.Trial) {
	const enough = 0.99
	var trials []surrogate.Trial
	held := 0.0
	for k, share := range eigenvalues {
		held += share
		if trials = append(trials, surrogate.Trial{Dimension: k + 1, Score: held}); held >= enough || !(held > 0) {
			break
		}
	}
	return len(trials), trials
}
