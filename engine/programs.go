package engine

import (
	"cmp"
	"errors"
	"runtime"
	"time"

	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

func (o Options) jobs() int { return cmp.Or(max(o.Jobs, 0), runtime.GOMAXPROCS(0)) }

// openPrograms sets up what the stages that run programs share.
func (c *cache) openPrograms(opts Options) {
	c.programs = stages.NewPrograms(stages.ProgramOptions{
		Store: runStore{c.store}, Jobs: opts.jobs(), RetryFailed: opts.RetryFailed,
		Slurm: opts.Slurm, Detach: opts.Detach, Cluster: c.study.Cluster, Spool: c.store.Spool(), Worker: opts.Worker,
	})
	c.wantsRetry = func(runs store.StageRuns) bool { return runs.Lost > 0 || opts.RetryFailed && runs.Dropped > 0 }
}

// retries reports whether n's cached artifact lacks points that are to be tried again.
func (c *cache) retries(n *node) (bool, error) {
	if c.wantsRetry == nil || !n.stage.RunsProgram() {
		return false, nil
	}
	runs, err := c.store.StageRuns(n.Key)
	if err != nil || !c.wantsRetry(runs) {
		return false, err
	}
	c.retried[n.Key] = runs.Dropped
	return true, nil
}

// warnOfPrograms warns of files that a program may read and no key covers.
// That holds for cached stages too, so it is in no artifact.
func (c *cache) warnOfPrograms(nodes []*node) error {
	warnings := map[*stages.Stage][]string{}
	for _, stage := range c.order {
		var err error
		if warnings[stage], err = stage.ProgramWarnings(c.programs); err != nil {
			return err
		}
	}
	for _, n := range nodes {
		n.Warnings = append(n.Warnings, warnings[n.stage]...)
	}
	return nil
}

// A storeFault is an error of the store that passes through a stage.
type storeFault struct{ error }

func (f storeFault) Unwrap() error { return f.error }

func asFault(err error) error {
	if err == nil {
		return nil
	}
	return storeFault{err}
}

// runStore is a store as a [stages.RunStore].
type runStore struct{ db *store.Store }

func (s runStore) Get(key string) (stages.StoredRun, error) {
	run, version, err := s.db.ModelRun(key)
	stored := stages.StoredRun{Key: key, Version: version}
	if _, stored.Damaged = errors.AsType[*store.DamageError](err); stored.Damaged {
		return stored, nil
	}
	if run != nil {
		stored.Good, stored.Duration, stored.Record = run.Good, run.Duration, run.Record
	}
	return stored, asFault(err)
}

func (s runStore) Put(program string, runs []stages.StoredRun, system map[string]string) error {
	rows := make([]store.ModelRun, len(runs))
	for i, run := range runs {
		rows[i] = store.ModelRun{Key: run.Key, Program: program, Good: run.Good, Duration: run.Duration, Record: run.Record}
	}
	var files []store.Line
	for path, hash := range system {
		files = append(files, store.Line{Label: path, Value: hash})
	}
	return asFault(s.db.PutModelRuns(rows, files))
}

func (s runStore) Claim(keys, versions []string) ([]bool, error) {
	won, err := s.db.Claim(keys, versions)
	return won, asFault(err)
}

func (s runStore) Release(keys []string) error { return asFault(s.db.Release(keys)) }

func (s runStore) MeanDuration(program string) (time.Duration, bool, error) {
	mean, known, err := s.db.MeanDuration(program)
	return mean, known, asFault(err)
}

func (s runStore) SystemFiles(program string) (map[string][]string, error) {
	files, err := s.db.SystemFiles(program)
	hashes := map[string][]string{}
	for _, file := range files {
		hashes[file.Label] = append(hashes[file.Label], file.Value)
	}
	return hashes, asFault(err)
}
