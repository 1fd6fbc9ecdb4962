// Package git asks git for the state of a study's repository, and for old revisions.
// It changes nothing in the repository.
package git

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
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
		if remedy := trustCommand.Find(exit.Stderr); remedy != nil {
			err = refusal(bytes.TrimSpace(remedy))
		}
	}
	return strings.TrimSuffix(string(out), "\n"), err
}

// trustCommand is the part of git's refusal that is the same in every language.
var trustCommand = regexp.MustCompile(`git config --global --add safe\.directory .*`)

// A refusal is git's, to read another user's repository. It holds the command that lifts it.
type refusal string

func (r refusal) Error() string {
	return "Git refuses the repository, since another user owns it and safe.directory does not list it. If you trust that user, run `" + string(r) + "`."
}

// OnlyRefusal returns err if it is git's refusal of another user's repository, and else nil.
func OnlyRefusal(err error) error {
	if errors.As(err, new(refusal)) {
		return err
	}
	return nil
}

// stateTimeout keeps a huge repository or a hung file system from holding up a run.
const stateTimeout = 10 * time.Second

// State describes the repository that holds a study. It returns nil if there
// is none, or if git gives no answer. Only git's refusal is an error.
func State(ctx context.Context, studyPath string) (*store.Git, error) {
	path, err := filepath.Abs(studyPath)
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	dir := filepath.Dir(path)
	if err != nil || !underGit(dir) {
		return nil, OnlyRefusal(err)
	}
	ctx, cancel := context.WithTimeout(ctx, stateTimeout)
	defer cancel()
	git := client{dir: dir, options: []string{"--no-optional-locks", "--literal-pathspecs"}, waitDelay: time.Second}
	// Listing untracked files is git's slow part, and only the study's own matters.
	status, err := git.ask(ctx, "status", "--porcelain=v2", "--branch", "--no-ahead-behind", "--untracked-files=no",
		"--ignore-submodules=untracked") // a setting could hide changed data in one
	tracked, unlisted := git.ask(ctx, "ls-files", "--", filepath.Base(path))
	if err != nil || unlisted != nil {
		return nil, OnlyRefusal(err)
	}
	state := &store.Git{Dirty: tracked == ""}
	for line := range strings.Lines(status) {
		if commit, ok := strings.CutPrefix(strings.TrimSpace(line), "# branch.oid "); ok && commit != "(initial)" {
			state.Commit = commit
		}
		state.Dirty = state.Dirty || !strings.HasPrefix(line, "#")
	}
	return state, nil
}

// underGit spares a study outside any repository the cost of starting git.
func underGit(dir string) bool {
	if exists(filepath.Join(dir, ".git")) || os.Getenv("GIT_DIR") != "" {
		return true
	}
	parent := filepath.Dir(dir)
	return parent != dir && underGit(parent)
}
