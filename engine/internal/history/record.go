// Package history writes the record of a run, and reads past runs back: their
// results, their lineage and how two differ. It computes no stage.
package history

import (
	"cmp"
	"context"
	"errors"
	"os"
	"os/user"
	"slices"
	"strconv"
	"time"

	"github.com/tailwise-uq/tailwise/engine/internal/git"
	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// Start appends the start of a run to the log, and returns the run's number.
func Start(ctx context.Context, st *store.Store, study *hclspec.Study, version string, notice func(string), targets []string, fresh ...store.Sharing) (int, error) {
	s, err := NewStart(ctx, st, study, version, notice, fresh)
	if err != nil {
		return 0, err
	}
	s.Targets = targets
	return st.StartRun(s)
}

// NewStart returns the record of a run that starts now. fresh has the sharings that the log lacks so far.
// notice, if set, is told when git refuses to name the commit.
func NewStart(ctx context.Context, st *store.Store, study *hclspec.Study, version string, notice func(string), fresh []store.Sharing) (s store.Start, err error) {
	s = startOf(study)
	s.Time, s.User = time.Now().UTC(), UserName()
	if s.Git, err = git.State(ctx, study.Path); err != nil && notice != nil {
		notice("The log will name no commit. " + err.Error())
	}
	s.Study, s.Version = st.StudyName(study.Path), version
	fresh = slices.Clone(fresh)
	for i := range fresh {
		fresh[i].Time, fresh[i].User = s.Time, s.User
	}
	s.Shared, err = Sharings(st, study, fresh...)
	return s, err
}

// Sharings says which runs the study's programs have from other versions of them, oldest first.
func Sharings(st *store.Store, study *hclspec.Study, fresh ...store.Sharing) ([]store.Sharing, error) {
	var programs []string
	for _, stage := range study.Stages {
		if stage.RunsProgram() {
			programs = append(programs, stage.ProgramDigest())
		}
	}
	if programs == nil {
		return nil, nil
	}
	logged, err := st.Sharings()
	return store.SharingsBehind(append(logged, fresh...), programs...), err
}

// startOf is the part of a start record that the study decides.
func startOf(study *hclspec.Study) store.Start {
	return store.Start{Text: study.Text, Variables: study.Variables, Seed: study.Seed, Replicates: study.Replicates, Outline: outline(study)}
}

// End appends the end of a run to the log, and notes the uses in the same commit.
// fault is the error of the store that stopped the run, if any.
func End(st *store.Store, report *outcome.Report, fault error, uses []store.Use) error {
	end := store.End{Time: time.Now().UTC(), Outcome: "done", ModelRuns: store.ModelRuns(report.ModelRuns)}
	switch {
	case fault != nil:
		end.Outcome, end.Error = "error", fault.Error()
	case report.Interrupted:
		end.Outcome = "interrupted"
	case report.Failed():
		end.Outcome = "failed"
	case report.Detached:
		end.Outcome = "detached"
	}
	for _, n := range report.Stages {
		end.Stages = append(end.Stages, store.StageRecord{
			Address: n.Address, Replicate: n.Replicate, Status: string(n.Status),
			Reason: n.Reason, Key: n.Key, Artifact: n.Artifact, Error: n.Error,
		})
		if len(n.ProgramWarnings) > 0 {
			end.Stages[len(end.Stages)-1].Warnings = &n.ProgramWarnings
		}
	}
	return st.EndRun(report.Run, end, uses...)
}

// UserName is a variable so that a fixture can be made without its maker's name.
var UserName = func() string {
	if current, err := user.Current(); err == nil {
		return current.Username
	}
	// A static build does not see the users of a directory service, such as LDAP.
	return cmp.Or(os.Getenv("USER"), os.Getenv("LOGNAME"), "uid "+strconv.Itoa(os.Getuid()))
}

// outline describes a study for its run's record.
func outline(study *hclspec.Study) store.Outline {
	o := store.Outline{Title: study.Title, Description: study.Description, Inputs: outlineInputs(study), Dependence: study.Dependence}
	for _, output := range study.Outputs {
		o.Outputs = append(o.Outputs, store.Quantity{Name: output.Name, Unit: output.Unit, Description: output.Description})
	}
	for _, stage := range study.Stages {
		n := store.Node{Address: stage.Address(), Kind: stage.Kind(), Program: stage.ProgramDigest(),
			Shorthand: study.Shorthand(stage), Auxiliary: stage.Auxiliary(), Quiet: stage.Quiet()}
		for _, up := range stage.Upstream() {
			n.Upstream = append(n.Upstream, up.Address())
		}
		for _, file := range stage.Files() {
			n.Files = append(n.Files, file.Path)
			o.Files = append(o.Files, store.File{Path: file.Path, Hash: file.Hash, Size: file.Size, Executable: file.Executable, Read: file.Content})
		}
		o.Graph = append(o.Graph, n)
	}
	slices.SortStableFunc(o.Files, func(a, b store.File) int { return cmp.Compare(a.Path, b.Path) })
	o.Files = slices.CompactFunc(o.Files, func(a, b store.File) bool { return a.Path == b.Path })
	for _, f := range study.Fixed {
		o.Fixed = append(o.Fixed, store.Quantity{Name: f.Name, Unit: f.Unit, Description: f.Description, Distribution: f.Text()})
	}
	return o
}

// outlineInputs lists the inputs of tables too, which may have no block.
func outlineInputs(study *hclspec.Study) []store.Quantity {
	declared := map[string]store.Quantity{}
	for _, input := range study.Inputs {
		q := store.Quantity{Unit: input.Unit, Description: input.Description, Group: input.Group}
		if input.Distribution.Family != "" {
			q.Distribution = input.Distribution.String()
		}
		if written := study.Written[input.Name]; written != q.Distribution {
			q.Written = written
		}
		declared[input.Name] = q
	}
	var inputs []store.Quantity
	for _, name := range stages.InputOrder(study.Inputs, study.Stages) {
		q := declared[name]
		q.Name = name
		inputs = append(inputs, q)
	}
	return inputs
}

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
	// Shared says which runs the study's programs have from other versions of them.
	Shared []store.Sharing `json:"shared_runs,omitempty"`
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
		Variables: s.Variables, Seed: s.Seed, Replicates: s.Replicates, Targets: s.Targets, Imported: run.Imported, Shared: s.Shared}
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
