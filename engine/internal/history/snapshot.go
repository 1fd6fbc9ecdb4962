package history

import (
	"slices"

	"github.com/tailwise-uq/tailwise/engine/internal/cachekey"
	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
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
	results []outcome.StageResult
}

// A stageState is one stage in a snapshot.
type stageState struct {
	cachekey.Text          // of the first replicate; nil if not known
	keys          []string // by replicate; "" if not known
	artifacts     []string // likewise
}

func newSnapshot(start store.Start, all []outcome.Outcome, results []outcome.StageResult, lost []string) *Snapshot {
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

// Current describes a study by its plan: the outcomes, the results that are cached,
// and the keys' texts of the first replicate, in study order.
func Current(study *hclspec.Study, planned []outcome.Outcome, results []outcome.StageResult, texts []cachekey.Text) *Snapshot {
	s := newSnapshot(startOf(study), planned, results, nil)
	for i, text := range texts {
		s.states[planned[i].Address].Text = text
	}
	return s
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
		if s.states[n.Address].Text, err = s.readKey(p.store, n, 0); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Snapshot) readKey(st *store.Store, n store.Node, replicate int) (cachekey.Text, error) {
	return cachekey.Read(st, s.states[n.Address].keys[replicate], n, func(up string) string {
		if s.states[up] == nil {
			return ""
		}
		return s.states[up].artifacts[replicate]
	})
}
