package engine

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

// AtRevision describes the study at path as it is committed in a git revision,
// under the overrides in opts. It takes a clean, complete run of that commit if
// there is one, and otherwise what the cache holds. It computes nothing, and
// changes neither the store nor the repository. A revision that does not exist,
// or holds no valid study, is a [*TargetError].
func AtRevision(ctx context.Context, st *store.Store, path, revision string, opts hclspec.Options) (*Snapshot, error) {
	commit, err := commitOf(ctx, filepath.Dir(path), revision)
	if err != nil {
		return nil, &TargetError{err}
	}
	folder, err := os.MkdirTemp("", "tailwise-revision-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	copied, err := checkOut(ctx, path, commit, folder)
	if err != nil {
		return nil, fmt.Errorf("Cannot read revision %s from git: %w", revision, err)
	}
	if _, err := os.Lstat(copied); err != nil {
		return nil, &TargetError{fmt.Errorf("Revision %s has no %s. Name a revision in which it is committed, or a run.", revision, path)}
	}
	study, wrong := hclspec.Load(copied, opts)
	snapshot, err := committed(ctx, st, st.StudyName(path), commit, study)
	if err != nil {
		return nil, err
	} else if snapshot == nil {
		// As text, since the lines of the diagnostics are not those of today's file.
		return nil, &TargetError{fmt.Errorf("%s does not load as committed in %s, and no clean run of that commit is recorded. Name a run instead.\n%s",
			path, revision, strings.ReplaceAll(wrong.Error(), filepath.Dir(copied)+string(filepath.Separator), ""))}
	}
	snapshot.Revision, snapshot.Commit = revision, commit
	return snapshot, nil
}

// committed returns nil if there is neither a run nor a study. A study may fail
// to load only because its program is built rather than committed; then the
// latest clean run stands for it, whatever its variables.
func committed(ctx context.Context, st *store.Store, name, commit string, study *hclspec.Study) (*Snapshot, error) {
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
			past, err := recall(st, run)
			if err != nil {
				return nil, err
			}
			return past.Snapshot()
		}
	}
	if study == nil {
		return nil, nil
	}
	return currentSnapshot(ctx, study, st)
}

// ranAsIs tells a run of the very study from one with overrides, or with files that git does not track.
func ranAsIs(run store.Start, study *hclspec.Study) bool {
	return run.Text == study.Text && len(studyChanges(run, startOf(study))) == 0
}

func commitOf(ctx context.Context, dir, revision string) (string, error) {
	if revision == "" || strings.HasPrefix(revision, "-") {
		return "", fmt.Errorf("%q is no run number and no git revision. For a branch or tag that starts with a dash, give its full name, as in refs/tags/NAME.", revision)
	}
	if _, err := askGit(ctx, dir, "", "rev-parse", "--git-dir"); err != nil {
		return "", fmt.Errorf("%q is no run number, and git cannot look it up here: %w", revision, err)
	}
	// In two steps, since a suffix would become part of a revision such as ":/text".
	object, err := askGit(ctx, dir, "", "rev-parse", "--verify", "--quiet", revision)
	if err == nil && !strings.HasPrefix(object, "^") {
		if commit, err := askGit(ctx, dir, "", "rev-parse", "--verify", "--quiet", object+"^{commit}"); err == nil {
			return commit, nil
		}
	}
	return "", fmt.Errorf("%q is no run number, and git knows no such commit. See `tailwise log` and `git log`.", revision)
}

// checkOut copies a whole commit below folder, since a study may read files
// outside its own folder, and returns where the study at path is in the copy.
func checkOut(ctx context.Context, path, commit, folder string) (string, error) {
	dir, index, tree := filepath.Dir(path), filepath.Join(folder, "index"), filepath.Join(folder, "tree")
	places, err := askGit(ctx, dir, "", "rev-parse", "--show-toplevel", "--show-prefix")
	if err != nil {
		return "", err
	}
	top, prefix, _ := strings.Cut(places, "\n")
	if _, err := askGit(ctx, top, index, "read-tree", commit); err != nil {
		return "", err
	}
	_, err = askGit(ctx, top, index, "checkout-index", "--all", "--prefix="+tree+"/")
	return filepath.Join(tree, prefix, filepath.Base(path)), err
}

// askGit runs git without hooks, on the given index file unless that is "".
func askGit(ctx context.Context, dir, index string, args ...string) (string, error) {
	options := []string{"-c", "core.fsmonitor=false", "-c", "core.splitIndex=false", "-c", "core.sparseCheckout=false", "-c", "core.hooksPath=" + os.DevNull}
	cmd := exec.CommandContext(ctx, "git", append(options, args...)...)
	if cmd.Dir = dir; index != "" {
		cmd.Env = append(cmd.Environ(), "GIT_INDEX_FILE="+index)
	}
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		err = errors.New(string(bytes.TrimSpace(exit.Stderr)))
	}
	return strings.TrimSuffix(string(out), "\n"), err
}
