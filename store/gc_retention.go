package store

import (
	"database/sql"
	"slices"
	"strings"
	"time"
)

// keepUnfinishedFor is how long gc keeps a run with no end record, in case it is still at work.
const keepUnfinishedFor = 24 * time.Hour

// A Retention says what [Store.Collect] keeps, besides each study's last successful
// run and the latest result of each of its stages.
type Retention struct {
	Last   int           // so many runs of each study
	Within time.Duration // and the runs that began since
	// DropModelRuns lets go of the runs of programs that no kept run used.
	DropModelRuns bool
}

// keeps returns the runs to keep, oldest first.
func (r Retention) keeps(runs []Run, now time.Time) (kept []Run) {
	later, succeeded := map[string]int{}, map[string]bool{}
	for _, run := range slices.Backward(runs) {
		study, age := run.Start.Study, now.Sub(run.Start.Time)
		// A run of a few targets does not stand in for the last whole one.
		done := run.End != nil && run.End.Outcome == "done"
		// Until a whole run has used them, only an acceptance names the runs that it shared.
		if later[study] < r.Last || (done || run.IsAcceptance()) && !succeeded[study] || r.Within > 0 && age <= r.Within || run.End == nil && age < keepUnfinishedFor {
			kept = append(kept, run)
		}
		if !run.IsAcceptance() {
			later[study]++
		}
		succeeded[study] = succeeded[study] || done && len(run.Start.Targets) == 0
	}
	slices.Reverse(kept)
	return kept
}

// needs is all that must stay, by name.
type needs struct {
	keys, artifacts, files, chunks, modelRuns map[string]bool
	// programs has the digests that kept runs name: true if all of its model runs must stay.
	programs map[string]bool
	busy     bool // some process is computing
}

func findNeeds(tx *sql.Tx, all, kept []Run) (*needs, error) {
	n := &needs{
		keys: map[string]bool{}, artifacts: map[string]bool{}, files: map[string]bool{},
		chunks: map[string]bool{}, modelRuns: map[string]bool{}, programs: map[string]bool{},
	}
	for _, run := range kept {
		for _, stage := range run.Stages() {
			n.keys[stage.Key], n.artifacts[stage.Artifact] = true, true
		}
		for _, file := range run.Start.Files {
			n.files[file.Hash] = true
		}
	}
	if err := n.addLatest(tx, all, kept); err != nil {
		return nil, err
	}
	if err := n.addLive(tx); err != nil {
		return nil, err
	}
	return n, n.addModelRuns(tx, kept)
}

// addLatest keeps the latest result of each stage that a study has, or had in a kept run.
func (n *needs) addLatest(tx *sql.Tx, all, kept []Run) error {
	graphs := map[string][]Node{}
	for _, run := range all {
		graphs[run.Start.Study] = run.Start.Graph
	}
	current := map[Place]bool{}
	for _, run := range kept {
		for _, node := range run.Start.Graph {
			current[Place{Study: run.Start.Study, Address: node.Address}] = true
		}
	}
	for study, graph := range graphs {
		for _, node := range graph {
			current[Place{Study: study, Address: node.Address}] = true
		}
	}
	var place Place
	var key string
	return eachRow(tx, `SELECT study, address, key FROM last_keys`, []any{&place.Study, &place.Address, &key}, func() error {
		if current[place] || graphs[place.Study] == nil {
			n.keys[key] = true
		}
		return nil
	})
}

// addLive keeps what living processes have computed, however old their runs.
func (n *needs) addLive(tx *sql.Tx) error {
	living, err := livingOwners(tx)
	if err != nil {
		return err
	}
	n.busy = len(living) > 0
	var owner int64
	var key, artifact string
	return eachRow(tx, `SELECT owner, key, artifact FROM progress`, []any{&owner, &key, &artifact}, func() error {
		if living[owner] {
			n.keys[key], n.artifacts[artifact] = true, true
		}
		return nil
	})
}

// addModelRuns keeps the model runs behind kept keys. Where a kept run's stage has no
// list of them, as when it was interrupted, all runs of its program are kept.
func (n *needs) addModelRuns(tx *sql.Tx, kept []Run) error {
	listed := map[string]bool{}
	var key, list string
	err := eachRow(tx, `SELECT key, runs FROM stage_runs`, []any{&key, &list}, func() error {
		if listed[key] = true; n.keys[key] {
			for run := range strings.FieldsSeq(list) {
				n.modelRuns[run] = true
			}
		}
		return nil
	})
	for _, run := range kept {
		unlisted := map[string]bool{}
		for _, stage := range run.Stages() {
			unlisted[stage.Address] = unlisted[stage.Address] || stage.Artifact == "" || !listed[stage.Key]
		}
		for _, node := range run.Start.Graph {
			if node.Program != "" {
				n.programs[node.Program] = n.programs[node.Program] || run.End == nil || run.IsAcceptance() || unlisted[node.Address]
			}
		}
	}
	return err
}
