package simulator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

const (
	// stopGrace is the time between TERM and KILL for a run that is stopped.
	stopGrace = 2 * time.Second
	// leftoverGrace is the time that children get to finish writing after the
	// program has exited, and then again between TERM and KILL.
	leftoverGrace = 200 * time.Millisecond
)

// An exit is how a process ended.
type exit struct {
	ending   Ending
	code     int
	note     string
	duration time.Duration
}

// execute runs a command in a process group of its own, and leaves none of that
// group alive. It returns ctx's error if that stopped the process.
func execute(ctx context.Context, c Command, timeout time.Duration, stdout, stderr io.Writer) (exit, error) {
	// On Linux a child's life is tied to the thread that started it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	stdin, err := c.openStdin()
	if err != nil {
		return exit{}, err
	}
	defer func() { _ = stdin.Close() }()
	out, err := openPipe(stdout)
	if err != nil {
		return exit{}, err
	}
	defer out.close()
	errs, err := openPipe(stderr)
	if err != nil {
		return exit{}, err
	}
	defer errs.close()

	began := time.Now()
	process, err := start(c, []*os.File{stdin, out.writeEnd, errs.writeEnd})
	_, _ = out.writeEnd.Close(), errs.writeEnd.Close()
	if err != nil {
		return notStarted(c.Args[0], err)
	}
	end, err := await(ctx, process, timeout)
	end.duration = time.Since(began)
	if group := process.pid; syscall.Kill(-group, 0) == nil {
		limit := time.Now().Add(leftoverGrace)
		out.waitUntil(limit)
		errs.waitUntil(limit)
		endGroup(group, leftoverGrace)
	}
	return end, err
}

func (c Command) openStdin() (*os.File, error) {
	switch {
	case c.input != nil:
		return c.input, nil
	case c.Stdin == "":
		return os.Open(os.DevNull)
	}
	return os.Open(filepath.Join(c.Dir, c.Stdin))
}

// A child is a started process, and the leader of the group pid.
type child struct {
	*os.Process
	pid int
}

func start(c Command, files []*os.File) (child, error) {
	added := slices.Concat([]string{"PWD=" + c.Dir}, c.Env)
	env := (&exec.Cmd{Env: append(os.Environ(), added...)}).Environ() // the last of each name
	path, args := c.Args[0], c.Args
	if !strings.Contains(path, "/") {
		search := ""
		if i := slices.IndexFunc(env, func(entry string) bool { return strings.HasPrefix(entry, "PATH=") }); i >= 0 {
			search = env[i][len("PATH="):]
		}
		if path = lookPath(path, cmp.Or(search, "/usr/bin:/bin"), c.Dir); path == "" {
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

func await(ctx context.Context, process child, timeout time.Duration) (exit, error) {
	limited := ctx
	if timeout > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, timeout)
		defer cancel()
	}
	stopped := make(chan struct{})
	cancelStop := context.AfterFunc(limited, func() {
		endGroup(process.pid, stopGrace)
		close(stopped)
	})
	state, err := process.Wait()
	if !cancelStop() {
		// Even exit code 0 is no result now: on TERM a program may write partial output.
		<-stopped
		return exit{ending: TimedOut, note: fmt.Sprintf("timed out after %v", timeout)}, ctx.Err()
	}
	if err != nil {
		return exit{}, err
	}
	if status := state.Sys().(syscall.WaitStatus); status.Signaled() {
		return exit{ending: Signalled, note: fmt.Sprintf("ended by a signal (%v)", status.Signal())}, nil
	}
	return exit{ending: Exited, code: state.ExitCode()}, nil
}

// endGroup sends TERM, and KILL to whatever is left after the grace.
func endGroup(group int, grace time.Duration) {
	_ = syscall.Kill(-group, syscall.SIGTERM)
	for limit := time.Now().Add(grace); time.Now().Before(limit); time.Sleep(5 * time.Millisecond) {
		if syscall.Kill(-group, 0) != nil {
			return
		}
	}
	_ = syscall.Kill(-group, syscall.SIGKILL)
}
