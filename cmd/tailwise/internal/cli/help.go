package cli

import (
	"slices"

	"github.com/spf13/cobra"
)

// purposes groups the commands in the help.
var purposes = []struct {
	title    string
	commands []string
}{
	{"Write a study:", []string{"init", "validate", "fmt", "graph"}},
	{"Run it and read the results:", []string{"plan", "run", "show", "report", "point"}},
	{"Account for the results:", []string{"log", "why", "diff", "lock", "verify"}},
	{"Share and keep the store:", []string{"export", "import", "check", "gc"}},
	{"About tailwise:", []string{"version", "completion", "help"}},
}

// arrangeHelp groups the commands, and gives examples to those that cobra adds.
func arrangeHelp(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, purpose := range purposes {
		root.AddGroup(&cobra.Group{ID: purpose.title, Title: purpose.title})
		for _, cmd := range root.Commands() {
			if slices.Contains(purpose.commands, cmd.Name()) {
				cmd.GroupID = purpose.title
			}
		}
	}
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
