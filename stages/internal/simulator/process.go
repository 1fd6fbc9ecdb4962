package simulator

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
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

// execute runs a command in a process group of its own, which on Windows is a job object, and
// leaves none of that group alive. It returns ctx's error if that stopped the process.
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
	defer process.release()
	if process.groupAlive() {
		limit := time.Now().Add(leftoverGrace)
		out.waitUntil(limit)
		errs.waitUntil(limit)
		process.endGroup(leftoverGrace)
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

// environment is this process's with the command's additions, and the last value of each name.
func (c Command) environment() []string {
	return (&exec.Cmd{Env: slices.Concat(os.Environ(), []string{"PWD=" + c.Dir}, c.Env)}).Environ()
}

// searchPath returns the value of PATH in an environment.
func searchPath(env []string) string {
	for _, entry := range env {
		if name, value, _ := strings.Cut(entry, "="); foldCase(name) == "PATH" {
			return value
		}
	}
	return ""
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
		process.endGroup(stopGrace)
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
	return exitOf(state), nil
}
