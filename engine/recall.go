package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A Past is a recorded run, read back without its study file.
type Past struct {
	Record store.Run
	// Report is as the run gave it, less the stages' own model runs and the
	// warnings that are in no artifact.
	Report *Report
	// Study serves to present the results: it has names and units, but no
	// stages or distributions. Those are in Record.Start.
	Study *hclspec.Study
	// Lost holds the addresses of the stages whose artifacts have since been
	// freed or damaged. They have no results.
	Lost []string

	store *store.Store
}

// Recall reads a run back from the store. A number that it lacks is a
// [*TargetError], and a run whose records were altered is refused.
func Recall(st *store.Store, number int) (*Past, error) {
	runs, err := readRuns(st)
	if err != nil {
		return nil, err
	}
	return recallAmong(st, runs, number)
}

func recallAmong(st *store.Store, runs []store.Run, number int) (*Past, error) {
	if number < 1 || number > len(runs) {
		return nil, &TargetError{fmt.Errorf("There is no run %d: the store has %d. See `tailwise log`.", number, len(runs))}
	}
	return recall(st, runs[number-1])
}

// readRuns passes over a broken chain, since each run that it touches says so itself.
func readRuns(st *store.Store) ([]store.Run, error) {
	runs, err := st.Runs()
	if errors.As(err, new(*store.DamageError)) {
		err = nil
	}
	return runs, err
}

func recall(st *store.Store, run store.Run) (*Past, error) {
	if run.Damage != "" {
		return nil, fmt.Errorf("The record of run %d cannot be trusted: %s. See `tailwise check`.", run.Number, run.Damage)
	}
	p := &Past{Record: run, Report: &Report{Run: run.Number, Stages: []Outcome{}}, Study: studyOfRecord(run.Start), store: st}
	if end := run.End; end != nil {
		p.Report.ModelRuns = stages.ModelRuns(end.ModelRuns)
		p.Report.Interrupted, p.Report.Detached = end.Outcome == "interrupted", end.Outcome == "detached"
	}
	results, graph := map[string][]stages.Result{}, nodesByAddress(run.Start)
	for _, record := range run.Stages() {
		n := &node{quiet: graph[record.Address].Quiet, Outcome: Outcome{Address: record.Address, Replicate: record.Replicate, Status: Status(record.Status),
			Reason: record.Reason, Key: record.Key, Artifact: record.Artifact, Error: record.Error, Warnings: []string{}}}
		if err := p.readSummary(n); err != nil {
			return nil, err
		}
		p.Report.Stages = append(p.Report.Stages, n.Outcome)
		if !n.result.IsNull() {
			results[n.Address] = append(results[n.Address], n.result)
		}
	}
	for _, n := range run.Start.Graph {
		if all := results[n.Address]; len(all) == p.Study.Replicates {
			p.Report.Results = append(p.Report.Results, StageResult{n.Address, n.Kind, stages.Average(all).Arrange(p.InputOrder()), n.Shorthand, n.Auxiliary})
		}
	}
	return p, p.readEdges()
}

func studyOfRecord(start store.Start) *hclspec.Study {
	study := &hclspec.Study{Path: start.Study, Text: start.Text, Seed: start.Seed, Replicates: max(start.Replicates, 1), Variables: start.Variables}
	for _, q := range start.Inputs {
		study.Inputs = append(study.Inputs, stages.Input{Name: q.Name, Unit: q.Unit, Description: q.Description, Group: q.Group})
	}
	for _, q := range start.Outputs {
		study.Outputs = append(study.Outputs, hclspec.Output{Name: q.Name, Unit: q.Unit, Description: q.Description})
	}
	return study
}

// readSummary goes by the recorded artifact, for the key may have another by now.
func (p *Past) readSummary(n *node) error {
	if n.Artifact == "" {
		return nil
	}
	var first []byte
	entry, err := p.store.Lookup(n.Key)
	if entry != nil && entry.Artifact == n.Artifact {
		first = entry.Summary
	} else {
		var parts [][]byte
		if parts, err = p.store.Artifact(n.Artifact); err == nil {
			first = parts[0]
		}
	}
	if err != nil && !errors.As(err, new(*store.DamageError)) {
		return err
	}
	if summary, err := stages.DecodeSummary(first); err == nil {
		n.take(n.Artifact, summary)
	} else if !slices.Contains(p.Lost, n.Address) {
		p.Lost = append(p.Lost, n.Address)
	}
	return nil
}

// InputOrder returns the inputs' names in the order in which results list them.
func (p *Past) InputOrder() []string { return stages.InputOrder(p.Study.Inputs, nil) }

// Select returns the stage at an address, or every instance of a block. An
// address that the run's study did not have is a [*TargetError].
func (p *Past) Select(address string) ([]store.Node, error) {
	var selected []store.Node
	var known []string
	for _, n := range p.Record.Start.Graph {
		if known = append(known, n.Address); selects(address, n) {
			selected = append(selected, n)
		}
	}
	if selected == nil {
		return nil, &TargetError{fmt.Errorf("Run %d has no stage %q. It has %s.", p.Record.Number, address, strings.Join(known, ", "))}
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
func (p *Past) Artifact(address string, replicate int) (*stages.Artifact, Outcome, error) {
	outcome, err := p.made(address, replicate)
	if err != nil {
		return nil, outcome, err
	}
	artifact, err := (&cache{store: p.store}).load(outcome.Artifact)
	if err != nil {
		err = fmt.Errorf("Cannot read %s of run %d. %w", address, p.Record.Number, err)
	}
	return artifact, outcome, err
}

// made returns the outcome of a stage, and an error unless it has an artifact.
func (p *Past) made(address string, replicate int) (Outcome, error) {
	number := p.Record.Number
	if last := p.Study.Replicates - 1; replicate < 0 || replicate > last {
		return Outcome{}, &TargetError{fmt.Errorf("There is no replicate %d. Those of run %d are numbered from 0 to %d.", replicate, number, last)}
	}
	i := slices.IndexFunc(p.Report.Stages, func(o Outcome) bool { return o.Address == address && o.Replicate == replicate })
	if i < 0 {
		return Outcome{}, fmt.Errorf("Run %d recorded no result for %s. See `tailwise log %d`.", number, address, number)
	}
	outcome := p.Report.Stages[i]
	if outcome.Artifact == "" {
		return outcome, fmt.Errorf("Run %d has no result for %s (%s). See `tailwise log %d`.", number, address, outcome.Status, number)
	}
	return outcome, nil
}
