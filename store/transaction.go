package store

import (
	"database/sql"
	"fmt"
	"math"
	"math/rand/v2"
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
