package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Accepted is the outcome of a run of the log that computed no stage, but let edited programs share stored runs.
const Accepted = "accepted"

// IsAcceptance reports whether the run's outcome is [Accepted].
func (r Run) IsAcceptance() bool { return r.End != nil && r.End.Outcome == Accepted }

// A Sharing says that one version of a program was given the runs of another.
type Sharing struct {
	Time  time.Time `json:"time"`
	User  string    `json:"user"`
	Model string    `json:"model"`
	// From and To are the versions' digests, and Changes what differs between them.
	From    string   `json:"from"`
	To      string   `json:"to"`
	Changes []string `json:"changes"`
	Runs    int      `json:"runs"`
	// Checked counts the points at which the versions agreed, within the relative Tolerance. It is
	// 0 for runs that were taken over from a release that tracked fewer files.
	Checked   int     `json:"checked"`
	Tolerance float64 `json:"tolerance,omitempty"`
}

// String is a sentence with no time or user.
func (s Sharing) String() string {
	count := func(n int, noun string) string {
		if n != 1 {
			noun += "s"
		}
		return fmt.Sprint(n, " ", noun)
	}
	text := fmt.Sprintf("%s shares %s of version %.12s with version %.12s (%s). ", s.Model, count(s.Runs, "run"), s.From, s.To, strings.Join(s.Changes, ", "))
	switch {
	case s.Checked == 0:
		return text + "No point was checked."
	case s.Tolerance > 0:
		return text + fmt.Sprintf("The edit was accepted: they agree within %g at %s.", s.Tolerance, count(s.Checked, "point"))
	}
	return text + fmt.Sprintf("The edit was accepted: they agree exactly at %s.", count(s.Checked, "point"))
}

// SharingsBehind returns those of all that lead to one of the programs, through any number of versions,
// oldest first. One without a check is left out if a later one has checked the same runs.
func SharingsBehind(all []Sharing, programs ...string) (behind []Sharing) {
	programs = slices.Clone(programs)
	newestFirst := slices.SortedStableFunc(slices.Values(all), func(a, b Sharing) int { return b.Time.Compare(a.Time) })
	for _, s := range newestFirst {
		told := slices.ContainsFunc(behind, func(later Sharing) bool {
			return later.To == s.To && later.From == s.From && (later.Time.Equal(s.Time) || s.Checked == 0)
		})
		if !told && slices.Contains(programs, s.To) {
			behind, programs = append(behind, s), append(programs, s.From)
		}
	}
	slices.Reverse(behind)
	return behind
}

// Sharings returns each list of them that a sound start record has, one after another.
//
// Deprecated: Call [Store.Runs].
func (s *Store) Sharings() (all []Sharing, err error) {
	err = s.read(func(tx *sql.Tx) error {
		all = nil
		var r logRow
		return eachRow(tx, `SELECT max(seq), run, kind, previous, hash, body FROM log WHERE kind = 'start' AND instr(body, '"shared_runs":') AND json_valid(body)
			GROUP BY body -> 'shared_runs'`, []any{&r.seq, &r.run, &r.kind, &r.previous, &r.hash, &r.body}, func() error {
			var body startBody
			if r.hash == r.link() && json.Unmarshal([]byte(r.body), &body) == nil {
				all = append(all, body.Shared...)
			}
			return nil
		})
	})
	return all, err
}

// ModelRunKeys returns the keys of all runs of a program, sorted.
//
// Deprecated: Call engine.CheckEdit.
func (s *Store) ModelRunKeys(program string) (keys []string, err error) {
	err = s.read(func(tx *sql.Tx) error {
		keys = nil
		var key string
		return eachRow(tx, `SELECT key FROM model_runs WHERE program = ? ORDER BY key`, []any{&key}, func() error {
			keys = append(keys, key)
			return nil
		}, program)
	})
	return keys, err
}

// ReplaceModelRun adds a run of a program, in place of any that had the version seen ("" for none).
// A run that was stored since then stays.
func (m *Merger) ReplaceModelRun(run ModelRun, seen string) error {
	var version string
	err := m.tx.QueryRow(`SELECT checksum FROM model_runs WHERE key = ?`, run.Key).Scan(&version)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return err
	} else if version != seen {
		return nil
	}
	m.ModelRuns++
	_, err = m.tx.Exec(`REPLACE INTO model_runs (key, program, good, nanoseconds, checksum, record) VALUES (?, ?, ?, ?, ?, ?)`,
		run.Key, run.Program, run.Good, run.Duration, run.checksum(), run.Record)
	return err
}

// Append logs a run of this store under a new number.
func (m *Merger) Append(start Start, end End) (err error) {
	if err := keepStudyFiles(m.tx, start); err != nil {
		return err
	}
	if m.Run, err = appendStart(m.tx, start, nil); err != nil {
		return err
	}
	return appendEnd(m.tx, m.Run, end)
}
