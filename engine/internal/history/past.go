package history

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/engine/internal/cachekey"
	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A Past is a recorded run, read back without its study file.
type Past struct {
	Record store.Run
	// Report is as the run gave it, but lacks each stage's ModelRuns, and any
	// warning that concerned only that computation of it.
	Report *outcome.Report
	// Study serves to present the results: it has names and units, but no
	// stages or distributions. Those are in Record.Start.
	Study *hclspec.Study
	// Lost holds the addresses of the stages whose artifacts have since been
	// freed or damaged. They have no results.
	Lost []string

	store *store.Store
}

// Recall reads a run back by its number.
func Recall(st *store.Store, number int) (*Past, error) {
	runs, err := readRuns(st)
	if err != nil {
		return nil, err
	}
	return recallAmong(st, runs, number)
}

func recallAmong(st *store.Store, runs []store.Run, number int) (*Past, error) {
	if number < 1 || number > len(runs) {
		return nil, &outcome.TargetError{Err: fmt.Errorf("There is no run %d: the store has %d. See `tailwise log`.", number, len(runs))}
	}
	return Read(st, runs[number-1])
}

// readRuns ignores a broken chain: each run that the break affects has its Damage set.
func readRuns(st *store.Store) ([]store.Run, error) {
	runs, err := st.Runs()
	if errors.As(err, new(*store.DamageError)) {
		err = nil
	}
	return runs, err
}

// Read reads a run back, given its records.
func Read(st *store.Store, run store.Run) (*Past, error) {
	if run.Damage != "" {
		return nil, fmt.Errorf("The record of run %d cannot be trusted: %s. See `tailwise check`.", run.Number, run.Damage)
	}
	p := &Past{Record: run, Report: &outcome.Report{Run: run.Number, Stages: []outcome.Outcome{}}, Study: studyOfRecord(run.Start), store: st}
	if end := run.End; end != nil {
		p.Report.ModelRuns = stages.ModelRuns(end.ModelRuns)
		p.Report.Interrupted, p.Report.Detached = end.Outcome == "interrupted", end.Outcome == "detached"
	}
	results, graph := map[string][]stages.Result{}, nodesByAddress(run.Start)
	for _, record := range run.Stages() {
		o := outcome.Outcome{Address: record.Address, Replicate: record.Replicate, Status: outcome.Status(record.Status),
			Reason: record.Reason, Key: record.Key, Artifact: record.Artifact, Error: record.Error, Warnings: []string{}}
		summary, err := p.readSummary(o)
		if err != nil {
			return nil, err
		}
		if o.About = summary.About; !graph[o.Address].Quiet {
			o.Warnings = append(o.Warnings, summary.Warnings...)
		}
		if record.Warnings != nil {
			o.Warnings = append(o.Warnings, *record.Warnings...)
		}
		p.Report.Stages = append(p.Report.Stages, o)
		if !summary.Result.IsNull() {
			results[o.Address] = append(results[o.Address], summary.Result)
		}
	}
	for _, n := range run.Start.Graph {
		if all := results[n.Address]; len(all) == p.Study.Replicates {
			p.Report.Results = append(p.Report.Results, outcome.StageResult{Address: n.Address, Kind: n.Kind,
				Result: stages.Average(all).Arrange(p.InputOrder()), Shorthand: n.Shorthand, Auxiliary: n.Auxiliary})
		}
	}
	s, err := p.Snapshot()
	for i, o := range p.Report.Stages {
		if err == nil && s.states[o.Address] != nil { // All replicates have the edges of the first.
			p.Report.Stages[i].Edges = s.states[o.Address].Edges(graph[o.Address].Upstream)
		}
	}
	return p, err
}

func studyOfRecord(start store.Start) *hclspec.Study {
	study := &hclspec.Study{Path: start.Study, Text: start.Text, Seed: start.Seed, Replicates: max(start.Replicates, 1), Variables: start.Variables}
	study.Title, study.Description = start.Title, start.Description
	for _, q := range start.Inputs {
		study.Inputs = append(study.Inputs, stages.Input{Name: q.Name, Unit: q.Unit, Description: q.Description, Group: q.Group})
	}
	for _, q := range start.Outputs {
		study.Outputs = append(study.Outputs, hclspec.Output{Name: q.Name, Unit: q.Unit, Description: q.Description})
	}
	return study
}

// readSummary goes by the recorded artifact, since the key may have another by now.
// The summary is empty if the stage had no artifact, or has lost it.
func (p *Past) readSummary(o outcome.Outcome) (none stages.Summary, err error) {
	if o.Artifact == "" {
		return none, nil
	}
	parts := [][]byte{nil}
	if entry, _ := p.store.Lookup(o.Key); entry != nil && entry.Artifact == o.Artifact {
		parts[0] = entry.Summary
	} else if parts, err = p.store.Artifact(o.Artifact); err != nil && !errors.As(err, new(*store.DamageError)) {
		return none, err
	}
	if err == nil {
		if summary, err := stages.DecodeSummary(parts[0]); err == nil {
			return summary, nil
		}
	}
	if !slices.Contains(p.Lost, o.Address) {
		p.Lost = append(p.Lost, o.Address)
	}
	return none, nil
}

