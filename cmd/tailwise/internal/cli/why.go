package cli

import (
	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/store"
)

func (a *app) whyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "why [STUDY.hcl] ADDRESS",
		Short: "Trace a result back to inputs, files and model runs",
		Long: `Trace a result back to inputs, files and model runs, with each stage's settings
and what made it last recompute. Without --run, it is the result of the study
as it is now if a run has that, and otherwise the latest one.`,
		Example: `  tailwise why indices.tail.top
  tailwise why beam.hcl fit.global --run 7 --json`,
		Args: cobra.MaximumNArgs(2),
	}
	flags := addStudyFlags(cmd)
	a.addJSONFlag(cmd)
	run := cmd.Flags().Int("run", 0, "trace the result of run `N`")
	replicate := cmd.Flags().Int("replicate", 0, "trace replicate `N`, counted from 0")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		args, address := splitAddress(args)
		if address == "" {
			return wrongCall("Give the address of a stage, as in `tailwise why indices.global`.")
		}
		if *replicate < 0 {
			return wrongCall("There is no replicate %d: they count from 0.", *replicate)
		}
		if _, err := flags.options(); err != nil {
			return err
		}
		return flags.withHistory(args, func(db *store.Store, path string) error {
			if cmd.Flags().Changed("run") {
				past, err := recallRun(db, args, *run)
				if err != nil {
					return err
				} else if past.Record.Start.Study != db.StudyName(path) {
					path = ""
				}
			} else if path == "" {
				return needStudy(args)
			}
			return a.why(flags, db, path, *run, address, *replicate)
		})
	}
	return cmd
}

func (a *app) why(flags *studyFlags, db *store.Store, path string, run int, address string, replicate int) error {
	_, broken := db.Runs()
	if err := a.warnOfChain(broken); err != nil {
		return err
	}
	// A study that no longer loads is not compared, and the output says so.
	now, wrong := flags.load([]string{path})
	if wrong != nil && len(flags.vars) > 0 {
		return wrong
	}
	lineage, err := engine.Why(flags.cmd.Context(), db, path, now, run, address, replicate)
	if err != nil {
		return err
	}
	if !a.json {
		a.stdout.Lineage(lineage)
		return nil
	}
	return a.printJSON(struct {
		Format int `json:"format"`
		*engine.Lineage
	}{jsonFormat, lineage})
}
