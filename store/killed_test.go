package store

import (
	"os"
	"path/filepath"
	"testing"
)

// killedWriting returns a copy of the database at path and of its rollback journal,
// taken amid a write that is too large for SQLite's cache. A kill leaves the same.
func killedWriting(t *testing.T, path string) string {
	db, err := connect(path, "_cache_size=1")
	check(t, err)
	tx, err := db.Begin()
	check(t, err)
	_, err = tx.Exec(`CREATE TABLE filler AS SELECT zeroblob(1 << 20)`)
	check(t, err)
	left := filepath.Join(t.TempDir(), "store.db")
	check(t, copyFile(path, left))
	check(t, copyFile(path+"-journal", left+"-journal"))
	check(t, tx.Rollback())
	check(t, db.Close())
	return left
}

func TestStoreKilledWhileBeingCreatedReadsAsEmpty(t *testing.T) {
	for _, committed := range []string{"SELECT 1", "PRAGMA page_size = 16384; PRAGMA auto_vacuum = INCREMENTAL"} {
		path := filepath.Join(t.TempDir(), "store.db")
		edit(t, path, committed)
		left := killedWriting(t, path)
		reader, err := OpenReadOnly(left)
		check(t, err)
		if runs, err := reader.Runs(); len(runs) > 0 || err != nil {
			t.Errorf("after %s: got runs %v, error %v", committed, runs, err)
		}
		check(t, reader.Close())
		if _, err := os.Stat(left + "-journal"); err != nil {
			t.Errorf("after %s: reading took the journal away: %v", committed, err)
		}
		_, err = open(t, left).StartRun(Start{})
		check(t, err)
	}
}

func TestStoreKilledLaterDoesNotReadAsEmpty(t *testing.T) {
	t.Setenv(journalVariable, "delete")
	path := tempPath(t)
	check(t, open(t, path).Close())
	_, err := OpenReadOnly(killedWriting(t, path))
	wantError(t, err, "killed while writing")
}
