package store

import (
	"database/sql"
	"encoding/json"
	"slices"
)

// Attend tells other processes, until Close, that this one is computing. Gc then
// leaves its artifacts and all model runs alone.
//
// Deprecated: Call engine.Run, which keeps the cache and the log.
func (s *Store) Attend() error {
	_, err := s.registerOwner()
	return err
}

func writeProgress(tx *sql.Tx, owner int64, artifact string, uses []Use) error {
	for _, use := range uses {
		if use.Run == 0 {
			continue
		}
		_, err := tx.Exec(`REPLACE INTO progress (run, replicate, address, reason, key, artifact, owner) VALUES (?, ?, ?, ?, ?, ?, ?)`,
			use.Run, use.Replicate, use.Address, use.Reason, use.Key, artifact, owner)
		if err != nil {
			return err
		}
	}
	return nil
}

// readProgress fills in what the runs with no end record have finished.
func readProgress(tx *sql.Tx, runs []Run) error {
	var run int
	stage := StageRecord{Status: "computed"}
	return eachRow(tx, `SELECT run, replicate, address, reason, key, artifact FROM progress ORDER BY replicate, rowid`,
		[]any{&run, &stage.Replicate, &stage.Address, &stage.Reason, &stage.Key, &stage.Artifact}, func() error {
			if run >= 1 && run <= len(runs) && runs[run-1].End == nil {
				runs[run-1].finished = append(runs[run-1].finished, stage)
			}
			return nil
		})
}

// LacksAny reports whether one of keys is not in the stage cache.
//
// Deprecated: Call engine.Plan to learn what is cached, and why not.
func (s *Store) LacksAny(keys []string) (lacks bool, err error) {
	list, err := json.Marshal(keys)
	if err != nil || len(keys) == 0 {
		return false, err
	}
	err = s.read(func(tx *sql.Tx) error {
		return tx.QueryRow(`SELECT EXISTS (SELECT 1 FROM json_each(?) AS wanted
			WHERE NOT EXISTS (SELECT 1 FROM stage_cache WHERE stage_cache.key = wanted.value))`, string(list)).Scan(&lacks)
	})
	return lacks, err
}

// livingOwners returns the ids of the processes that may be computing.
func livingOwners(tx *sql.Tx) (map[int64]bool, error) {
	living := map[int64]bool{}
	var id int64
	var p ownerRow
	return living, eachRow(tx, `SELECT id, machine, pid, beat FROM owners`, []any{&id, &p.machine, &p.pid, &p.beat}, func() error {
		if p.alive() {
			living[id] = true
		}
		return nil
	})
}

// Going reports whether a run with no end record is still at work, rather than
// killed. The store knows a run's process only once the run has computed a stage.
// So live processes with no known run are matched to the newest runs with no known process.
//
// Deprecated: Call engine.Log, which gives the state of each run.
func (s *Store) Going(run int) (going bool, err error) {
	err = s.read(func(tx *sql.Tx) error {
		var p ownerRow
		var tied, number int
		var live []int // the run of each live process, or 0
		err := eachRow(tx, `SELECT machine, pid, beat, coalesce((SELECT max(run) FROM progress WHERE owner = owners.id), 0) FROM owners`,
			[]any{&p.machine, &p.pid, &p.beat, &tied}, func() error {
				if p.alive() {
					live = append(live, tied)
				}
				return nil
			})
		if err != nil {
			return err
		}
		err = eachRow(tx, `SELECT run FROM log WHERE run NOT IN (SELECT run FROM progress)
			GROUP BY run HAVING sum(kind = 'end') = 0 ORDER BY run DESC`, []any{&number}, func() error {
			if i := slices.Index(live, 0); i >= 0 {
				live[i] = number
			}
			return nil
		})
		going = slices.Contains(live, run)
		return err
	})
	return going, err
}

// A Place is one replicate of one stage of a study.
type Place struct {
	Study     string // from [Store.StudyName]
	Address   string
	Replicate int
}

// A Use is the key that a place last had. It explains reruns and never decides one.
type Use struct {
	Place
	Key     string
	Sources []Line // for each key line that holds an upstream artifact, that stage's address
	// Run, unless 0, is the run that [Store.Put] credits with the artifact, for Reason.
	Run    int
	Reason string
}

// LastUses returns the latest use of each place in a study.
//
// Deprecated: Call engine.Plan to learn what is cached, and why not.
func (s *Store) LastUses(study string) (map[Place]Use, error) {
	uses := map[Place]Use{}
	return uses, s.read(func(tx *sql.Tx) error {
		clear(uses)
		use := Use{Place: Place{Study: study}}
		var sources string
		return eachRow(tx, `SELECT address, replicate, key, sources FROM last_keys WHERE study = ?`,
			[]any{&use.Address, &use.Replicate, &use.Key, &sources}, func() error {
				use.Sources = parseLines(sources)
				uses[use.Place] = use
				return nil
			}, study)
	})
}

func writeUses(tx *sql.Tx, uses []Use) error {
	for _, use := range uses {
		_, err := tx.Exec(`REPLACE INTO last_keys (study, address, replicate, key, sources) VALUES (?, ?, ?, ?, ?)`,
			use.Study, use.Address, use.Replicate, use.Key, formatLines(use.Sources))
		if err != nil {
			return err
		}
	}
	return nil
}
