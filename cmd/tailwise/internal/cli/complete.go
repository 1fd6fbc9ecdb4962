package cli

import (
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/starter"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/terminal"
	"github.com/tailwise-uq/tailwise/hclspec"
)

// addCompletions tells the shell what the arguments and flags of each command can be.
func addCompletions(root *cobra.Command) {
	values := map[string]cobra.CompletionFunc{
		"example": func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
			return startingWith(typed, starter.ExampleNames()), cobra.ShellCompDirectiveNoFileComp
		},
		"target":   completeAddress,
		"var":      completeVariable,
		"executor": oneOf("local", "slurm"),
		"format":   oneOf("mermaid", "dot"),
		"rerun":    oneOf("all"),
		"decimal":  oneOf(".", ","),
		"store":    cobra.FixedCompletions([]string{"db"}, cobra.ShellCompDirectiveFilterFileExt),
		"figures":  cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
	}
	for _, name := range strings.Fields("seed replicates replicate run jobs keep keep-within tolerance license sheet delimiter encoding header-row last-row") {
		values[name] = cobra.NoFileCompletions
	}
	for _, cmd := range root.Commands() {
		cmd.ValidArgsFunction = completeArgument
		for name, complete := range values {
			if cmd.Flags().Lookup(name) != nil {
				_ = cmd.RegisterFlagCompletionFunc(name, complete) // It fails only for a missing flag, or a second time.
			}
		}
	}
}

// completeArgument goes by the arguments that the command's usage line names.
func completeArgument(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	takes := func(word string) bool { return strings.Contains(cmd.Use, word) }
	if takes("ADDRESS") && len(args) == len(studyAmong(args)) {
		if addresses, directive := completeAddress(cmd, args, typed); len(addresses) > 0 {
			return addresses, directive
		}
	}
	switch {
	case takes("FILE.zip"):
		return []string{"hcl", "zip"}, cobra.ShellCompDirectiveFilterFileExt
	case takes("STUDY.hcl") && len(args) == 0, takes("FOLDER..."):
		return []string{"hcl"}, cobra.ShellCompDirectiveFilterFileExt
	}
	return nil, cobra.ShellCompDirectiveNoFileComp
}

func completeAddress(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	var addresses []string
	if study := studyBeingTyped(cmd, args); study != nil {
		for _, stage := range study.Stages {
			addresses = append(addresses, hclspec.Addresses(stage.Address(), study.Shorthand(stage), stage.Auxiliary())...)
		}
	}
	return startingWith(typed, addresses), cobra.ShellCompDirectiveNoFileComp
}

func completeVariable(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	var names []string
	if study := studyBeingTyped(cmd, args); study != nil {
		for name := range maps.Keys(study.Variables) {
			names = append(names, name+"=")
		}
	}
	return startingWith(typed, names), cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}

// studyAmong returns the leading argument if it names a study or its folder.
func studyAmong(args []string) []string {
	if len(args) > 0 && exists(args[0]) {
		return args[:1]
	}
	return nil
}

// studyBeingTyped loads the study under the variables given so far, or returns
// nil. It opens no store.
func studyBeingTyped(cmd *cobra.Command, args []string) *hclspec.Study {
	flags := &studyFlags{cmd: cmd}
	flags.vars, _ = cmd.Flags().GetStringArray("var")
	options, _ := flags.options() // A half-typed flag only narrows what is offered.
	path, err := studyNamed(studyAmong(args))
	if err != nil {
		return nil
	}
	study, _ := hclspec.Load(path, options) // A wrong study offers nothing.
	return study
}

func oneOf(words ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
}

// startingWith returns the distinct words that go on from typed. It leaves out
// those that a shell script would take for more than a word.
func startingWith(typed string, words []string) []string {
	words = slices.DeleteFunc(words, func(word string) bool {
		return !strings.HasPrefix(word, typed) || strings.ContainsFunc(word, terminal.IsControl) || strings.ContainsAny(word, "$`\\\"'<>|&;() ")
	})
	slices.Sort(words)
	return slices.Compact(words)
}
