package history

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/engine/internal/cachekey"
	"github.com/tailwise-uq/tailwise/engine/internal/git"
	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/internal/remove"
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
	// NamedThen is the study's path in the revision, from the top of the repository, if it has another today.
	NamedThen string `json:"named_then,omitempty"`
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

// AtRevision describes the study at path as it is committed in a git revision. With
// no clean run of that commit, current describes it by what the cache holds.
func AtRevision(ctx context.Context, st *store.Store, path, revision string, opts hclspec.Options, current func(*hclspec.Study) (*Snapshot, error)) (*Snapshot, error) {
	found, err := git.Resolve(ctx, path, revision)
	if err != nil {
		return nil, &outcome.TargetError{Err: err}
	}
	place, err := found.Study(ctx)
	if err != nil {
		return nil, fmt.Errorf("Cannot read revision %s from git: %w", revision, err)
	} else if place == nil {
		return nil, &outcome.TargetError{Err: fmt.Errorf("Revision %s has no %s, and git sees no rename of it. Name a revision in which it is committed, or a run.", revision, path)}
	}
	folder, err := os.MkdirTemp("", "tailwise-revision-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = remove.All(folder) }()
	tree, err := found.CheckOut(ctx, folder)
	if err != nil {
		return nil, fmt.Errorf("Cannot read revision %s from git: %w", revision, err)
	}
	copied := filepath.Join(tree.Top, place.Name)
	study, wrong := hclspec.Load(copied, opts)
	snapshot, err := cleanRun(st, namesInStore(st, place), found.Commit, study)
	if err == nil && snapshot == nil && study != nil {
		snapshot, err = current(study)
	}
	if err != nil {
		return nil, err
	} else if snapshot == nil {
		wrong = errors.Join(append([]error{wrong}, tree.Lacking...)...)
		// As text, since the lines of the diagnostics are not those of today's file.
		return nil, &outcome.TargetError{Err: fmt.Errorf("%s does not load as committed in %s, and no clean run of that commit is recorded. Name a run instead.\n%s",
			path, revision, strings.ReplaceAll(wrong.Error(), filepath.Dir(copied)+string(filepath.Separator), ""))}
	}
	snapshot.Revision, snapshot.Commit = revision, found.Commit
	if place.Renamed {
		snapshot.NamedThen = place.Name
	}
	return snapshot, nil
}

// cleanRun returns the latest complete run of the study at a commit, or nil. study is
// nil if it does not load, as when its program is built rather than committed. Then
// any clean run stands for it, whatever its variables.
func cleanRun(st *store.Store, names []string, commit string, study *hclspec.Study) (*Snapshot, error) {
	runs, err := readRuns(st)
	if err != nil {
		return nil, err
	}
	for _, run := range slices.Backward(runs) {
		s := run.Start
		if run.Damage != "" || !slices.Contains(names, s.Study) || s.Git == nil || s.Git.Commit != commit || s.Git.Dirty || len(s.Targets) > 0 || run.End == nil || run.End.Outcome != "done" {
			continue
		}
		if study == nil || ranAsIs(s, study) {
			past, err := Read(st, run)
			if err != nil {
				return nil, err
			}
			return past.Snapshot()
		}
	}
	return nil, nil
}

// ranAsIs is false for a run with overrides, or with files that git does not track.
func ranAsIs(run store.Start, study *hclspec.Study) bool {
	return run.Text == study.Text && len(studyChanges(run, startOf(study))) == 0
}
