package history

import (
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/store"
)

// A RunShare counts the model runs that were first used by a finished stage of one
// recorded run. They were made in that run, or in an unfinished one before it.
// Run is 0 for those that no record accounts for.
type RunShare struct {
	Count int       `json:"count"`
	Run   int       `json:"run"`
	Time  time.Time `json:"time,omitzero"`
}

// An originFinder searches the records of runs 1 to N for where things came from.
type originFinder struct {
	store *store.Store
	runs  []store.Run
}

func (f *originFinder) computation(o outcome.Outcome) *Computation {
	for _, run := range slices.Backward(f.runs) {
		for _, r := range run.Stages() {
			if run.Damage == "" && r.Status == string(outcome.Computed) && r.Key == o.Key && r.Artifact == o.Artifact {
				return &Computation{run.Number, run.Start.Time, r.Reason, r.Address}
			}
		}
	}
	return nil
}

// shares divides the model runs behind a stage's key among the recorded runs.
func (f *originFinder) shares(program, key string) (shares []RunShare, dropped int, err error) {
	own, err := f.store.StageRuns(key)
	if err != nil {
		return nil, 0, err
	}
	left := map[string]bool{}
	for _, point := range own.Keys {
		left[point] = true
	}
	for _, run := range f.runs {
		used, err := f.pointsOf(run, program)
		if err != nil {
			return nil, 0, err
		}
		before := len(left)
		if maps.DeleteFunc(left, func(point string, _ bool) bool { return used[point] }); len(left) < before {
			shares = append(shares, RunShare{before - len(left), run.Number, run.Start.Time})
		}
	}
	if len(left) > 0 {
		shares = append(shares, RunShare{Count: len(left)})
	}
	return shares, own.Dropped, nil
}

// pointsOf returns the keys of the program's runs in the stages that run computed.
func (f *originFinder) pointsOf(run store.Run, program string) (map[string]bool, error) {
	runsIt, points := map[string]bool{}, map[string]bool{}
	for _, n := range run.Start.Graph {
		runsIt[n.Address] = n.Program == program
	}
	for _, r := range run.Stages() {
		if !runsIt[r.Address] || r.Status != string(outcome.Computed) {
			continue
		}
		runs, err := f.store.StageRuns(r.Key)
		if err != nil && !errors.As(err, new(*store.DamageError)) {
			return nil, err
		}
		for _, point := range runs.Keys {
			points[point] = true
		}
	}
	return points, nil
}
