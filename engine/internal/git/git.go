// Package git asks git for the state of a study's repository, and for old revisions.
// It changes nothing in the repository.
package git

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
	"time"

	"github.com/tailwise-uq/tailwise/store"
)

// A client starts git in one folder, with options before every command.
type client struct {
	dir          string
	options, env []string
	waitDelay    time.Duration // as in [exec.Cmd]
}

// ask returns what git prints, or its complaint as the error.
func (c client) ask(ctx context.Context, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, "git", slices.Concat([]string{"-c", "core.fsmonitor=false"}, c.options, args)...)
	cmd.Dir, cmd.WaitDelay = c.dir, c.waitDelay
	cmd.Env = append(cmd.Environ(), c.env...)
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		err = errors.New(string(bytes.TrimSpace(exit.Stderr)))
	}
	return strings.TrimSuffix(string(out), "\n"), err
}

// stateTimeout keeps a huge repository or a hung file system from holding up a run.
const stateTimeout = 10 * time.Second

// State describes the repository that holds a study. It returns nil if there
// is none, or if git gives no answer.
func State(ctx context.Context, studyPath string) *store.Git {
	path, err := filepath.Abs(studyPath)
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	dir := filepath.Dir(path)
	if err != nil || !underGit(dir) {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, stateTimeout)
	defer cancel()
	git := client{dir: dir, options: []string{"--no-optional-locks", "--literal-pathspecs"}, waitDelay: time.Second}
	// Listing untracked files is git's slow part, and only the study's own matters.
	status, err := git.ask(ctx, "status", "--porcelain=v2", "--branch", "--no-ahead-behind", "--untracked-files=no")
	tracked, unlisted := git.ask(ctx, "ls-files", "--", filepath.Base(path))
	if err != nil || unlisted != nil {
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

// plain turns off the hooks and the settings that would make a copy of a commit partial.
var plain = []string{"-c", "core.splitIndex=false", "-c", "core.sparseCheckout=false", "-c", "core.hooksPath=" + os.DevNull}

// Commit returns the commit that a revision names, in the repository that holds dir.
func Commit(ctx context.Context, dir, revision string) (string, error) {
	if revision == "" || strings.HasPrefix(revision, "-") {
		return "", fmt.Errorf("%q is no run number and no git revision. For a branch or tag that starts with a dash, give its full name, as in refs/tags/NAME.", revision)
	}
	git := client{dir: dir, options: plain}
	if _, err := git.ask(ctx, "rev-parse", "--git-dir"); err != nil {
		return "", fmt.Errorf("%q is no run number, and git cannot look it up here: %w", revision, err)
	}
	// In two steps, since a suffix would become part of a revision such as ":/text".
	object, err := git.ask(ctx, "rev-parse", "--verify", "--quiet", revision)
	if err == nil && !strings.HasPrefix(object, "^") {
		if commit, err := git.ask(ctx, "rev-parse", "--verify", "--quiet", object+"^{commit}"); err == nil {
			return commit, nil
		}
	}
	return "", fmt.Errorf("%q is no run number, and git knows no such commit. See `tailwise log` and `git log`.", revision)
}

// CheckOut copies a whole commit below folder, since a study may read files
// outside its own folder, and returns where the study at path is in the copy.
func CheckOut(ctx context.Context, path, commit, folder string) (string, error) {
	git, tree := client{dir: filepath.Dir(path), options: plain}, filepath.Join(folder, "tree")
	places, err := git.ask(ctx, "rev-parse", "--show-toplevel", "--show-prefix")
	if err != nil {
		return "", err
	}
	top, prefix, _ := strings.Cut(places, "\n")
	git.dir, git.env = top, []string{"GIT_INDEX_FILE=" + filepath.Join(folder, "index")}
	if _, err := git.ask(ctx, "read-tree", commit); err != nil {
		return "", err
	}
	_, err = git.ask(ctx, "checkout-index", "--all", "--prefix="+tree+"/")
	return filepath.Join(tree, prefix, filepath.Base(path)), err
}
