package store

import (
	"bytes"
	"database/sql"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"sync"
	"time"
)

// An owner that has missed several heartbeats is taken for dead. The margin
// also covers machines whose clocks differ.
const (
	heartbeat = 15 * time.Second
	expiry    = 2 * time.Minute
)

// An owner is this process as a holder of claims.
type owner struct {
	once          sync.Once
	id            int64
	err           error
	stop, stopped chan struct{} // nil until it has enrolled
}

// A ownerRow is what other processes know of an owner.
type ownerRow struct {
	machine string
	pid     int
	beat    int64 // Unix seconds
}

// thisMachine names the space in which a process id means something. Two
// containers may share a host name and a kernel, but not their processes.
var thisMachine = sync.OnceValue(func() string {
	// Whichever of these the system lacks is left empty.
	host, _ := os.Hostname()
	boot, _ := os.ReadFile("/proc/sys/kernel/random/boot_id")
	space, _ := os.Readlink("/proc/self/ns/pid")
	return fmt.Sprintf("%s %s %s", host, bytes.TrimSpace(boot), space)
})

func (p ownerRow) alive() bool {
	if time.Since(time.Unix(p.beat, 0)) > expiry {
		return false
	}
	return p.machine != thisMachine() || running(p.pid)
}

// registerOwner makes this process an owner on first use, and returns its id.
func (s *Store) registerOwner() (int64, error) {
	o := &s.owner
	o.once.Do(func() {
		o.id = 1 + rand.Int64N(math.MaxInt64)
		if o.err = s.beat(); o.err == nil {
			o.stop, o.stopped = make(chan struct{}), make(chan struct{})
			go s.keepBeating()
		}
	})
	return o.id, o.err
}

func (s *Store) keepBeating() {
	defer close(s.owner.stopped)
	for {
		select {
		case <-s.owner.stop:
			return
		case <-time.After(heartbeat):
			_ = s.beat() // A fault that lasts is reported by the next commit of a run.
		}
	}
}

// beat also clears what owners left behind a day ago or more, and syncs the
// last quick runs if no commit has since.
func (s *Store) beat() error {
	return s.commit(syncEvery, func(tx *sql.Tx) error {
		now := time.Now()
		_, err := tx.Exec(`REPLACE INTO owners (id, machine, pid, beat) VALUES (?, ?, ?, ?);
			DELETE FROM owners WHERE beat < ?;
			DELETE FROM claims WHERE owner NOT IN (SELECT id FROM owners)`,
			s.owner.id, thisMachine(), os.Getpid(), now.Unix(), now.Add(-24*time.Hour).Unix())
		return err
	})
}

// unregisterOwner ends this process's claims.
func (s *Store) unregisterOwner() error {
	o := &s.owner
	if o.stop == nil {
		return nil
	}
	close(o.stop)
	<-o.stopped
	o.stop = nil
	return s.write(func(tx *sql.Tx) error {
		_, err := tx.Exec(`DELETE FROM claims WHERE owner = ?; DELETE FROM owners WHERE id = ?`, o.id, o.id)
		return err
	})
}
