package store

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
)

// journalVariable overrides the choice of journal: "wal" or "delete".
const journalVariable = "TAILWISE_JOURNAL"

// walIsSafe reports whether a store in dir may use a write-ahead log. Its index
// is shared memory, which processes on two machines do not share.
func walIsSafe(dir string) (bool, error) {
	switch mode := os.Getenv(journalVariable); mode {
	case "":
		return !onNetwork(dir), nil
	case "wal", "delete":
		return mode == "wal", nil
	default:
		return false, &refusal{fmt.Sprintf(`%s is %q. Set it to "wal" or "delete", or unset it.`, journalVariable, mode)}
	}
}

// enterWAL asks for a write-ahead log. Where there can be none, SQLite keeps
// its rollback journal, which is slower but as safe.
func (s *Store) enterWAL() error {
	var mode string
	err := s.writer.QueryRow(`PRAGMA journal_mode = WAL`).Scan(&mode)
	if s.wal = mode == "wal"; s.wal && err == nil {
		_, err = s.writer.Exec(fmt.Sprint("PRAGMA wal_autocheckpoint = ", longestLog/pageSize))
	}
	return err
}

// leaveWAL gives the store a rollback journal, if it came from a local disk with
// a write-ahead log. With an exclusive lock SQLite does so without shared memory.
func (s *Store) leaveWAL() error {
	db, err := connect(s.file, "_locking_mode=EXCLUSIVE&_synchronous=FULL")
	if err != nil {
		return err
	}
	var mode string
	err = db.QueryRow(`PRAGMA journal_mode = DELETE`).Scan(&mode)
	err = cmp.Or(err, db.Close())
	if _, noLog := os.Stat(s.file + "-wal"); classify(err) == busy && errors.Is(noLog, os.ErrNotExist) {
		return nil // Another process is writing, through a rollback journal.
	}
	// A switch that fails may give the old mode, and no error.
	if classify(err) == busy || err == nil && mode != "delete" {
		return &refusal{fmt.Sprintf("The store %s has a write-ahead log, which is not safe on a network file system, "+
			"and another process keeps it from being changed. End that process, or choose another file with --store.", s.path)}
	}
	return err
}

// diedBlank reports whether the rollback journal that a killed writer left would
// restore a database with no tables, which has at most one page.
func diedBlank(file string) bool {
	const formerPagesAt = 16 // in the journal's header
	start, _ := readStart(file + "-journal")
	return len(start) >= formerPagesAt+4 && binary.BigEndian.Uint32(start[formerPagesAt:]) <= 1
}

const (
	// checkpointAfter is how many bytes of artifacts start a checkpoint in the background.
	checkpointAfter = 4 << 20
	// longestLog is the size at which a commit makes a checkpoint itself.
	longestLog = 128 << 20
)

// A checkpointer copies the write-ahead log into the store's file while the next
// stages compute, which a commit or Close would otherwise do while they wait.
type checkpointer struct {
	pending atomic.Int64 // bytes written since one last began
	running sync.Mutex
}

// checkpointIfDue counts the bytes just committed, and starts a checkpoint if they add up and none is running.
func (s *Store) checkpointIfDue(parts [][]byte) {
	c := &s.checkpointer
	for _, part := range parts {
		c.pending.Add(int64(len(part)))
	}
	if !s.wal || c.pending.Load() < checkpointAfter || !c.running.TryLock() {
		return
	}
	c.pending.Store(0)
	go func() {
		defer c.running.Unlock()
		// After any failure the log still holds everything, for a later checkpoint.
		if db, err := connect(s.file, "mode=rw&_synchronous=FULL"); err == nil {
			_, _ = db.Exec(`PRAGMA wal_checkpoint(PASSIVE)`)
			_ = db.Close()
		}
	}()
}
