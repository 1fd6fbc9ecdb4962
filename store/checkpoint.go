package store

import (
	"sync"
	"sync/atomic"
)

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
