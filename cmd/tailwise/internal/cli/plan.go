package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/store"
)

func (a *app) planCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plan [STUDY.hcl]",
		Short: "Say what a run would compute, why, and at what cost",
		Long: `Say which stages a run would compute, why, and how many model runs it would
cost, with the time that a program's runs should take. No program is run, and
nothing is written.

A stale stage will be computed. A waiting stage will be computed only if a
stage that it reads gives a new result.`,
		Example: `  tailwise plan beam.hcl
  tailwise plan --var tail=0.01 --json
  tailwise plan --check`,
		Args: cobra.MaximumNArgs(1),
	}
	flags, schedule := addStudyFlags(cmd), addScheduleFlags(cmd)
	a.addJSONFlag(cmd)
	check := cmd.Flags().Bool("check", false, "exit 1 unless every stage is cached")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		study, options, err := schedule.load(flags, args)
		if err != nil {
			return err
		}
		return flags.withStore(study, store.OpenReadOnly, func(db *store.Store) error {
			forecast, err := engine.Plan(cmd.Context(), study, db, options)
			if err != nil {
				return failure(err)
			}
			if !a.json {
				a.stdout.Forecast(study, forecast)
				a.stdout.Stranded(forecast.Stranded, flags.arguments(study), false)
				a.stderr.Warnings(study, forecast.Stages)
			} else if err := a.printJSON(forecast); err != nil {
				return err
			}
			if *check && slices.ContainsFunc(forecast.Stages, func(o engine.Outcome) bool { return o.Status != engine.Cached }) {
				a.stderr.Paragraph("The results are out of date. Use `tailwise run`.")
				return &exitError{code: exitFailed}
			}
			return nil
		})
	}
	return cmd
}
