package acquire

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/reliability"
)

// listSize is how many candidates stand for one purpose.
const listSize = 384

// A shortlist is equally deserving candidates, and how far each is from the nearest run.
type shortlist struct {
	x [][]float64
	// scores are the inputs' own normal scores, in which distances are taken.
	scores [][]float64
	// gaps has the squared distances between candidates, and nearest those to a run.
	gaps    [][]float64
	nearest []float64
	// outlying prefers the candidate farthest from any run to the one that stands for most others.
	outlying bool
}

func (b *batch) newShortlist(ctx context.Context, z [][]float64, outlying bool) (*shortlist, error) {
	space, err := b.Law.Space()
	if err != nil {
		return nil, err
	}
	s := &shortlist{outlying: outlying, gaps: dataset.NewColumns(rowsOf(z), rowsOf(z)), nearest: slices.Repeat([]float64{math.Inf(1)}, rowsOf(z))}
	if s.x, err = space.Exact(ctx, z); err != nil {
		return nil, err
	}
	s.scores = space.Scores(s.x)
	for i := 0; i < len(s.gaps) && !outlying; i++ {
		reliability.SquaredDistances(s.gaps[i], s.scores, dataset.Row(s.scores, i))
	}
	noteAll := func(x [][]float64) {
		scores := space.Scores(x)
		for i := range rowsOf(x) {
			s.note(dataset.Row(scores, i))
		}
	}
	noteAll(b.Done)
	noteAll(b.x)
	// A candidate that is nearer to a failed run than to any other would likely fail too.
	toDone := slices.Clone(s.nearest)
	noteAll(b.Failed)
	for i, gap := range s.nearest {
		if gap < toDone[i] || !b.Law.Allows(s.x, i) {
			s.nearest[i] = 0
		}
	}
	return s, nil
}

// note takes in a run at these scores.
func (s *shortlist) note(run []float64) {
	gaps := make([]float64, len(s.nearest))
	reliability.SquaredDistances(gaps, s.scores, run)
	linalg.Order(s.nearest, gaps)
}

// best returns the candidate that brings all of them nearest to a run, or -1 if each is at one.
func (s *shortlist) best() int {
	best, most := -1, 0.0
	for i, gain := range s.nearest {
		if gain > 0 && !s.outlying {
			gain = 0
			for k, gap := range s.gaps[i] {
				gain += max(0, s.nearest[k]-gap)
			}
		}
		if gain > most {
			best, most = i, gain
		}
	}
	return best
}
