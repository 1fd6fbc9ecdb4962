package store

import (
	"database/sql"
	"errors"
)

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
		living := map[int64]bool{0: false, me: true}
		for i, key := range keys {
			var version string
			var holder int64
			err := tx.QueryRow(`SELECT coalesce((SELECT checksum FROM model_runs WHERE key = ?1), ''),
				coalesce((SELECT owner FROM claims WHERE key = ?1), 0)`, key).Scan(&version, &holder)
			if _, asked := living[holder]; err == nil && !asked {
				living[holder], err = ownerIsAlive(tx, holder)
			}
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

// ownerIsAlive reports whether the owner with id may still be at work.
func ownerIsAlive(tx *sql.Tx, id int64) (bool, error) {
	var p ownerRow
	err := tx.QueryRow(`SELECT machine, pid, beat FROM owners WHERE id = ?`, id).Scan(&p.machine, &p.pid, &p.beat)
	if errors.Is(err, sql.ErrNoRows) {
		return false, nil
	}
	return p.alive(), err
}
