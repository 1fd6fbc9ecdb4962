package store

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"
)

// mostLostRuns bounds the gap that a run's number may leave, since a damaged number can be anything.
const mostLostRuns = 1 << 16

// A damageBody is the record by which a repair admits what the log has lost.
type damageBody struct {
	Time   time.Time `json:"time"`
	Breaks []string  `json:"breaks"`
}

// A chain is the log, read and checked.
type chain struct {
	runs     []Run
	last     head
	breaks   []string          // all that is wrong with it
	admitted []string          // those that a damage record lists
	texts    map[string]string // the sound ones, by hash
	// Runs share their texts, so each is decoded once.
	outlines map[string]Outline
	stages   map[string][]StageRecord
}

// Runs returns every run, oldest first, so that run N is at N-1. A break in the
// chain that no repair has admitted is a [*DamageError], returned with the runs.
// Either way, the runs that it touches have their Damage set. Runs may share
// their outlines and lists of stages, which the caller must not change.
func (s *Store) Runs() (runs []Run, err error) {
	err = s.read(func(tx *sql.Tx) error {
		c, err := readChain(tx)
		runs = c.runs
		if fresh := c.unadmittedBreaks(); err == nil && len(fresh) > 0 {
			return s.damage("%s", fresh[0])
		}
		return err
	})
	return runs, err
}

// recentRecords is how many records CheckLinks reads, so that its cost is bounded.
const recentRecords = 64

// CheckLinks is the quick part of [Store.Runs], with the same error. While the
// latest records match their hashes, each other and the head, it reads no others,
// decodes none and reads no texts.
//
// Deprecated: Call [Store.Runs].
func (s *Store) CheckLinks() error {
	sound := true
	err := s.read(func(tx *sql.Tx) error {
		var r, last logRow
		err := tx.QueryRow(`SELECT seq, hash FROM log ORDER BY seq DESC LIMIT 1 OFFSET ?`, recentRecords).Scan(&last.seq, &last.hash)
		if err != nil && !errors.Is(err, sql.ErrNoRows) {
			return err
		}
		err = eachRow(tx, `SELECT seq, run, kind, previous, hash, body FROM log WHERE seq > ? ORDER BY seq`,
			[]any{&r.seq, &r.run, &r.kind, &r.previous, &r.hash, &r.body}, func() error {
				sound = sound && r.seq == last.seq+1 && r.previous == last.hash && r.hash == r.link()
				last = r
				return nil
			}, last.seq)
		if err != nil {
			return err
		}
		h, err := readHead(tx)
		sound = sound && h.seq == last.seq && h.hash == last.hash
		return err
	})
	if err == nil && !sound {
		_, err = s.Runs()
	}
	return err
}

func readChain(tx *sql.Tx) (*chain, error) {
	c := &chain{texts: map[string]string{}, outlines: map[string]Outline{}, stages: map[string][]StageRecord{}}
	var hash, text string
	err := eachRow(tx, `SELECT hash, text FROM log_texts`, []any{&hash, &text}, func() error {
		if digest([]byte(text)) == hash {
			c.texts[hash] = text
		}
		return nil
	})
	if err != nil {
		return c, err
	}
	var r logRow
	err = eachRow(tx, `SELECT seq, run, kind, previous, hash, body FROM log ORDER BY seq`,
		[]any{&r.seq, &r.run, &r.kind, &r.previous, &r.hash, &r.body}, func() error {
			c.add(r)
			return nil
		})
	if err != nil {
		return c, err
	}
	h, err := readHead(tx)
	if err != nil {
		return c, err
	}
	c.follow(h.seq, h.hash)
	c.run(h.runs)
	// A wrong count in the head breaks no link, yet makes runs that never were.
	if i := slices.IndexFunc(c.runs, func(r Run) bool { return r.Damage != "" }); i >= 0 && len(c.breaks) == 0 {
		c.breaks = append(c.breaks, fmt.Sprintf("the log counts a run %d, but has no record of it", i+1))
	}
	return c, readProgress(tx, c.runs)
}

// follow checks a claim, by a record or the head, of which record came last.
func (c *chain) follow(seq int, hash string) {
	switch {
	case seq > c.last.seq:
		gap := fmt.Sprintf("log record %d was removed", seq)
		if seq > c.last.seq+1 {
			gap = fmt.Sprintf("log records %d to %d were removed", c.last.seq+1, seq)
		}
		if r := c.run(c.last.runs); r != nil {
			gap += fmt.Sprintf(", after a record of run %d", r.Number)
			if r.End == nil {
				r.Damage = gap
			}
		}
		c.breaks = append(c.breaks, gap)
	case seq < c.last.seq || hash != c.last.hash:
		c.breaks = append(c.breaks, fmt.Sprintf("the log's chain breaks after record %d, which was rewritten or has lost what followed it", c.last.seq))
	}
}

func (c *chain) add(r logRow) {
	c.follow(r.seq-1, r.previous)
	c.last = head{seq: r.seq, runs: r.run, hash: r.hash}
	fault := "was changed"
	if r.hash == r.link() {
		fault = c.decode(r)
	}
	if fault == "" {
		return
	}
	text := fmt.Sprintf("log record %d, the %s of run %d, %s", r.seq, r.kind, r.run, fault)
	c.breaks = append(c.breaks, text)
	if r.run <= len(c.runs)+1 {
		if run := c.run(r.run); run != nil {
			run.Damage = text
		}
	}
}

// run returns the run with a number, making room for it, or nil if there can be none.
func (c *chain) run(number int) *Run {
	if number < 1 || number > len(c.runs)+mostLostRuns {
		return nil
	}
	for len(c.runs) < number {
		c.runs = append(c.runs, Run{Number: len(c.runs) + 1, Damage: "its start record is missing from the log"})
	}
	return &c.runs[number-1]
}

// decode takes in a record that matches its hash, and says what else is wrong with it.
func (c *chain) decode(r logRow) (fault string) {
	const unreadable = "cannot be read"
	run := c.run(r.run)
	switch {
	case r.kind == "damage":
		var body damageBody
		if json.Unmarshal([]byte(r.body), &body) == nil {
			c.admitted = append(c.admitted, body.Breaks...)
			return ""
		}
	case r.kind == "start" && run != nil:
		var body startBody
		if json.Unmarshal([]byte(r.body), &body) != nil {
			return unreadable
		}
		run.Start, run.Imported, run.Damage = body.Start, body.Imported, ""
		var held bool
		if run.Start.Text, held = c.texts[body.TextHash]; !held {
			fault = "has a study text that was changed or removed"
		}
		return cmp.Or(fault, decodeText(c.texts, c.outlines, body.OutlineHash, "graph", &run.Start.Outline))
	case r.kind == "end" && run != nil:
		var body endBody
		if json.Unmarshal([]byte(r.body), &body) == nil {
			run.End = &body.End
			return decodeText(c.texts, c.stages, body.StagesHash, "list of stages", &run.End.Stages)
		}
	}
	return unreadable
}

func decodeText[T any](texts map[string]string, decoded map[string]T, hash, what string, into *T) (fault string) {
	value, done := decoded[hash]
	if !done && json.Unmarshal([]byte(texts[hash]), &value) != nil {
		return "has a " + what + " that was changed or removed"
	}
	decoded[hash], *into = value, value
	return ""
}

func (c *chain) unadmittedBreaks() []string {
	return slices.DeleteFunc(slices.Clone(c.breaks), func(text string) bool { return slices.Contains(c.admitted, text) })
}
