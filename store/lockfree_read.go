package store

import (
	"database/sql"
	"os"
)

// A lockFreeView reads a store that no process has open. SQLite's ordinary
// read-only mode would leave -wal and -shm files behind, and fails in a
// read-only folder. This view takes no locks instead, so what it reads counts
// only if the file is still untouched afterwards.
type lockFreeView struct {
	db     *sql.DB
	file   string
	opened os.FileInfo
}

func newLockFreeView(file string, opened os.FileInfo) (*lockFreeView, error) {
	db, err := connect(file, "mode=ro&immutable=1")
	if err != nil {
		return nil, err
	}
	return &lockFreeView{db: db, file: file, opened: opened}, nil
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
