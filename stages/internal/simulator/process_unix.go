//go:build unix

package simulator

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A child is a started process, and the leader of the group pid.
type child struct {
	*os.Process
	pid int
}

func start(c Command, files []*os.File) (child, error) {
	env := c.environment()
	path, args := c.Args[0], c.Args
	if !strings.Contains(path, "/") {
		if path = lookPath(path, cmp.Or(searchPath(env), "/usr/bin:/bin"), c.Dir); path == "" {
			return child{}, exec.ErrNotFound
		}
	}
	for try := 1; ; try++ {
		process, err := os.StartProcess(path, args, &os.ProcAttr{Dir: c.Dir, Env: env, Files: files, Sys: ownSession()})
		switch {
		case err == nil:
			return child{process, process.Pid}, nil
		case errors.Is(err, syscall.ETXTBSY) && try < 10:
			time.Sleep(time.Millisecond << try)
		case errors.Is(err, syscall.ENOEXEC) && path != "/bin/sh":
			// Like execvp, run a script with no #! line in the shell.
			path, args = "/bin/sh", slices.Concat([]string{"sh", path}, args[1:])
		default:
			return child{}, err
		}
	}
}

// notStarted returns an error if the machine lacks resources, and otherwise a failed run.
func notStarted(name string, err error) (exit, error) {
	note := fmt.Sprintf("cannot start %s: %v", filepath.Base(name), cause(err))
	switch {
	case errors.Is(err, syscall.ENOENT):
		note += " (the program, or the interpreter on its #! line)"
	case errors.Is(err, syscall.EAGAIN), errors.Is(err, syscall.ENOMEM), errors.Is(err, syscall.EMFILE), errors.Is(err, syscall.ENFILE):
		return exit{}, errors.New(note)
	}
	return exit{ending: NotStarted, note: note}, nil
}

func exitOf(state *os.ProcessState) exit {
	if status := state.Sys().(syscall.WaitStatus); status.Signaled() {
		return exit{ending: Signalled, note: fmt.Sprintf("ended by a signal (%v)", status.Signal())}
	}
	return exit{ending: Exited, code: state.ExitCode()}
}

func (c child) groupAlive() bool { return syscall.Kill(-c.pid, 0) == nil }

// endGroup sends TERM, and KILL to whatever is left after the grace.
func (c child) endGroup(grace time.Duration) {
	_ = syscall.Kill(-c.pid, syscall.SIGTERM)
	for limit := time.Now().Add(grace); time.Now().Before(limit); time.Sleep(5 * time.Millisecond) {
		if !c.groupAlive() {
			return
		}
	}
	_ = syscall.Kill(-c.pid, syscall.SIGKILL)
}

// release has nothing to free, since a process group is no handle.
func (child) release() {}