// InputOrder returns the inputs' names in the order in which results list them.
//
// Deprecated: Only the tailwise command needs it. The keys of a result are in this order.
func (p *Past) InputOrder() []string { return stages.InputOrder(p.Study.Inputs, nil) }

// Select returns the stage at an address, or every instance of a block. An
// address that the run's study did not have is a [*TargetError].
//
// Deprecated: Only the tailwise command needs it. Record.Start.Graph has the stages.
func (p *Past) Select(address string) ([]store.Node, error) {
	var selected []store.Node
	var known []string
	for _, n := range p.Record.Start.Graph {
		if known = append(known, n.Address); selects(address, n) {
			selected = append(selected, n)
		}
	}
	if selected == nil {
		return nil, &outcome.TargetError{Err: fmt.Errorf("Run %d has no stage %q. It has %s.", p.Record.Number, address, strings.Join(known, ", "))}
	}
	return selected, nil
}

// selects reports whether address is that of a stage or of its block.
func selects(address string, n store.Node) bool {
	return slices.Contains(hclspec.Addresses(n.Address, n.Shorthand, n.Auxiliary), address)
}

func nodesByAddress(start store.Start) map[string]store.Node {
	nodes := make(map[string]store.Node, len(start.Graph))
	for _, n := range start.Graph {
		nodes[n.Address] = n
	}
	return nodes
}

// Artifact returns what one replicate of one stage gave in the run, checked in
// full. A replicate that the run did not have is a [*TargetError].
func (p *Past) Artifact(address string, replicate int) (*stages.Artifact, outcome.Outcome, error) {
	o, err := p.finished(address, replicate)
	if err != nil {
		return nil, o, err
	}
	artifact, err := outcome.Load(p.store, o.Artifact)
	if err != nil {
		err = fmt.Errorf("Cannot read %s of run %d. %w", address, p.Record.Number, err)
	}
	return artifact, o, err
}

// finished returns the outcome of a stage, and an error unless it has an artifact.
func (p *Past) finished(address string, replicate int) (outcome.Outcome, error) {
	number := p.Record.Number
	if last := p.Study.Replicates - 1; replicate < 0 || replicate > last {
		return outcome.Outcome{}, &outcome.TargetError{Err: fmt.Errorf("There is no replicate %d. Those of run %d are numbered from 0 to %d.", replicate, number, last)}
	}
	i := slices.IndexFunc(p.Report.Stages, func(o outcome.Outcome) bool { return o.Address == address && o.Replicate == replicate })
	if i < 0 {
		return outcome.Outcome{}, fmt.Errorf("Run %d recorded no result for %s. See `tailwise log %d`.", number, address, number)
	}
	o := p.Report.Stages[i]
	if o.Artifact == "" {
		return o, fmt.Errorf("Run %d has no result for %s (%s). See `tailwise log %d`.", number, address, o.Status, number)
	}
	return o, nil
}

// KeyLines returns the settings from which a key of the run was made. The value
// of a reference is the hash of the artifact that it led to.
//
// Deprecated: Only the tailwise command needs it. [Why] gives the settings and edges.
func (p *Past) KeyLines(key string) ([]store.Line, error) { return p.store.Lines(key) }

// Latest returns the newest run that tried every stage of the study with today's
// keys, and whose results are still stored. It returns nil if there is none.
func Latest(study *hclspec.Study, st *store.Store) (*Past, error) {
	name := st.StudyName(study.Path)
	runs, err := readRuns(st)
	if err != nil {
		return nil, err
	}
	for _, run := range slices.Backward(runs) {
		if run.Damage != "" || run.End == nil || run.Start.Study != name {
			continue
		}
		if current, err := isCurrent(study, st, run.End.Stages); err != nil {
			return nil, err
		} else if !current {
			continue
		}
		past, err := Read(st, run)
		if err != nil {
			return nil, err
		}
		if past.Lost == nil {
			past.Study = study
			return past, nil
		}
	}
	return nil, nil
}

// isCurrent reports whether the records are those of all of today's stages, and
// the cache has no other result for any of them.
func isCurrent(study *hclspec.Study, st *store.Store, records []store.StageRecord) (bool, error) {
	replicates := max(study.Replicates, 1)
	if len(records) != replicates*len(study.Stages) {
		return false, nil
	}
	recorded := map[store.Place]store.StageRecord{}
	for _, record := range records {
		recorded[store.Place{Address: record.Address, Replicate: record.Replicate}] = record
	}
	var keys, artifacts []string
	for replicate := range replicates {
		at := func(s *stages.Stage) store.Place { return store.Place{Address: s.Address(), Replicate: replicate} }
		for _, stage := range study.Stages {
			record, found := recorded[at(stage)]
			_, key := cachekey.Of(stage, study.Seed, replicate, func(up *stages.Stage) string { return recorded[at(up)].Artifact })
			if !found || record.Key != "" && record.Key != key {
				return false, nil
			}
			keys, artifacts = append(keys, key), append(artifacts, record.Artifact)
		}
	}
	entries, err := st.Entries(keys)
	return slices.EqualFunc(keys, artifacts, func(key, artifact string) bool { return entries[key] == nil || entries[key].Artifact == artifact }), err
}
