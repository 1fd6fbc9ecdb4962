package cli

import (
	"context"
	"errors"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

type acceptFlags struct {
	*studyFlags
	engine.AcceptOptions
	rerun, executor string
}

// An acceptance is what accept found and did.
type acceptance struct {
	Format   int  `json:"format"`
	Accepted bool `json:"accepted"`
	// Run is its number in the log.
	Run      int                     `json:"run,omitempty"`
	Programs []*engine.EditedProgram `json:"programs"`
	DrawnAs  map[string]string       `json:"drawn_as,omitempty"`
	Kept     []engine.Pin            `json:"kept,omitempty"`
	// Stranded has the paid runs that the study still does not use.
	Stranded []engine.Stranding `json:"stranded,omitempty"`
}

func (a *app) acceptCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "accept [STUDY.hcl]",
		Short: "Keep a program's runs after an edit that changes no result",
		Long: `After an edit that should change no result, such as a comment or a renamed
input, run each edited program at a few stored points: those with the highest,
the lowest and a middle output. If they agree, the new version shares all the
old runs, and the log says so. If not, exit 1 and change nothing.

A few points cannot prove that two versions agree everywhere: that is your word.`,
		Example: `  tailwise accept beam.hcl
  tailwise accept --rerun 10 --tolerance 1e-9`,
		Args: cobra.MaximumNArgs(1),
	}
	f := &acceptFlags{studyFlags: addStudyFlags(cmd)}
	cmd.Flags().StringVar(&f.rerun, "rerun", "3", "run each edited program at `N` stored points, or\nat all")
	cmd.Flags().Float64Var(&f.Tolerance, "tolerance", 0, "allow outputs a relative difference of `X`")
	cmd.Flags().IntVar(&f.Run, "run", 0, "take the runs of the programs as they were in\nrun `N` of the log")
	cmd.Flags().IntVarP(&f.Jobs, "jobs", "j", 0, "run at most `N` programs at once (default: one\nper core)")
	cmd.Flags().StringVar(&f.executor, "executor", "local", "run programs on `WHAT`: local or slurm")
	a.addJSONFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := f.check(); err != nil {
			return err
		}
		study, err := f.load(args)
		if err != nil {
			return err
		}
		open := store.Open
		if !exists(f.storeOf(study.Path)) {
			open = store.OpenReadOnly // It has nothing to share, so it need not be made.
		}
		return f.withStore(study, open, func(db *store.Store) error { return a.accept(cmd.Context(), study, db, f) })
	}
	return cmd
}

func (f *acceptFlags) check() (err error) {
	if f.rerun == "all" {
		f.Rerun = math.MaxInt
	} else if f.Rerun, err = strconv.Atoi(f.rerun); err != nil || f.Rerun < 1 {
		return wrongCall("--rerun takes a number of points from 1, or all, not %q.", f.rerun)
	}
	switch f.Slurm, f.Worker, f.Version = f.executor == "slurm", workerArgv(), version(); {
	case !(f.Tolerance >= 0 && f.Tolerance < 1):
		return wrongCall("--tolerance is a relative difference from 0 to below 1, such as 1e-9, not %v.", f.Tolerance)
	case f.cmd.Flags().Changed("jobs") && f.Jobs < 1:
		return wrongCall("--jobs must be at least 1, not %d.", f.Jobs)
	case f.cmd.Flags().Changed("run") && f.Run < 1:
		return wrongCall("--run takes a run's number, counted from 1, not %d. See `tailwise log`.", f.Run)
	case f.executor != "local" && !f.Slurm:
		return wrongCall("--executor is local or slurm, not %q.", f.executor)
	}
	return nil
}

func (a *app) accept(ctx context.Context, study *hclspec.Study, db *store.Store, f *acceptFlags) error {
	f.Checking, f.Notice = a.stderr.CheckingEdit, a.stderr.Paragraph
	edit, err := engine.CheckEdit(ctx, study, db, f.AcceptOptions)
	if err != nil {
		return err
	}
	done := &acceptance{Format: jsonFormat, Programs: append([]*engine.EditedProgram{}, edit.Programs...)}
	if done.Accepted = len(edit.Programs) > 0 && edit.Agrees(); done.Accepted {
		if err := f.commit(ctx, edit, study, db, done); err != nil {
			return err
		}
	}
	if !a.json {
		a.stdout.Edit(edit, study.Path, done.Run)
		a.stdout.Kept(done.Kept, study.Path)
		a.stderr.Stranded(done.Stranded, f.arguments(study), false)
	} else if err := a.printJSON(done); err != nil {
		return err
	}
	if !edit.Agrees() {
		return &exitError{code: exitFailed}
	}
	return nil
}

// commit edits the study before the store. If it stops between the two, accept can be used again.
func (f *acceptFlags) commit(ctx context.Context, edit *engine.Edit, study *hclspec.Study, db *store.Store, done *acceptance) (err error) {
	if done.DrawnAs = edit.DrawnAs; len(edit.DrawnAs) > 0 {
		if err := writeDrawnAs(study.Path, edit.DrawnAs); err != nil {
			return err
		}
	}
	if edit.MovesRounds {
		if done.Kept, err = f.keep(ctx, study, db); err != nil {
			return err
		}
	}
	if study, err = f.load([]string{study.Path}); err != nil {
		return err
	}
	if done.Run, err = edit.Accept(ctx, study, db); err != nil {
		return err
	}
	forecast, err := engine.Plan(ctx, study, db, engine.Options{})
	if err != nil {
		return errors.Join(errors.New("The edit was accepted, but the next run could not be planned."), err)
	}
	done.Stranded = forecast.Stranded
	return nil
}

func writeDrawnAs(path string, names map[string]string) error {
	src, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	for _, input := range slices.Sorted(maps.Keys(names)) {
		if src, err = hclspec.SetText(path, src, "input", input, "drawn_as", names[input]); err != nil {
			return err
		}
	}
	return rewriteFile(path, src)
}
