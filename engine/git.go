package engine

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tailwise-uq/tailwise/store"
)

// gitPatience keeps a huge repository or a hung file system from holding up a run.
const gitPatience = 10 * time.Second

// gitState describes the repository that holds a study. It returns nil if there
// is none, or if git gives no answer.
func gitState(ctx context.Context, studyPath string) *store.Git {
	path, err := filepath.Abs(studyPath)
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	dir := filepath.Dir(path)
	if err != nil || !underGit(dir) {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, gitPatience)
	defer cancel()
	// Listing untracked files is git's slow part, and only the study's own matters.
	var status, tracked string
	var questions errgroup.Group
	questions.Go(func() (err error) {
		status, err = git(ctx, dir, "status", "--porcelain=v2", "--branch", "--no-ahead-behind", "--untracked-files=no")
		return err
	})
	questions.Go(func() (err error) {
		tracked, err = git(ctx, dir, "ls-files", "--", filepath.Base(path))
		return err
	})
	if questions.Wait() != nil {
		return nil
	}
	state := &store.Git{Dirty: tracked == ""}
	for line := range strings.Lines(status) {
		if commit, ok := strings.CutPrefix(strings.TrimSpace(line), "# branch.oid "); ok && commit != "(initial)" {
			state.Commit = commit
		}
		state.Dirty = state.Dirty || !strings.HasPrefix(line, "#")
	}
	return state
}

// underGit spares a study outside any repository the cost of starting git.
func underGit(dir string) bool {
	if _, err := os.Lstat(filepath.Join(dir, ".git")); err == nil || os.Getenv("GIT_DIR") != "" {
		return true
	}
	parent := filepath.Dir(dir)
	return parent != dir && underGit(parent)
}

// git asks a question without taking the index lock or starting a file monitor.
func git(ctx context.Context, dir string, args ...string) (string, error) {
	options := []string{"--no-optional-locks", "--literal-pathspecs", "-c", "core.fsmonitor=false"}
	cmd := exec.CommandContext(ctx, "git", append(options, args...)...)
	cmd.Dir, cmd.WaitDelay = dir, time.Second
	out, err := cmd.Output()
	return string(out), err
}
