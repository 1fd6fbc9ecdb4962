package store

import (
	"database/sql"
	"errors"
	"fmt"
	"strings"
)

// StageRuns are the model runs behind the artifact of one stage key.
type StageRuns struct {
	Keys    []string // by row of the table that was evaluated, dropped rows included
	Dropped int      // rows whose run failed
	Lost    int      // those of them that were no fault of the program
}

func stageRunsChecksum(key string, runs StageRuns, list string) string {
	return digest(fmt.Appendf(nil, "tailwise stage runs 1\n%s\n%d\n%d\n%s", key, runs.Dropped, runs.Lost, list))
}

// StageRuns returns the runs that the stage with key was made of: none, unless it
// ran a program. A failed check is a [*DamageError].
func (s *Store) StageRuns(key string) (runs StageRuns, err error) {
	err = s.read(func(tx *sql.Tx) error {
		runs = StageRuns{}
		var checksum, list string
		err := tx.QueryRow(`SELECT dropped, lost, checksum, runs FROM stage_runs WHERE key = ?`, key).
			Scan(&runs.Dropped, &runs.Lost, &checksum, &list)
		if errors.Is(err, sql.ErrNoRows) {
			return nil
		} else if err != nil {
			return err
		}
		if checksum != stageRunsChecksum(key, runs, list) {
			return s.damage("the list of model runs of key %s does not match its checksum", short(key))
		}
		runs.Keys = strings.Fields(list)
		return nil
	})
	return runs, err
}

func writeStageRuns(tx *sql.Tx, key string, runs StageRuns) error {
	if len(runs.Keys) == 0 {
		return nil
	}
	list := strings.Join(runs.Keys, "\n")
	_, err := tx.Exec(`REPLACE INTO stage_runs (key, dropped, lost, checksum, runs) VALUES (?, ?, ?, ?, ?)`,
		key, runs.Dropped, runs.Lost, stageRunsChecksum(key, runs, list), list)
	return err
}
