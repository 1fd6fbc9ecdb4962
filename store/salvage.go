package store

import (
	"database/sql"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/tailwise-uq/tailwise/internal/remove"
)

// singleProbes is how many unreadable rows in a row are tried singly, before the steps grow.
const singleProbes = 10000

// salvage replaces a broken database by a new one with every row that can still be
// read, sound or not, and returns where the old file now is. It works on a copy.
func salvage(path string) (old string, err error) {
	file := resolve(path)
	scratch, err := os.MkdirTemp(filepath.Dir(file), "salvage-")
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, remove.All(scratch)) }()
	broken, fresh := filepath.Join(scratch, "broken.db"), filepath.Join(scratch, "fresh.db")
	blank, err := Open(fresh)
	if err == nil {
		err = blank.Close()
	}
	if err == nil {
		err = copyBroken(file, broken, fresh)
	}
	if err == nil {
		err = copyTables(broken, fresh)
	}
	if err != nil {
		return "", err
	}
	return replaceStore(file, fresh)
}

// copyBroken copies a store with its journal, so that SQLite will open it: the header
// claims no size, and a first page that is beyond use gives way to blank's, whose
// tables start on the same pages.
func copyBroken(file, broken, blank string) error {
	for _, suffix := range []string{"", "-wal", "-journal"} {
		if err := copyFile(file+suffix, broken+suffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if err := overwrite(broken, pageCountAt, make([]byte, 4)); err != nil {
		return err
	}
	db, err := openBroken(broken)
	if err == nil {
		_, err = db.Exec(`SELECT 1 FROM model_runs, chunks, log LIMIT 0`)
		if err = errors.Join(err, db.Close()); err == nil {
			return nil
		}
	}
	page, err := os.ReadFile(blank)
	if err != nil {
		return err
	}
	clear(page[pageCountAt:][:4])
	return overwrite(broken, 0, page[:pageSize])
}

// openBroken opens a database in the mode in which SQLite overlooks a wrong size or schema.
func openBroken(broken string) (*sql.DB, error) { return connect(broken, "mode=rw&_writable_schema=1") }

func copyFile(from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	target, err := os.Create(to)
	if err != nil {
		return errors.Join(err, source.Close())
	}
	_, err = io.Copy(target, source)
	return errors.Join(err, source.Close(), target.Close())
}

func overwrite(path string, at int64, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, err = file.WriteAt(data, at)
	return errors.Join(err, file.Close())
}

func copyTables(broken, fresh string) (err error) {
	from, err := openBroken(broken)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, from.Close()) }()
	var busy bool
	_ = transact(from, func(tx *sql.Tx) error { // Owners that cannot be read tell nothing.
		living, err := livingOwners(tx)
		busy = len(living) > 0
		return err
	})
	if busy {
		return errors.New("a run is still using it. Let that run end, and try again.")
	}
	to, err := Open(fresh)
	if err != nil {
		return err
	}
	err = to.write(func(tx *sql.Tx) error {
		_, err := tx.Exec(`DELETE FROM log_head`)
		for _, table := range strings.Fields("model_runs log log_head log_texts chunks artifacts stage_cache stage_runs files progress") {
			err = errors.Join(err, copyNumbered(from, tx, table))
		}
		for _, table := range []string{"last_keys", "system_files"} {
			_, _, fault := copyRows(from, tx, table, `SELECT 0, * FROM `+table)
			err = errors.Join(err, fault)
		}
		return errors.Join(err, rescueRuns(broken, tx))
	})
	return errors.Join(err, to.Close())
}

// copyNumbered copies a table in order of rowid, and steps over what cannot be read.
func copyNumbered(from *sql.DB, to *sql.Tx, table string) error {
	if _, gone := from.Exec(`SELECT 1 FROM ` + table + ` LIMIT 0`); gone != nil {
		return nil //nolint:nilerr // Without the table, there is no row to try.
	}
	var after int64
	for misses, step := 0, int64(1); step < 1<<40; after += step {
		last, whole, err := copyRows(from, to, table, `SELECT rowid, * FROM `+table+` WHERE rowid > ? ORDER BY rowid`, after)
		if whole || err != nil {
			return err
		}
		if last > after {
			after, misses, step = last, 0, 1
		} else if misses++; misses > singleProbes {
			step += 1 + step/16
		}
	}
	return nil
}

// copyRows copies all but the first column of a query's rows, until one cannot be read.
// It returns the first column of the last. An error is the new store's.
func copyRows(from *sql.DB, to *sql.Tx, table, query string, args ...any) (last int64, whole bool, err error) {
	rows, unreadable := from.Query(query, args...)
	if unreadable != nil {
		return 0, false, nil //nolint:nilerr // What cannot be read is left behind.
	}
	defer func() { _ = rows.Close() }() // Its fault is that of rows.Err.
	columns, _ := rows.Columns()        // It fails only once rows is closed.
	values, fields := make([]any, len(columns)-1), []any{&last}
	for i := range values {
		fields = append(fields, &values[i])
	}
	insert := fmt.Sprintf(`INSERT OR IGNORE INTO %s VALUES (?%s)`, table, strings.Repeat(", ?", len(values)-1))
	for rows.Next() && rows.Scan(fields...) == nil {
		// A garbled row may not fit its table, which is no fault of the disk.
		if _, err := to.Exec(insert, values...); classify(err) != unknown {
			return last, false, err
		}
	}
	return last, rows.Err() == nil, nil
}

// replaceStore moves a store aside, under a name that is free, and fresh into its place.
func replaceStore(file, fresh string) (old string, err error) {
	old = file + ".damaged"
	for i := 2; ; i++ {
		if _, taken := os.Lstat(old); taken != nil {
			break
		}
		old = fmt.Sprintf("%s.damaged-%d", file, i)
	}
	for _, suffix := range []string{"-wal", "-shm", "-journal", ""} {
		if err := os.Rename(file+suffix, old+suffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return "", err
		}
	}
	return old, os.Rename(fresh, file)
}
