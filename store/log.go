package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
)

// A logRow is one link of the chain.
type logRow struct {
	seq, run                   int
	kind, previous, hash, body string
}

// link returns the hash that r must have.
func (r logRow) link() string {
	return digest(fmt.Appendf(nil, "tailwise log 1\n%s\n%d\n%d\n%s\n%s", r.previous, r.seq, r.run, r.kind, r.body))
}

// A startBody is a Start as stored. What is long and seldom changes is in
// log_texts, and the record holds its hash.
type startBody struct {
	Start
	TextHash    string  `json:"text"`
	OutlineHash string  `json:"outline"`
	Imported    *Origin `json:"imported,omitempty"`
}

// An endBody is an End as stored.
type endBody struct {
	End
	StagesHash string `json:"stages"`
}

// A head says where the log ends, so that removing its last records is noticed.
type head struct {
	seq, runs int
	hash      string
}

// StartRun appends a start record and returns the run's number, counted from 1.
//
// Deprecated: Call engine.Run, which keeps the cache and the log.
func (s *Store) StartRun(start Start) (run int, err error) {
	err = s.write(func(tx *sql.Tx) error {
		if err := keepStudyFiles(tx, start); err != nil {
			return err
		}
		run, err = appendStart(tx, start, nil)
		return err
	})
	return run, err
}

func keepStudyFiles(tx *sql.Tx, start Start) error {
	for _, file := range start.Files {
		if err := keepStudyFile(tx, file); err != nil {
			return err
		}
	}
	return nil
}

func appendStart(tx *sql.Tx, start Start, imported *Origin) (run int, err error) {
	last, err := nextLink(tx)
	if err != nil {
		return 0, err
	}
	body := startBody{Start: start, Imported: imported}
	body.Outline = Outline{}
	if body.TextHash, err = writeLogText(tx, start.Text); err != nil {
		return 0, err
	}
	if body.OutlineHash, err = writeLogJSON(tx, start.Outline); err != nil {
		return 0, err
	}
	return last.runs + 1, appendRecord(tx, last.runs+1, "start", body)
}

func appendEnd(tx *sql.Tx, run int, end End) error {
	stages, err := writeLogJSON(tx, end.Stages)
	if err != nil {
		return err
	}
	return appendRecord(tx, run, "end", endBody{end, stages})
}

// EndRun appends the end record of run, and notes the uses in the same commit.
//
// Deprecated: Call engine.Run, which keeps the cache and the log.
func (s *Store) EndRun(run int, end End, uses ...Use) error {
	return s.write(func(tx *sql.Tx) error {
		if err := writeUses(tx, uses); err != nil {
			return err
		}
		if _, err := tx.Exec(`DELETE FROM progress WHERE run = ?`, run); err != nil {
			return err
		}
		return appendEnd(tx, run, end)
	})
}

func writeLogJSON(tx *sql.Tx, value any) (hash string, err error) {
	text, err := json.Marshal(value)
	if err != nil {
		return "", err
	}
	return writeLogText(tx, string(text))
}

func writeLogText(tx *sql.Tx, text string) (hash string, err error) {
	hash = digest([]byte(text))
	_, err = tx.Exec(`INSERT INTO log_texts (hash, text) VALUES (?, ?)
		ON CONFLICT DO UPDATE SET text = excluded.text WHERE text IS NOT excluded.text`, hash, text)
	return hash, err
}

// readHead returns the head or, if that is missing, one whose hash matches no record.
func readHead(tx *sql.Tx) (h head, err error) {
	err = tx.QueryRow(`SELECT seq, runs, hash FROM log_head WHERE id = 1`).Scan(&h.seq, &h.runs, &h.hash)
	if errors.Is(err, sql.ErrNoRows) {
		return head{hash: "lost"}, nil
	}
	return h, err
}

// nextLink returns what the next record follows. It links to the head, not to
// the last record, so where the two disagree the chain shows it for good.
func nextLink(tx *sql.Tx) (head, error) {
	h, err := readHead(tx)
	if err != nil {
		return h, err
	}
	err = tx.QueryRow(`SELECT max(?, coalesce((SELECT max(seq) FROM log), 0)), max(?, coalesce((SELECT max(run) FROM log), 0))`,
		h.seq, h.runs).Scan(&h.seq, &h.runs)
	return h, err
}

func appendRecord(tx *sql.Tx, run int, kind string, record any) error {
	body, err := json.Marshal(record)
	if err != nil {
		return err
	}
	last, err := nextLink(tx)
	if err != nil {
		return err
	}
	row := logRow{seq: last.seq + 1, run: run, kind: kind, previous: last.hash, body: string(body)}
	row.hash = row.link()
	_, err = tx.Exec(`INSERT INTO log (seq, run, kind, previous, hash, body) VALUES (?, ?, ?, ?, ?, ?)`,
		row.seq, row.run, row.kind, row.previous, row.hash, row.body)
	if err == nil {
		_, err = tx.Exec(`REPLACE INTO log_head (id, seq, runs, hash) VALUES (1, ?, ?, ?)`, row.seq, max(run, last.runs), row.hash)
	}
	return err
}

// LastStages returns the stages of the study's last run that ended, or nil if there
// is none. It checks just that record against its hash, and not the chain.
//
// Deprecated: Call [Store.Runs].
func (s *Store) LastStages(study string) (stages []StageRecord, err error) {
	err = s.read(func(tx *sql.Tx) error {
		var r logRow
		err := tx.QueryRow(`SELECT seq, run, kind, previous, hash, body FROM log AS ended WHERE kind = 'end' AND EXISTS (
				SELECT 1 FROM log WHERE run = ended.run AND kind = 'start' AND CASE WHEN json_valid(body) THEN body ->> 'study' = ? END)
			ORDER BY seq DESC LIMIT 1`, study).Scan(&r.seq, &r.run, &r.kind, &r.previous, &r.hash, &r.body)
		if errors.Is(err, sql.ErrNoRows) {
			return nil
		} else if err != nil {
			return err
		}
		var body endBody
		if r.hash != r.link() || json.Unmarshal([]byte(r.body), &body) != nil {
			return s.damage("log record %d was changed", r.seq)
		}
		var text string
		if err := tx.QueryRow(`SELECT coalesce(max(text), '') FROM log_texts WHERE hash = ?`, body.StagesHash).Scan(&text); err != nil {
			return err
		}
		if digest([]byte(text)) != body.StagesHash {
			return s.damage("log record %d has a list of stages that was changed or removed", r.seq)
		}
		return json.Unmarshal([]byte(text), &stages)
	})
	return stages, err
}
