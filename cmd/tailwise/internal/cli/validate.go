package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/terminal"
	"github.com/tailwise-uq/tailwise/hclspec"
)

// validation is the JSON of validate, and of any command given a wrong study.
type validation struct {
	Format int                  `json:"format"`
	Valid  bool                 `json:"valid"`
	Errors []hclspec.Diagnostic `json:"errors"`
	Inputs []string             `json:"inputs,omitempty"`
	Stages []string             `json:"stages,omitempty"`
	// Notes tell, by address, how each table read its file.
	Notes map[string][]string `json:"notes,omitempty"`
	// Warnings are those that need no run.
	Warnings []string `json:"warnings,omitempty"`
}

func (a *app) validateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "validate [STUDY.hcl]",
		Short: "Check a study without running it",
		Long: `Check a study without running it, and report all its errors at once.
The store is neither read nor written.`,
		Example: `  tailwise validate beam.hcl
  tailwise validate --var degree=6 --json`,
		Args: cobra.MaximumNArgs(1),
	}
	flags := addStudyFlags(cmd)
	a.addJSONFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		study, err := flags.load(args)
		if err != nil {
			return err
		}
		if !a.json {
			a.stdout.Valid(study)
			printNotes(a.stdout, study)
			a.warnOfFormats(study)
			return nil
		}
		valid := validation{Format: jsonFormat, Valid: true, Errors: []hclspec.Diagnostic{}, Inputs: inputNames(study)}
		valid.Warnings, _ = formatWarnings(study)
		valid.Notes = map[string][]string{}
		for _, stage := range study.Stages {
			if notes := stage.Notes(); notes != nil {
				valid.Notes[stage.Address()] = notes
			}
			valid.Stages = append(valid.Stages, stage.Address())
		}
		return a.printJSON(valid)
	}
	return cmd
}

func printNotes(screen *terminal.Screen, study *hclspec.Study) {
	for _, stage := range study.Stages {
		if notes := stage.Notes(); notes != nil {
			screen.Paragraph(stage.Address() + ": " + strings.Join(notes, " "))
		}
	}
}
