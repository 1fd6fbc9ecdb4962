package history

import (
	"errors"
	"time"

	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A LogEntry sums up one recorded run.
type LogEntry struct {
	Run        int               `json:"run"`
	Study      string            `json:"study"`
	Time       time.Time         `json:"time,omitzero"`
	Ended      time.Time         `json:"ended,omitzero"`
	User       string            `json:"user"`
	Version    string            `json:"version"`
	Git        *store.Git        `json:"git"`
	Variables  map[string]string `json:"variables,omitempty"`
	Seed       int64             `json:"seed"`
	Replicates int               `json:"replicates"`
	Targets    []string          `json:"targets,omitempty"`
	// Imported says who brought the run in from a crate, and when.
	Imported *store.Origin `json:"imported,omitempty"`
	// Outcome is that of the end record, or else "running", "killed" or "damaged".
	Outcome string `json:"outcome"`
	Error   string `json:"error,omitempty"`
	// ModelRuns is nil if the run has no end record.
	ModelRuns *stages.ModelRuns `json:"model_runs"`
}

// Log sums up the runs of the study at path, or of all studies if that is "".
func Log(st *store.Store, path string) ([]LogEntry, error) {
	runs, broken := st.Runs()
	if broken != nil && !errors.As(broken, new(*store.DamageError)) {
		return nil, broken
	}
	entries, name := []LogEntry{}, st.StudyName(path)
	for _, run := range runs {
		if path != "" && run.Start.Study != "" && run.Start.Study != name {
			continue
		}
		entry, err := logEntry(st, run)
		if err != nil {
			return nil, err
		}
		entries = append(entries, entry)
	}
	return entries, broken
}

// Entry sums up the run as [Log] does.
//
// Deprecated: Only the tailwise command needs it. Use [Log].
func (p *Past) Entry() (LogEntry, error) { return logEntry(p.store, p.Record) }

func logEntry(st *store.Store, run store.Run) (LogEntry, error) {
	s := run.Start
	e := LogEntry{Run: run.Number, Study: s.Study, Time: s.Time, User: s.User, Version: s.Version, Git: s.Git,
		Variables: s.Variables, Seed: s.Seed, Replicates: s.Replicates, Targets: s.Targets, Imported: run.Imported}
	switch {
	case run.Damage != "":
		e.Outcome, e.Error = "damaged", run.Damage
	case run.End != nil:
		spent := stages.ModelRuns(run.End.ModelRuns)
		e.Outcome, e.Error, e.Ended, e.ModelRuns = run.End.Outcome, run.End.Error, run.End.Time, &spent
	default:
		going, err := st.Going(run.Number)
		if e.Outcome = "killed"; going {
			e.Outcome = "running"
		}
		return e, err
	}
	return e, nil
}
