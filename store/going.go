package store

import (
	"database/sql"
	"slices"
)

// Going reports whether a run with no end record is still at work, rather than
// killed. A run is tied to its process once it has computed a stage. Until then,
// the live processes that no run is tied to are taken for the newest such runs.
func (s *Store) Going(run int) (going bool, err error) {
	err = s.read(func(tx *sql.Tx) error {
		var p presence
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
