// Package runstore lends a store to the stages that run programs.
package runstore

import (
	"errors"
	"slices"
	"time"

	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A Fault is an error of the store that passes through a stage, and must not count as the stage's failure.
type Fault struct{ Err error }

func (f Fault) Error() string { return f.Err.Error() }
func (f Fault) Unwrap() error { return f.Err }

// AsFault makes a Fault of any error but nil.
func AsFault(err error) error {
	if err == nil {
		return nil
	}
	return Fault{err}
}

// Plain returns the model runs of db. Every error of theirs is a [Fault].
func Plain(db *store.Store) stages.RunStore { return adapter{db} }

type adapter struct{ db *store.Store }

func (s adapter) Get(key string) (stages.StoredRun, error) {
	run, version, err := s.db.ModelRun(key)
	stored := stages.StoredRun{Key: key, Version: version}
	if _, stored.Damaged = errors.AsType[*store.DamageError](err); stored.Damaged {
		return stored, nil
	}
	if run != nil {
		stored.Good, stored.Duration, stored.Record = run.Good, run.Duration, run.Record
	}
	return stored, AsFault(err)
}

func (s adapter) Put(program string, runs []stages.StoredRun, system map[string]string) error {
	rows := make([]store.ModelRun, len(runs))
	for i, run := range runs {
		rows[i] = store.ModelRun{Key: run.Key, Program: program, Good: run.Good, Duration: run.Duration, Record: run.Record}
	}
	var files []store.Line
	for path, hash := range system {
		files = append(files, store.Line{Label: path, Value: hash})
	}
	if slices.ContainsFunc(runs, func(run stages.StoredRun) bool { return run.Good }) {
		files = append(files, settled)
	}
	return AsFault(s.db.PutModelRuns(rows, files))
}

func (s adapter) Claim(keys, versions []string) ([]bool, error) {
	won, err := s.db.Claim(keys, versions)
	return won, AsFault(err)
}

func (s adapter) Release(keys []string) error { return AsFault(s.db.Release(keys)) }

func (s adapter) MeanDuration(program string) (time.Duration, bool, error) {
	mean, known, err := s.db.MeanDuration(program)
	return mean, known, AsFault(err)
}

func (s adapter) SystemFiles(program string) (map[string][]string, error) {
	files, err := s.db.SystemFiles(program)
	hashes := map[string][]string{}
	for _, file := range files {
		hashes[file.Label] = append(hashes[file.Label], file.Value)
	}
	return hashes, AsFault(err)
}
