package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/terminal"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
)

// validation is the JSON of validate, and of any command given a wrong study.
type validation struct {
	Format int                  `json:"format"`
	Valid  bool                 `json:"valid"`
	Errors []hclspec.Diagnostic `json:"errors"`
	Inputs []string             `json:"inputs,omitempty"`
	Stages []string             `json:"stages,omitempty"`
	// Distributions are by input.
	Distributions map[string]distribution `json:"distributions,omitempty"`
	// Notes tell, by address, how each table read its file.
	Notes map[string][]string `json:"notes,omitempty"`
	// Warnings are those that need no run.
	Warnings []string `json:"warnings,omitempty"`
}

// distribution has no numbers for an input of labels.
type distribution struct {
	Distribution string             `json:"distribution"`
	Mean         *float64           `json:"mean,omitempty"`
	SD           *float64           `json:"sd,omitempty"`
	Quantiles    map[string]float64 `json:"quantiles,omitempty"`
}

func distributions(inputs []stages.Input) map[string]distribution {
	all := map[string]distribution{}
	for _, input := range inputs {
		if input.Distribution.Family == "" {
			continue // It is as in a table's data.
		}
		d := distribution{Distribution: input.Distribution.String()}
		if s, ok := stages.SummarizeDistribution(input.Distribution); ok {
			d.Mean, d.SD, d.Quantiles = &s.Mean, &s.SD, map[string]float64{"0.01": s.Low, "0.99": s.High}
		}
		all[input.Name] = d
	}
	return all
}

func (a *app) validateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "validate [STUDY.hcl]",
		Short: "Check a study without running it",
		Long: `Check a study without running it, and report all its errors at once.
For a valid one, print each input's mean, sd and 1% and 99% points,
as declared: before any constraint cuts them.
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
			a.stdout.Inputs(study)
			printNotes(a.stdout, study)
			a.warnOfFormats(study)
			return nil
		}
		valid := validation{Format: jsonFormat, Valid: true, Errors: []hclspec.Diagnostic{}, Inputs: inputNames(study)}
		valid.Distributions = distributions(study.Inputs)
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
