package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/tailwise-uq/tailwise/hclspec"
)

const (
	exitDone        = 0
	exitFailed      = 1
	exitWrongCall   = 2
	exitInterrupted = 130
)

// exitError ends a command with a code. A nil cause has been reported already.
type exitError struct {
	code  int
	cause error
}

func (e *exitError) Error() string {
	if e.cause == nil {
		return fmt.Sprintf("exit code %d", e.code)
	}
	return e.cause.Error()
}

func (e *exitError) Unwrap() error { return e.cause }

func failure(cause error) error { return &exitError{exitFailed, cause} }

func wrongCall(format string, args ...any) error {
	return &exitError{exitWrongCall, fmt.Errorf(format, args...)}
}

// exit reports how a command ended and returns its exit code.
func (a *app) exit(ctx context.Context, err error) int {
	var ended *exitError
	if !errors.As(err, &ended) {
		return exitDone
	}
	var wrong *hclspec.Error
	switch {
	case ended.cause == nil:
	case errors.As(err, &wrong):
		a.reportWrongStudy(wrong)
	case ctx.Err() != nil:
		a.stderr.Paragraph("Interrupted.")
		return exitInterrupted
	default:
		a.stderr.Error(ended.cause)
	}
	return ended.code
}

func (a *app) reportWrongStudy(wrong *hclspec.Error) {
	for _, d := range wrong.Diagnostics {
		a.stderr.Diagnostic(d)
	}
	if a.json {
		err := a.printJSON(validation{Format: jsonFormat, Errors: wrong.Diagnostics})
		if err != nil {
			a.stderr.Error(err)
		}
	}
}

// interruptible returns a context that the first SIGINT, SIGTERM or SIGHUP cancels.
// A second signal ends the process at once, which the store survives as it
// survives a crash.
func interruptible(parent context.Context) (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancel(parent)
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	// Programs have process groups of their own, which a closed terminal does not reach.
	if !signal.Ignored(syscall.SIGHUP) {
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		if _, ok := <-signals; !ok {
			return
		}
		cancel()
		if _, ok := <-signals; ok {
			os.Exit(exitInterrupted)
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		close(signals)
		cancel()
	}
}
