package engine

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

// A Snapshot is a study at one time, with the results that the store has for it.
type Snapshot struct {
	// Run is 0 unless it comes from a run's record.
	Run int `json:"run,omitempty"`
	// Revision is as the user gave it, if it was asked for by one.
	Revision string `json:"revision,omitempty"`
	Commit   string `json:"commit,omitempty"`
	Dirty    bool   `json:"dirty,omitempty"`
	// Missing holds the addresses of the stages that lack an artifact in some replicate.
	Missing []string `json:"missing"`

	start   store.Start
	states  map[string]*stageState // by address
	results []StageResult
}

// A stageState is one stage in a snapshot.
type stageState struct {
	keyLines           // of the first replicate; nil if not known
	keys      []string // by replicate; "" if not known
	artifacts []string // likewise
}

func newSnapshot(start store.Start, all []Outcome, results []StageResult, lost []string) *Snapshot {
	s := &Snapshot{Missing: []string{}, start: start, states: map[string]*stageState{}, results: results}
	replicates := max(start.Replicates, 1)
	for _, n := range start.Graph {
		s.states[n.Address] = &stageState{keys: make([]string, replicates), artifacts: make([]string, replicates)}
	}
	for _, o := range all {
		if state := s.states[o.Address]; state != nil && o.Replicate >= 0 && o.Replicate < replicates {
			state.keys[o.Replicate], state.artifacts[o.Replicate] = o.Key, o.Artifact
		}
	}
	for _, n := range start.Graph {
		if slices.Contains(s.states[n.Address].artifacts, "") || slices.Contains(lost, n.Address) {
			s.Missing = append(s.Missing, n.Address)
		}
	}
	return s
}

// startOf is the part of a start record that the study decides.
func startOf(study *hclspec.Study) store.Start {
	return store.Start{Text: study.Text, Variables: study.Variables, Seed: study.Seed, Replicates: study.Replicates, Outline: outline(study)}
}

// currentSnapshot describes a study by what the cache holds for it. It computes nothing.
func currentSnapshot(ctx context.Context, study *hclspec.Study, st *store.Store) (*Snapshot, error) {
	c, nodes, err := foreseeWhole(ctx, study, st)
	if err != nil {
		return nil, err
	}
	s := newSnapshot(startOf(study), outcomes(nodes), c.results(nodes), nil)
	for _, n := range nodes[:len(c.order)] {
		s.states[n.Address].keyLines = keyLines{n.lines, n.sources}
	}
	return s, nil
}

// Snapshot describes the study as the run had it.
func (p *Past) Snapshot() (*Snapshot, error) {
	start := p.Record.Start
	s := newSnapshot(start, p.Report.Stages, p.Report.Results, p.Lost)
	if s.Run = p.Record.Number; start.Git != nil {
		s.Commit, s.Dirty = start.Git.Commit, start.Git.Dirty
	}
	for _, n := range start.Graph {
		var err error
		if s.states[n.Address].keyLines, err = s.readLines(p.store, n, 0); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// readLines reads a key's lines back, and knows those that hold an upstream
// artifact by their value.
func (s *Snapshot) readLines(st *store.Store, n store.Node, replicate int) (keyLines, error) {
	lines, err := st.Lines(s.states[n.Address].keys[replicate])
	k := keyLines{lines: lines}
	unused := slices.Clone(n.Upstream)
	for _, line := range lines {
		gave := func(up string) bool {
			return line.Value != "" && s.states[up] != nil && s.states[up].artifacts[replicate] == line.Value
		}
		// Two upstream stages may have the same bytes; each then takes its turn.
		candidates := slices.Concat(unused, n.Upstream)
		if i := slices.IndexFunc(candidates, gave); i >= 0 {
			k.sources = append(k.sources, store.Line{Label: line.Label, Value: candidates[i]})
			unused = slices.DeleteFunc(unused, func(up string) bool { return up == candidates[i] })
		} else if len(n.Upstream) == 0 && len(n.Files) == 1 && isDigest(line.Value) {
			k.sources = append(k.sources, store.Line{Label: line.Label, Value: n.Files[0]})
		}
	}
	return k, err
}
