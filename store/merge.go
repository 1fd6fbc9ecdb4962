package store

import (
	"database/sql"
	"errors"
	"time"
)

// An Origin says where an imported run came from. It is kept in the run's start record.
type Origin struct {
	Run  int       `json:"run"`  // its number there
	User string    `json:"user"` // who imported it
	Time time.Time `json:"time"` // and when
}

// Merged counts what a merge added, and lists the keys under which the store
// already held something else, which it kept.
type Merged struct {
	Run            int      `json:"run"` // its number in this store's log
	Known          bool     `json:"already_logged"`
	Stages         int      `json:"new_stages"`
	ModelRuns      int      `json:"new_model_runs"`
	StageConflicts []string `json:"stage_conflicts"`
	RunConflicts   []string `json:"model_run_conflicts"`
}

// A Merger adds another store's work within one transaction. It replaces only what is damaged.
type Merger struct {
	tx *sql.Tx
	Merged
}

// Merge commits all that fill adds, or nothing. It may call fill again.
//
// Deprecated: Call engine.OpenCrate, and import the crate.
func (s *Store) Merge(fill func(*Merger) error) (merged Merged, err error) {
	err = s.write(func(tx *sql.Tx) error {
		m := &Merger{tx: tx, Merged: Merged{StageConflicts: []string{}, RunConflicts: []string{}}}
		err := fill(m)
		merged = m.Merged
		return err
	})
	return merged, err
}

// Artifact adds an artifact under its hash.
func (m *Merger) Artifact(parts [][]byte) error { return writeArtifact(m.tx, describe(parts), parts) }

// Entry maps the key of lines to an artifact that has been added.
func (m *Merger) Entry(lines []Line, artifact string, runs StageRuns) error {
	key := Key(lines)
	var held, checksum, text string
	err := m.tx.QueryRow(`SELECT artifact, checksum, lines FROM stage_cache WHERE key = ?`, key).Scan(&held, &checksum, &text)
	switch {
	case err != nil && !errors.Is(err, sql.ErrNoRows):
		return err
	case checksum == rowChecksum(key, held) && keyOfText(text) == key:
		if held != artifact {
			m.StageConflicts = append(m.StageConflicts, key)
		}
		return nil
	}
	m.Stages++
	return writeCacheRow(m.tx, lines, artifact, runs)
}

// ModelRun adds one run of a program.
func (m *Merger) ModelRun(run ModelRun) error {
	held, sum := ModelRun{Key: run.Key}, run.checksum()
	var checksum string
	err := m.tx.QueryRow(`SELECT program, good != 0, nanoseconds, checksum, record FROM model_runs WHERE key = ?`, run.Key).
		Scan(&held.Program, &held.Good, &held.Duration, &checksum, &held.Record)
	switch {
	case err != nil && !errors.Is(err, sql.ErrNoRows):
		return err
	case checksum == held.checksum():
		if checksum != sum {
			m.RunConflicts = append(m.RunConflicts, run.Key)
		}
		return nil
	}
	m.ModelRuns++
	_, err = m.tx.Exec(`REPLACE INTO model_runs (key, program, good, nanoseconds, checksum, record) VALUES (?, ?, ?, ?, ?, ?)`,
		run.Key, run.Program, run.Good, run.Duration, sum, run.Record)
	return err
}

// SystemFile notes the path and hash of an executable that a program's runs used.
func (m *Merger) SystemFile(program string, file Line) error {
	_, err := m.tx.Exec(`INSERT OR IGNORE INTO system_files (program, path, hash) VALUES (?, ?, ?)`, program, file.Label, file.Value)
	return err
}

// Log appends the run under a new number, unless the log has it for that study.
func (m *Merger) Log(start Start, end End, origin Origin) error {
	if err := keepStudyFiles(m.tx, start); err != nil {
		return err
	}
	err := m.tx.QueryRow(`SELECT coalesce(max(run), 0) FROM log WHERE kind = 'start' AND
		CASE WHEN json_valid(body) THEN body ->> 'time' = ? AND body ->> 'text' = ? AND body ->> 'study' = ? END`,
		start.Time.Format(time.RFC3339Nano), digest([]byte(start.Text)), start.Study).Scan(&m.Run)
	if m.Known = m.Run > 0; m.Known || err != nil {
		return err
	}
	if m.Run, err = appendStart(m.tx, start, &origin); err != nil {
		return err
	}
	return appendEnd(m.tx, m.Run, end)
}
