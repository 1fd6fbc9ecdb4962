package history

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/engine/internal/git"
	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

// AtRevision describes the study at path as it is committed in a git revision. With
// no clean run of that commit, current describes it by what the cache holds.
func AtRevision(ctx context.Context, st *store.Store, path, revision string, opts hclspec.Options, current func(*hclspec.Study) (*Snapshot, error)) (*Snapshot, error) {
	commit, err := git.Commit(ctx, filepath.Dir(path), revision)
	if err != nil {
		return nil, &outcome.TargetError{Err: err}
	}
	folder, err := os.MkdirTemp("", "tailwise-revision-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	copied, err := git.CheckOut(ctx, path, commit, folder)
	if err != nil {
		return nil, fmt.Errorf("Cannot read revision %s from git: %w", revision, err)
	}
	if _, err := os.Lstat(copied); err != nil {
		return nil, &outcome.TargetError{Err: fmt.Errorf("Revision %s has no %s. Name a revision in which it is committed, or a run.", revision, path)}
	}
	study, wrong := hclspec.Load(copied, opts)
	snapshot, err := cleanRun(st, st.StudyName(path), commit, study)
	if err == nil && snapshot == nil && study != nil {
		snapshot, err = current(study)
	}
	if err != nil {
		return nil, err
	} else if snapshot == nil {
		// As text, since the lines of the diagnostics are not those of today's file.
		return nil, &outcome.TargetError{Err: fmt.Errorf("%s does not load as committed in %s, and no clean run of that commit is recorded. Name a run instead.\n%s",
			path, revision, strings.ReplaceAll(wrong.Error(), filepath.Dir(copied)+string(filepath.Separator), ""))}
	}
	snapshot.Revision, snapshot.Commit = revision, commit
	return snapshot, nil
}

// cleanRun returns the latest complete run of the study at a commit, or nil. study is
// nil if it does not load, as when its program is built rather than committed. Then
// any clean run stands for it, whatever its variables.
func cleanRun(st *store.Store, name, commit string, study *hclspec.Study) (*Snapshot, error) {
	runs, err := readRuns(st)
	if err != nil {
		return nil, err
	}
	for _, run := range slices.Backward(runs) {
		s := run.Start
		if run.Damage != "" || s.Study != name || s.Git == nil || s.Git.Commit != commit || s.Git.Dirty || len(s.Targets) > 0 || run.End == nil || run.End.Outcome != "done" {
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
