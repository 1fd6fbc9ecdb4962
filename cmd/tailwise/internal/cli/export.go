package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/store"
)

// exporting is one call of export.
type exporting struct {
	*app
	study, output, license string
	number                 int
}

func (a *app) exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export [STUDY.hcl]",
		Short: "Pack a run into a zip, to hand over or archive",
		Long: `Pack a run as a Workflow Run RO-Crate: the study and its files as they were
then, its stored results and model runs, and the results as CSV and JSON.
With it, ` + "`tailwise import`" + ` lets a colleague's run compute nothing.`,
		Example: `  tailwise export
  tailwise export beam.hcl --run 7 -o beam.zip --license CC-BY-4.0`,
		Args: cobra.MaximumNArgs(1),
	}
	e := &exporting{app: a}
	a.addJSONFlag(cmd)
	flags := cmd.Flags()
	flags.IntVar(&e.number, "run", 0, "export run `N` (default: the study's last)")
	flags.StringVarP(&e.output, "output", "o", "", "write `FILE.zip` (default: STUDY-run-N.crate.zip)")
	flags.StringVar(&e.license, "license", "", "state the `TERMS`: an SPDX name, a URL or text")
	chosen := addStoreFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if flags.Changed("run") && e.number < 1 {
			return wrongCall("Runs count from 1. See `tailwise log`.")
		}
		if e.output != "" && !isZip(e.output) {
			return wrongCall("-o takes a name that ends in .zip, not %q.", e.output)
		}
		if e.study, err = studyNamed(args); err != nil {
			return err
		}
		return useStore(chosen.storeOf(e.study), store.OpenReadOnly, func(db *store.Store) error { return e.export(cmd.Context(), db) })
	}
	return cmd
}

func (e *exporting) export(ctx context.Context, db *store.Store) error {
	run, err := e.chosenRun(db)
	if err != nil {
		return err
	}
	file := cmp.Or(e.output, fmt.Sprintf("%s-run-%d.crate.zip", strings.TrimSuffix(path.Base(run.Start.Study), ".hcl"), run.Number))
	var done engine.Exported
	var storeErr error
	// A study's files pass over names that end in .crate.zip, so the draft changes no key.
	err = replaceFile(file, ".crate.zip", func(f *os.File) error {
		out := bufio.NewWriterSize(f, 1<<20)
		done, err = engine.Export(ctx, db, run, out, engine.ExportOptions{Dir: filepath.Dir(e.study), License: e.license})
		// A failed write sticks, so Flush tells a full disk from a fault of the store.
		if err := out.Flush(); err != nil {
			return err
		}
		storeErr = err
		return err
	})
	if err != nil {
		return failure(cmp.Or(storeErr, fmt.Errorf("Cannot write %s (%w). Free some space, or choose another place with -o.", file, err)))
	}
	defer e.crateWarnings(done.Warnings)
	if e.json {
		return e.printJSON(struct {
			Format int    `json:"format"`
			File   string `json:"file"`
			engine.Exported
		}{jsonFormat, file, done})
	}
	e.stdout.Paragraph(fmt.Sprintf("Exported run %d to %s. Stages: %d; model runs: %d; files beside the study: %d.",
		done.Run, file, done.Stages, done.ModelRuns, done.Files))
	return nil
}

func (e *exporting) chosenRun(db *store.Store) (store.Run, error) {
	runs, err := db.Runs()
	// In a broken log the last run is in doubt, but one that is named vouches for itself.
	if err != nil && (e.number == 0 || !errors.As(err, new(*store.DamageError))) {
		return store.Run{}, failure(err)
	}
	name := db.StudyName(e.study)
	for _, run := range slices.Backward(runs) {
		if run.Start.Study == name && (e.number == 0 && !run.IsAcceptance() || e.number == run.Number) {
			return run, nil
		}
	}
	if e.number > 0 {
		return store.Run{}, wrongCall("%s has no run %d in this store. See `tailwise log`.", e.study, e.number)
	}
	return store.Run{}, failure(fmt.Errorf("%s has no run in this store. Use `tailwise run` first.", e.study))
}
