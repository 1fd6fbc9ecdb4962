package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

func (a *app) runCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run [STUDY.hcl]",
		Short: "Compute what is missing and print the results",
		Long: `Compute the stages that are not in the store, and print the study's results.

A stage that fails stops only the stages that need it. Ctrl-C keeps what is
finished, and the next run goes on from there.`,
		Example: `  tailwise run beam.hcl
  tailwise run --var tail=0.01 --replicates 5
  tailwise run --target indices.global --json
  tailwise run --strict
  tailwise run --executor slurm --detach`,
		Args: cobra.MaximumNArgs(1),
	}
	flags, schedule := addStudyFlags(cmd), addScheduleFlags(cmd)
	a.addJSONFlag(cmd)
	strict := cmd.Flags().Bool("strict", false, "exit 1 if any stage has a warning, even a cached one")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		study, options, err := schedule.load(flags, args)
		if err != nil {
			return err
		}
		options.PointCommand = flags.pointCommand(study)
		options.Notice = a.stderr.Paragraph
		options.Stranded = func(runs []engine.Stranding) { a.stderr.Stranded(runs, flags.arguments(study), true) }
		return flags.withStore(study, store.Open, func(db *store.Store) error {
			if err := flags.memo.save(db); err != nil {
				return failure(err)
			}
			return a.run(cmd.Context(), study, db, options, *strict)
		})
	}
	return cmd
}

func (a *app) run(ctx context.Context, study *hclspec.Study, db *store.Store, options engine.Options, strict bool) error {
	a.warnOfFormats(study)
	progress := a.stderr.Progress(ctx, study)
	options.Observe = progress.Observe
	report, err := engine.Run(ctx, study, db, options)
	progress.Close()
	if err != nil {
		return failure(err)
	}
	progress.Computed(report.Stages)
	if !a.json {
		a.stdout.Results(study, report.Results)
	} else if err := a.printJSON(report); err != nil {
		return err
	}
	// Last, so that they are on the screen when the results have scrolled by.
	printNotes(a.stderr, study)
	if err := a.warnOfChain(db.CheckLinks()); err != nil {
		return failure(err)
	}
	a.stderr.Warnings(study, report.Stages)
	a.stderr.Failures(study, report.Stages)
	a.stderr.Tally(report)

	switch {
	case report.Interrupted:
		return &exitError{code: exitInterrupted}
	case report.Failed():
		return &exitError{code: exitFailed}
	case strict && report.Warned():
		return failure(errors.New("The study has warnings, and --strict allows none. Each says above what to change."))
	}
	return nil
}
