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
	going   sync.Mutex
}

// wrote notes a commit of parts, and starts a checkpoint if one is due and none is going.
func (s *Store) wrote(parts [][]byte) {
	c := &s.checkpointer
	for _, part := range parts {
		c.pending.Add(int64(len(part)))
	}
	if !s.wal || c.pending.Load() < checkpointAfter || !c.going.TryLock() {
		return
	}
	c.pending.Store(0)
	go func() {
		defer c.going.Unlock()
		// After any failure the log still holds everything, for a later checkpoint.
		if db, err := connect(s.file, "mode=rw&_synchronous=FULL"); err == nil {
			_, _ = db.Exec(`PRAGMA wal_checkpoint(PASSIVE)`)
			_ = db.Close()
		}
	}()
}
