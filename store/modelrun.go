package store

import (
	"database/sql"
	"errors"
	"fmt"
	"time"
)

// syncEvery is the most work that a power cut may cost: a run that took this
// long is synced as it is committed, and quicker ones share a sync.
const syncEvery = time.Second

// A ModelRun is the latest run of one program at one point.
type ModelRun struct {
	Key, Program string
	Good         bool // it gave every output asked of it at the time
	Duration     time.Duration
	Record       []byte
}

// checksum ties a record to its key.
func (r ModelRun) checksum() string {
	return digest(fmt.Appendf(nil, "tailwise run 1\n%s\n%s\n%t\n%d\n%s", r.Key, r.Program, r.Good, r.Duration, r.Record))
}

// ModelRun returns the run with key, or nil if there is none. Its version tells
// [Store.Claim] what the caller has seen, and is given with a [*DamageError] too.
func (s *Store) ModelRun(key string) (run *ModelRun, version string, err error) {
	err = s.read(func(tx *sql.Tx) error {
		run, version = nil, ""
		found := ModelRun{Key: key}
		var good int
		err := tx.QueryRow(`SELECT program, good, nanoseconds, checksum, record FROM model_runs WHERE key = ?`, key).
			Scan(&found.Program, &good, &found.Duration, &version, &found.Record)
		if errors.Is(err, sql.ErrNoRows) {
			return nil
		} else if err != nil {
			return err
		}
		if found.Good = good != 0; found.checksum() != version {
			return s.damage("model run %s does not match its checksum", short(key))
		}
		run = &found
		return nil
	})
	return run, version, err
}

// PutModelRuns commits runs in place of any with their keys, and ends the claims
// on them. System holds the path and hash of the files outside the study that they used.
//
// Deprecated: Call engine.Run, which claims and stores model runs.
func (s *Store) PutModelRuns(runs []ModelRun, system []Line) error {
	var spent time.Duration
	sums := make([]string, len(runs))
	for i, run := range runs {
		spent, sums[i] = spent+run.Duration, run.checksum()
	}
	slack := syncEvery
	if spent >= syncEvery {
		slack = 0
	}
	return s.commit(slack, func(tx *sql.Tx) error {
		for i, run := range runs {
			_, err := tx.Exec(`REPLACE INTO model_runs (key, program, good, nanoseconds, checksum, record) VALUES (?, ?, ?, ?, ?, ?)`,
				run.Key, run.Program, run.Good, run.Duration, sums[i], run.Record)
			if err != nil {
				return err
			}
			if _, err := tx.Exec(`DELETE FROM claims WHERE key = ?`, run.Key); err != nil {
				return err
			}
			for _, file := range system {
				_, err := tx.Exec(`INSERT OR IGNORE INTO system_files (program, path, hash) VALUES (?, ?, ?)`, run.Program, file.Label, file.Value)
				if err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// MeanDuration returns the mean time of a program's latest good runs, up to 200
// of them, and whether there are any.
//
// Deprecated: Call engine.Plan, which estimates the time of new runs.
func (s *Store) MeanDuration(program string) (mean time.Duration, known bool, err error) {
	var average sql.NullFloat64
	err = s.read(func(tx *sql.Tx) error {
		return tx.QueryRow(`SELECT avg(nanoseconds) FROM
			(SELECT nanoseconds FROM model_runs WHERE program = ? AND good = 1 ORDER BY rowid DESC LIMIT 200)`, program).Scan(&average)
	})
	return time.Duration(average.Float64), average.Valid, err
}

// SystemFiles returns each path and hash that a run of program was committed with.
//
// Deprecated: Call engine.Run, which warns of files that changed.
func (s *Store) SystemFiles(program string) (files []Line, err error) {
	err = s.read(func(tx *sql.Tx) error {
		files = nil
		var file Line
		return eachRow(tx, `SELECT path, hash FROM system_files WHERE program = ? ORDER BY path, hash`, []any{&file.Label, &file.Value}, func() error {
			files = append(files, file)
			return nil
		}, program)
	})
	return files, err
}

// Claim takes the right to run each of keys that it can. It passes over a key
// that a living process has claimed, this one included, and one whose run is no
// longer the version that the caller saw ("" for none). A claim lasts until
// [Store.PutModelRuns], [Store.Release] or the end of the process.
//
// Deprecated: Call engine.Run, which claims and stores model runs.
func (s *Store) Claim(keys, versions []string) (won []bool, err error) {
	me, err := s.registerOwner()
	if err != nil {
		return nil, err
	}
	won = make([]bool, len(keys))
	return won, s.commit(neverSync, func(tx *sql.Tx) error {
		clear(won)
		living, err := livingOwners(tx)
		if err != nil {
			return err
		}
		living[me] = true
		for i, key := range keys {
			var version string
			var holder int64
			err := tx.QueryRow(`SELECT coalesce((SELECT checksum FROM model_runs WHERE key = ?1), ''),
				coalesce((SELECT owner FROM claims WHERE key = ?1), 0)`, key).Scan(&version, &holder)
			if err != nil {
				return err
			}
			if won[i] = version == versions[i] && !living[holder]; !won[i] {
				continue
			}
			if _, err := tx.Exec(`REPLACE INTO claims (key, owner) VALUES (?, ?)`, key, me); err != nil {
				return err
			}
		}
		return nil
	})
}

// Release gives up this process's claims on keys.
//
// Deprecated: Call engine.Run, which claims and stores model runs.
func (s *Store) Release(keys []string) error {
	me, err := s.registerOwner()
	if err != nil {
		return err
	}
	return s.commit(neverSync, func(tx *sql.Tx) error {
		for _, key := range keys {
			if _, err := tx.Exec(`DELETE FROM claims WHERE key = ? AND owner = ?`, key, me); err != nil {
				return err
			}
		}
		return nil
	})
}
