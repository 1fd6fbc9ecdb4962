package cli

import (
	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/store"
)

func init() { commands = append(commands, (*app).planCommand) }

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
  tailwise plan --var tail=0.01 --json`,
		Args: cobra.MaximumNArgs(1),
	}
	flags, schedule := addStudyFlags(cmd), addScheduleFlags(cmd)
	a.addJSONFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		study, err := flags.load(args)
		if err != nil {
			return err
		}
		options, err := schedule.options(study)
		if err != nil {
			return err
		}
		return flags.withStore(study, store.OpenReadOnly, func(db *store.Store) error {
			forecast, err := engine.Plan(cmd.Context(), study, db, options)
			if err != nil {
				return failure(err)
			}
			if a.json {
				return a.printJSON(forecast)
			}
			a.stdout.Forecast(study, forecast)
			a.stderr.Warnings(study, forecast.Stages)
			return nil
		})
	}
	return cmd
}
