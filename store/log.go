package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
)

// A logRow is one link of the chain.
type logRow struct {
	seq, run         int
	kind, hash, body string
}

// link returns the hash that r must have if it follows the hash previous.
func (r logRow) link(previous string) string {
	return digest(fmt.Appendf(nil, "tailwise log 1\n%s\n%d\n%d\n%s\n%s", previous, r.seq, r.run, r.kind, r.body))
}

// StartRun appends a start record and returns the run's number, counted from 1.
func (s *Store) StartRun(start Start) (run int, err error) {
	err = s.write(func(tx *sql.Tx) error {
		if err := tx.QueryRow(`SELECT coalesce(max(run), 0) + 1 FROM log`).Scan(&run); err != nil {
			return err
		}
		return appendRecord(tx, run, "start", start)
	})
	return run, err
}

// EndRun appends the end record of run, and notes the uses in the same commit.
func (s *Store) EndRun(run int, end End, uses ...Use) error {
	return s.write(func(tx *sql.Tx) error {
		if err := writeUses(tx, uses); err != nil {
			return err
		}
		return appendRecord(tx, run, "end", end)
	})
}

func appendRecord(tx *sql.Tx, run int, kind string, record any) error {
	body, err := json.Marshal(record)
	if err != nil {
		return err
	}
	var last logRow
	err = tx.QueryRow(`SELECT seq, hash FROM log ORDER BY seq DESC LIMIT 1`).Scan(&last.seq, &last.hash)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return err
	}
	row := logRow{seq: last.seq + 1, run: run, kind: kind, body: string(body)}
	_, err = tx.Exec(`INSERT INTO log (seq, run, kind, hash, body) VALUES (?, ?, ?, ?, ?)`,
		row.seq, row.run, row.kind, row.link(last.hash), row.body)
	return err
}

// Runs returns every run, oldest first. A broken chain is a [*DamageError],
// returned with the runs recorded before the break.
func (s *Store) Runs() (runs []Run, err error) {
	err = s.read(func(tx *sql.Tx) error {
		runs = nil
		rows, err := tx.Query(`SELECT seq, run, kind, hash, body FROM log ORDER BY seq`)
		if err != nil {
			return err
		}
		for previous := ""; rows.Next(); {
			var row logRow
			if err := rows.Scan(&row.seq, &row.run, &row.kind, &row.hash, &row.body); err != nil {
				return errors.Join(err, rows.Close())
			}
			if row.hash != row.link(previous) || !row.addTo(&runs) {
				return errors.Join(s.damage("log record %d was changed, or one before it was removed", row.seq), rows.Close())
			}
			previous = row.hash
		}
		return rows.Err()
	})
	return runs, err
}

// addTo decodes r into its run, and reports whether it makes sense there.
func (r logRow) addTo(runs *[]Run) bool {
	switch {
	case r.kind == "start" && r.run == len(*runs)+1:
		*runs = append(*runs, Run{Number: r.run})
		return json.Unmarshal([]byte(r.body), &(*runs)[r.run-1].Start) == nil
	case r.kind == "end" && r.run >= 1 && r.run <= len(*runs):
		return json.Unmarshal([]byte(r.body), &(*runs)[r.run-1].End) == nil
	}
	return false
}
