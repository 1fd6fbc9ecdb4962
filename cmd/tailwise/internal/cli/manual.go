package cli

import (
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
)

// manualCommand is for packagers, so the help does not list it.
func manualCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "manual",
		Short:  "Print the manual page, in roff",
		Hidden: true,
		Args:   cobra.NoArgs,
		Run:    func(cmd *cobra.Command, _ []string) { writeManual(cmd.OutOrStdout(), cmd.Root()) },
	}
}

// writeManual writes the help of all commands as one page. Cobra's own generator
// would write a page for each, and read their text as Markdown.
func writeManual(w io.Writer, root *cobra.Command) {
	fmt.Fprintf(w, ".TH TAILWISE 1 \"\" \"tailwise %s\"\n.nr HY 0\n.nh\n.ad l\n", roff(version()))
	fmt.Fprintf(w, ".SH NAME\ntailwise \\- %s\n", roff(root.Short))
	fmt.Fprint(w, ".SH SYNOPSIS\n.B tailwise\n.I command\n.RI [ arguments ]\n.RI [ flags ]\n.SH DESCRIPTION\n")
	writeHelp(w, root)
	for _, group := range root.Groups() {
		fmt.Fprintf(w, ".SH %s\n", roff(strings.ToUpper(strings.TrimSuffix(group.Title, ":"))))
		for _, cmd := range root.Commands() {
			if cmd.GroupID == group.ID && !cmd.Hidden {
				fmt.Fprintf(w, ".SS tailwise %s\n", roff(cmd.Use))
				writeHelp(w, cmd)
			}
		}
	}
	fmt.Fprint(w, ".SH SEE ALSO\nThe study language and the methods are in\n.IR /usr/share/doc/tailwise/docs .\n")
}

func writeHelp(w io.Writer, cmd *cobra.Command) {
	description := cmd.Long
	if description == "" {
		description = cmd.Short + "."
	}
	for paragraph := range strings.SplitSeq(description, "\n\n") {
		if strings.Contains(paragraph, "  ") {
			writeVerbatim(w, paragraph)
		} else {
			fmt.Fprintf(w, ".PP\n%s\n", roff(paragraph))
		}
	}
	for _, flag := range flagUsage.FindAllStringSubmatch(cmd.LocalFlags().FlagUsages(), -1) {
		fmt.Fprintf(w, ".TP\n.B %s\n%s\n", roff(flag[1]), roff(strings.Join(strings.Fields(flag[2]), " ")))
	}
	writeVerbatim(w, cmd.Example)
}

// flagUsage splits a flag's help into its name and its text, whose further lines are indented more than any name.
var flagUsage = regexp.MustCompile(`(?m)^ {2,6}(-.*?) {2,}(.*(?:\n {7,}.*)*)`)

func writeVerbatim(w io.Writer, text string) { fmt.Fprintf(w, ".PP\n.EX\n%s\n.EE\n", roff(text)) }

// roff keeps text from being taken for requests, and commands fit to be pasted into a shell.
var roff = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, `"`, `\(dq`, "`", `\(ga`, "~", `\(ti`, "^", `\(ha`, ".", `\&.`).Replace
