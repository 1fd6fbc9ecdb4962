package store

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"time"
)

// A Fault is one thing that is wrong with a store.
type Fault struct {
	// Kind is "database", "log", "artifact", "chunk", "cache", "model_run" or "file".
	Kind string `json:"kind"`
	Text string `json:"text"`
	// Remedy says what [Repair] does about it.
	Remedy string `json:"remedy"`
}

// Findings are what a check found, and what a repair did.
type Findings struct {
	Runs      int     `json:"runs"`
	Artifacts int     `json:"artifacts"`
	ModelRuns int     `json:"model_runs"`
	Faults    []Fault `json:"faults"`
	// Admitted lists the breaks in the log that earlier repairs have recorded.
	Admitted []string `json:"admitted,omitempty"`
	// Salvaged is where a repair put the old file, if it made a new store.
	Salvaged string `json:"salvaged,omitempty"`
}

// An inspection is a check of one snapshot of the store.
type inspection struct {
	Findings
	store *Store
	tx    *sql.Tx
	log   *chain
	users map[string]string // by key or artifact, the last stage that had it
	drops deletion          // the damaged rows
}

// Check reads all of the store at path, and writes nothing. A missing store is
// sound. An error means that the check could not be made.
func Check(path string) (*Findings, error) {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() == 0 {
		return brokenDatabase("the file is empty"), nil
	}
	s, err := OpenReadOnly(path)
	found := &Findings{Faults: []Fault{}}
	if err == nil {
		found, err = s.check()
		err = errors.Join(err, s.Close())
	}
	if err != nil {
		if detail := diagnose(path, err); detail != "" {
			return brokenDatabase(detail), nil
		}
	}
	return found, err
}

func (s *Store) check() (*Findings, error) {
	found := &Findings{Faults: []Fault{}}
	err := s.read(func(tx *sql.Tx) error {
		broken, err := checkDatabase(tx)
		if err != nil || broken != "" {
			found = brokenDatabase(broken)
			return err
		}
		in, err := s.inspect(tx)
		found = &in.Findings
		return err
	})
	return found, err
}

// Repair checks the store at path, and drops what is damaged so that the next run
// recomputes it. Breaks in the log stay, and are admitted in a new record. A broken
// database is first salvaged. It returns the faults that it dealt with.
func Repair(path string) (*Findings, error) {
	found, err := Check(path)
	if err != nil || len(found.Faults) == 0 {
		return found, err
	}
	var before Findings
	if found.Faults[0].Kind == "database" {
		before.Faults = found.Faults
		if before.Salvaged, err = salvage(path); err != nil {
			return nil, fmt.Errorf("Cannot salvage the store %s: %w", path, err)
		}
	}
	s, err := Open(path)
	if err != nil {
		return nil, err
	}
	err = s.write(func(tx *sql.Tx) error {
		in, err := s.inspect(tx)
		if err != nil {
			return err
		}
		found = &in.Findings
		return in.repair()
	})
	if err := errors.Join(err, s.Close()); err != nil {
		return nil, err
	}
	found.Faults, found.Salvaged = append(before.Faults, found.Faults...), before.Salvaged
	return found, nil
}

func (s *Store) inspect(tx *sql.Tx) (in *inspection, err error) {
	in = &inspection{Findings: Findings{Faults: []Fault{}}, store: s, tx: tx, users: map[string]string{}, drops: deletion{}}
	if in.log, err = readChain(tx); err != nil {
		return in, err
	}
	in.Runs, in.Admitted = len(in.log.runs), in.log.admitted
	for _, text := range in.log.unadmittedBreaks() {
		in.Faults = append(in.Faults, Fault{"log", text, "records the break in the log; only a backup restores the record"})
	}
	for _, run := range in.log.runs {
		for _, stage := range run.Stages() {
			name := fmt.Sprintf("%s of run %d", stage.Address, run.Number)
			if run.Start.Replicates > 1 {
				name += fmt.Sprintf(" (replicate %d)", stage.Replicate)
			}
			in.users[stage.Key], in.users[stage.Artifact] = name, name
		}
	}
	return in, in.checkContents()
}

func (in *inspection) repair() error {
	if err := in.drops.apply(in.tx); err != nil {
		return err
	}
	if breaks := in.log.unadmittedBreaks(); len(breaks) > 0 {
		return appendRecord(in.tx, 0, "damage", damageBody{time.Now().UTC(), breaks})
	}
	return nil
}
