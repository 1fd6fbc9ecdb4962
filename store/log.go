package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"time"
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

// A Start is the record written before a run computes anything.
type Start struct {
	Time       time.Time         `json:"time"`
	User       string            `json:"user"`
	Version    string            `json:"version"`
	Git        *Git              `json:"git"`   // nil outside a repository, or if git gave no answer
	Study      string            `json:"study"` // from [Store.StudyName]
	Text       string            `json:"text"`
	Variables  map[string]string `json:"variables,omitempty"`
	Seed       int64             `json:"seed"`
	Replicates int               `json:"replicates"`
	Targets    []string          `json:"targets,omitempty"`
	// Shared says which runs the study's programs have from other versions of them, oldest first.
	Shared []Sharing `json:"shared_runs,omitempty"`
	Outline
}

// An Outline is enough of a study to show a past run without loading it.
type Outline struct {
	Title       string     `json:"title,omitempty"`
	Description string     `json:"description,omitempty"`
	Inputs      []Quantity `json:"inputs,omitempty"`     // in display order
	Fixed       []Quantity `json:"fixed,omitempty"`      // inputs whose Distribution is a number, or a label in quotes
	Dependence  []string   `json:"dependence,omitempty"` // correlations and constraints, in words
	Outputs     []Quantity `json:"outputs,omitempty"`
	Graph       []Node     `json:"graph,omitempty"` // the whole study, dependencies first
	Files       []File     `json:"files,omitempty"` // sorted by path
}

// A Quantity is an input or an output.
type Quantity struct {
	Name         string `json:"name"`
	Unit         string `json:"unit,omitempty"`
	Description  string `json:"description,omitempty"`
	Group        string `json:"group,omitempty"`
	Distribution string `json:"distribution,omitempty"` // as a study could write it, and the same for equal ones
	Written      string `json:"written,omitempty"`      // as this study does, where that differs
}

// A Node is a stage's place in the graph.
type Node struct {
	Address  string   `json:"address"`
	Kind     string   `json:"kind"`
	Upstream []string `json:"upstream,omitempty"`
	Files    []string `json:"files,omitempty"`   // the paths of those that it reads
	Program  string   `json:"program,omitempty"` // the digest of the program that it runs
	// Shorthand is the address of the block that the stage was expanded from, if any.
	Shorthand string `json:"shorthand,omitempty"`
	Auxiliary bool   `json:"auxiliary,omitempty"` // an inner step of that block
	Quiet     bool   `json:"quiet,omitempty"`     // the warnings in its artifact go unreported
}

// A File is one that a study read. [Store.File] gives its content.
type File struct {
	Path       string `json:"path"` // from the study's folder, with slashes
	Hash       string `json:"hash"`
	Size       int64  `json:"size"`
	Executable bool   `json:"executable,omitempty"`
	// Read, if set, gives [Store.StartRun] the content, should the store lack it.
	Read func() ([]byte, error) `json:"-"`
}

// Git is the state of the repository that holds a study.
type Git struct {
	Commit string `json:"commit"` // empty before the first commit
	Dirty  bool   `json:"dirty"`  // a tracked file differs from the commit, or the study is not tracked
}

// An End is the record written when a run stops, for whatever reason.
type End struct {
	Time      time.Time     `json:"time"`
	Outcome   string        `json:"outcome"`         // "done", "failed", "interrupted", "detached", "error" or [Accepted]
	Error     string        `json:"error,omitempty"` // the fault behind "error"
	ModelRuns ModelRuns     `json:"model_runs"`
	Stages    []StageRecord `json:"stages"`
}

// ModelRuns counts the points at which a run needed a model.
type ModelRuns struct {
	New    int `json:"new"`
	Reused int `json:"reused"`
	Failed int `json:"failed"`
}

// A StageRecord is how one replicate of one stage ended.
type StageRecord struct {
	Address   string `json:"address"`
	Replicate int    `json:"replicate"`
	Status    string `json:"status"`
	Reason    string `json:"reason,omitempty"`
	Key       string `json:"key,omitempty"`
	Artifact  string `json:"artifact,omitempty"`
	Error     string `json:"error,omitempty"`
	// Warnings are those of its program, which are in no artifact. The pointer keeps records comparable.
	Warnings *[]string `json:"warnings,omitempty"`
}

// A Run is the records of one run.
type Run struct {
	Number int
	Start  Start
	End    *End // nil if the run was killed, or is still going
	// Imported is nil unless the run came from a crate.
	Imported *Origin
	// finished holds what a run with no End has computed. It is outside the chain.
	finished []StageRecord
	// Damage says what is wrong with the run's records, if anything. A record that
	// cannot be trusted is left out, so Start may be zero and End nil.
	Damage string
}

// Stages returns what is known of the run's stages.
func (r Run) Stages() []StageRecord {
	if r.End != nil {
		return r.End.Stages
	}
	return r.finished
}
