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
	root.AddCommand(workerCommand(), manualCommand())
	addGroup(root, "Write a study:", a.initCommand(), a.validateCommand(), a.fmtCommand(), a.graphCommand())
	addGroup(root, "Run it and read the results:", a.planCommand(), a.runCommand(), a.keepCommand(), a.acceptCommand(), a.showCommand(), a.predictCommand(), a.reportCommand(), a.pointCommand())
	addGroup(root, "Account for the results:", a.logCommand(), a.whyCommand(), a.diffCommand(), a.lockCommand(), a.verifyCommand())
	addGroup(root, "Share and keep the store:", a.exportCommand(), a.importCommand(), a.checkCommand(), a.gcCommand())
	addGroup(root, aboutGroup, a.versionCommand())
	addCompletions(root)
	addHelp(root)
	return root
}

const aboutGroup = "About tailwise:"

// addGroup adds commands, which the help lists under title.
func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, cmd := range commands {
		cmd.GroupID = title
		root.AddCommand(cmd)
	}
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

// addHelp adds cobra's own commands, and gives them examples.
func addHelp(root *cobra.Command) {
	root.SetHelpCommandGroupID(aboutGroup)
	root.SetCompletionCommandGroupID(aboutGroup)
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Short, cmd.Example = "Explain a command, with examples", "  tailwise help run"
			cmd.Args = func(_ *cobra.Command, args []string) error {
				_, _, err := root.Find(args)
				return err
			}
		case "completion":
			// Without this an unknown shell gets the help and exit code 0.
			cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
			cmd.Short = "Print a script that completes commands in a shell"
			cmd.Long = `Print a script that completes commands, flags and their values, study files,
addresses and examples. The help of each shell says how to load it for good.`
			cmd.Example = `  source <(tailwise completion bash)
  tailwise completion zsh > "${fpath[1]}/_tailwise"
  tailwise completion fish > ~/.config/fish/completions/tailwise.fish`
		}
	}
}
