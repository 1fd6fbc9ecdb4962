package store

import (
	"bytes"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
)

// The parts of SQLite's file header that matter here (sqlite.org/fileformat.html).
const (
	pageSize        = 16384
	sqliteMagic     = "SQLite format 3\x00"
	pageCountAt     = 28
	userVersionAt   = 60
	applicationIDAt = 68
	headerSize      = 100
)

func brokenDatabase(detail string) *Findings {
	return &Findings{Faults: []Fault{{"database", "the database is corrupt: " + detail,
		"salvages what can be read into a new store, and keeps the old file"}}}
}

// checkDatabase returns the first thing wrong with the schema or SQLite's own structures.
func checkDatabase(tx *sql.Tx) (fault string, err error) {
	want, err := blankSchema()
	if err != nil {
		return "", err
	}
	got, err := readSchema(tx)
	if err != nil {
		return "", err
	}
	for _, name := range slices.Sorted(maps.Keys(want)) {
		// The triggers only prevent slips; the chain shows what was done without them.
		if got[name] != want[name] && !strings.HasPrefix(name, "trigger ") {
			return "its " + name + " is missing or altered", nil
		}
	}
	if err := tx.QueryRow(`PRAGMA integrity_check(1)`).Scan(&fault); err != nil || fault == "ok" {
		return "", err
	}
	return "SQLite finds " + strings.Join(strings.Fields(strings.TrimPrefix(fault, "*** in database main ***")), " "), nil
}

// readSchema returns each definition, under a name such as "table log".
func readSchema(tx *sql.Tx) (map[string]string, error) {
	definitions := map[string]string{}
	var name, text string
	return definitions, eachRow(tx, `SELECT type || ' ' || name, sql FROM sqlite_schema WHERE sql IS NOT NULL`, []any{&name, &text}, func() error {
		definitions[name] = strings.Join(strings.Fields(text), " ")
		return nil
	})
}

func blankSchema() (definitions map[string]string, err error) {
	db, err := sql.Open("sqlite3", ":memory:")
	if err != nil {
		return nil, err
	}
	err = transact(db, func(tx *sql.Tx) (err error) {
		if _, err = tx.Exec(schema); err == nil {
			definitions, err = readSchema(tx)
		}
		return err
	})
	return definitions, errors.Join(err, db.Close())
}

// diagnose words the corruption behind err. It gives "" if err has another cause,
// or if the file shows no sign of having been a store of this format.
func diagnose(path string, err error) string {
	_, refused := errors.AsType[*refusal](err)
	if !refused && classify(err) != corrupt {
		return ""
	}
	start, size := readStart(path)
	if len(start) < headerSize && bytes.HasPrefix(start, []byte(sqliteMagic)) {
		return fmt.Sprintf("the file is truncated, to %d bytes", size)
	}
	if len(start) < headerSize || !bytes.HasPrefix(start, []byte(sqliteMagic)) {
		if bytes.Contains(start, []byte(manifestHeader)) || bytes.Contains(start, []byte("CREATE TABLE stage_cache")) {
			return "its header is destroyed"
		}
		return ""
	}
	field := func(at int) int64 { return int64(binary.BigEndian.Uint32(start[at:])) }
	if field(applicationIDAt) != applicationID || field(userVersionAt) != schemaVersion {
		return ""
	}
	if whole := field(pageCountAt) * pageSize; size < whole {
		return fmt.Sprintf("the file is truncated, to %d of its %d bytes", size, whole)
	}
	return "SQLite cannot read some of its pages"
}

// readStart returns the first MiB of a file that this process has no lock on, and its size.
func readStart(path string) (start []byte, size int64) {
	file, err := os.Open(path)
	if err != nil {
		return nil, 0
	}
	defer func() { _ = file.Close() }() // It was only read.
	start, _ = io.ReadAll(io.LimitReader(file, 1<<20))
	size, _ = file.Seek(0, io.SeekEnd)
	return start, size
}
