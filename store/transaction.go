package store

import (
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"time"
)

// busyTimeout is how long another process may hold the store before we give up.
const busyTimeout = 5 * time.Minute

// neverSync is the slack for a commit that need not survive a power cut, such as a claim.
const neverSync = time.Duration(math.MaxInt64)

// read runs query on one snapshot of the store, and not at all on a store that
// holds nothing. It may run query again, so query must reset what it fills.
func (s *Store) read(query func(*sql.Tx) error) error {
	if s.reader == nil {
		return nil
	}
	if s.lockFree != nil && s.lockFree.current() {
		if err := transact(s.lockFree.db, query); s.lockFree.current() {
			return s.explain(err)
		}
	}
	return s.explain(retryWhileBusy(func() error { return transact(s.reader, query) }))
}

// write commits change durably, or nothing. It may run change again.
func (s *Store) write(change func(*sql.Tx) error) error { return s.commit(0, change) }

// commit is write, except that it skips the sync if there was one within slack.
// A commit without it survives kill -9, and the next sync makes it survive a
// power cut. Only a write-ahead log is safe from corruption in between.
func (s *Store) commit(slack time.Duration, change func(*sql.Tx) error) error {
	if s.writer == nil {
		return fmt.Errorf("The store %s was opened for reading only.", s.path)
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	relax := s.wal && time.Since(s.synced) < slack
	if relax != s.relaxed {
		pragma := `PRAGMA synchronous = FULL`
		if relax {
			pragma = `PRAGMA synchronous = NORMAL`
		}
		if _, err := s.writer.Exec(pragma); err != nil {
			return s.explain(err)
		}
		s.relaxed = relax
	}
	err := retryWhileBusy(func() error { return transact(s.writer, change) })
	if err == nil && !relax {
		s.synced = time.Now()
	}
	return s.explain(err)
}

func transact(db *sql.DB, do func(*sql.Tx) error) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	if err := do(tx); err != nil {
		_ = tx.Rollback() // After a full disk, SQLite has rolled back already.
		return err
	}
	return tx.Commit()
}

// retryWhileBusy repeats try while the store is busy. SQLite's own timeout is not
// enough: a switch to WAL, or a recovery, can report busy without waiting.
func retryWhileBusy(try func() error) error {
	deadline := time.Now().Add(busyTimeout)
	for {
		err := try()
		if classify(err) != busy || time.Now().After(deadline) {
			return err
		}
		time.Sleep(time.Millisecond + rand.N(20*time.Millisecond))
	}
}

// A lockFreeView reads a store that no process has open. SQLite's ordinary
// read-only mode would leave -wal and -shm files behind, and fails in a
// read-only folder. This view takes no locks instead, so what it reads counts
// only if the file is still untouched afterwards.
type lockFreeView struct {
	db     *sql.DB
	file   string
	opened os.FileInfo
}

// current reports whether the file alone holds the store, as it did when opened.
func (v *lockFreeView) current() bool {
	for _, journal := range []string{"-wal", "-journal"} {
		if _, err := os.Stat(v.file + journal); err == nil {
			return false
		}
	}
	now, err := os.Stat(v.file)
	return err == nil && now.Size() == v.opened.Size() && now.ModTime().Equal(v.opened.ModTime())
}

// eachRow scans each row of a query into fields, and then calls visit.
func eachRow(tx *sql.Tx, query string, fields []any, visit func() error, args ...any) error {
	rows, err := tx.Query(query, args...)
	if err != nil {
		return err
	}
	for rows.Next() {
		if err = rows.Scan(fields...); err == nil {
			err = visit()
		}
		if err != nil {
			return errors.Join(err, rows.Close())
		}
	}
	return rows.Err()
}

// Statements that delete one row by its name.
const (
	deleteChunk     = `DELETE FROM chunks WHERE hash = ?`
	deleteArtifact  = `DELETE FROM artifacts WHERE hash = ?`
	deleteFile      = `DELETE FROM files WHERE hash = ?`
	deleteCacheRow  = `DELETE FROM stage_cache WHERE key = ?`
	deleteStageRuns = `DELETE FROM stage_runs WHERE key = ?`
	deleteModelRun  = `DELETE FROM model_runs WHERE key = ?`
)

// A deletion holds the names of rows that are to go, by the statement that deletes them.
type deletion map[string][]string

func (d deletion) add(statement, name string) { d[statement] = append(d[statement], name) }

// addKey adds a cache row, with the list of its model runs.
func (d deletion) addKey(key string) {
	d.add(deleteCacheRow, key)
	d.add(deleteStageRuns, key)
}

func (d deletion) apply(tx *sql.Tx) error {
	for _, statement := range slices.Sorted(maps.Keys(d)) {
		for _, name := range d[statement] {
			if _, err := tx.Exec(statement, name); err != nil {
				return err
			}
		}
	}
	return nil
}
