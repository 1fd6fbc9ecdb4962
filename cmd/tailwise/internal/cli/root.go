// Package cli defines the commands of tailwise, one to a file: their flags,
// their JSON and their exit codes. Package terminal lays out their text.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/terminal"
)

// app is what every command shares.
type app struct {
	// raw is standard output for JSON and CSV, which are not laid out.
	raw            *checkedWriter
	stdout, stderr *terminal.Screen
	json           bool
}

// commands is the list to which each command's file adds itself, in an init function.
var commands []func(*app) *cobra.Command

// Main runs the command that args name and returns its exit code.
func Main(args []string, stdout, stderr io.Writer) (code int) {
	defer func() {
		// Go's own exit code for a panic is 2, which would blame the user's call.
		if r := recover(); r != nil {
			fmt.Fprintf(stderr, "Error: This is a fault in tailwise; please report it.\n%v\n%s", r, debug.Stack())
			code = exitFailed
		}
	}()
	raw := &checkedWriter{w: stdout}
	a := &app{
		raw:    raw,
		stdout: terminal.NewScreen(raw, terminal.Detect(stdout)),
		stderr: terminal.NewScreen(stderr, terminal.Detect(stderr)),
	}
	ctx, stop := interruptible(context.Background())
	defer stop()

	root := a.rootCommand()
	root.SetArgs(commandFirst(root, args))
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !errors.As(err, new(*exitError)) {
		// Only cobra's own complaints about the call come without a code.
		err = wrongCall("%w\nSee `%s --help`.", err, cmd.CommandPath())
	}
	if err == nil && raw.err != nil {
		err = failure(fmt.Errorf("Cannot write the results: %w", raw.err))
	}
	return a.exit(ctx, err)
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "tailwise",
		Short: "Find the inputs that drive a model, and those that drive its extremes",
		Long: `tailwise finds the inputs that drive a model, and those that drive its extremes.
A study file declares the stages; only those that changed are computed again.

Exit codes: 0 done, 1 a stage or a check failed, 2 a wrong study file or call,
130 interrupted.`,
		Example: `  tailwise init --example flow
  tailwise run flow.hcl
  tailwise show flow.hcl indices.flow.top
  tailwise report flow.hcl`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	// Before the completion command is made, which takes its writer then.
	root.SetOut(a.raw)
	a.addVersionFlag(root)
	root.AddCommand(workerCommand())
	for _, command := range commands {
		root.AddCommand(command(a))
	}
	addCompletions(root)
	arrangeHelp(root)
	return root
}

// commandFirst lets flags stand before the command. Cobra would take the command's
// name for the value of a flag such as --json.
func commandFirst(root *cobra.Command, args []string) []string {
	if len(args) == 0 || !strings.HasPrefix(args[0], "-") {
		return args
	}
	for i := 1; i < len(args); i++ {
		for _, cmd := range root.Commands() {
			before := cmd.Flags().Lookup(strings.TrimPrefix(args[i-1], "--"))
			isValue := strings.HasPrefix(args[i-1], "--") && before != nil && before.NoOptDefVal == ""
			if cmd.Name() == args[i] && !isValue {
				return slices.Concat(args[i:i+1], args[:i], args[i+1:])
			}
		}
	}
	return args
}

// checkedWriter remembers the first failed write, so that results cut short by
// a full disk do not end in exit code 0.
type checkedWriter struct {
	w   io.Writer
	err error
}

func (c *checkedWriter) Write(p []byte) (n int, err error) {
	if c.err == nil {
		n, c.err = c.w.Write(p)
	}
	return n, c.err
}
