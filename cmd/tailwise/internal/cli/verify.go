package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

type verifyFlags struct {
	*studyFlags
	engine.VerifyOptions
	rerun string
}

func (a *app) verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify [STUDY.hcl]",
		Short: "Recompute a study and compare it with its lock file",
		Long: `Recompute a study without the cache, and compare it with STUDY.lock or, if there
is none, with its last good run. The seed, replicates and variables are taken
from there. The store is left as it is, and need not exist.

Programs run only with --rerun. Otherwise their stored runs stand in.

The exit code is 1 if a stage differs or could not be verified.`,
		Example: `  tailwise verify beam.hcl
  tailwise verify --tolerance 1e-9
  tailwise verify --rerun 5`,
		Args: cobra.MaximumNArgs(1),
	}
	f := &verifyFlags{studyFlags: addStoreFlag(cmd)}
	cmd.Flags().Float64Var(&f.Tolerance, "tolerance", 0, "judge by numbers, not hashes, allowing a relative\ndifference of `X`")
	cmd.Flags().StringVar(&f.rerun, "rerun", "0", "run programs again at `N` points of each stage,\nor at all")
	cmd.Flags().IntVarP(&f.Jobs, "jobs", "j", 0, "run at most `N` programs at once (default: one\nper core)")
	a.addJSONFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := f.check(cmd); err != nil {
			return err
		}
		path, err := studyNamed(args)
		if err != nil {
			return err
		} else if _, err := os.Stat(path); err != nil {
			return wrongStudy("Cannot read the study", err.Error()+".")
		}
		return useStore(f.storeOf(path), store.OpenReadOnly, func(db *store.Store) error {
			return a.verify(cmd.Context(), path, db, f)
		})
	}
	return cmd
}

func (f *verifyFlags) check(cmd *cobra.Command) (err error) {
	if f.rerun == "all" {
		f.Rerun = math.MaxInt
	} else if f.Rerun, err = strconv.Atoi(f.rerun); err != nil || f.Rerun < 0 {
		return wrongCall("--rerun takes a number of points or all, not %q.", f.rerun)
	}
	if math.IsNaN(f.Tolerance) || f.Tolerance < 0 || f.Tolerance >= 1 {
		return wrongCall("--tolerance is a relative difference from 0 to below 1, such as 1e-9, not %v.", f.Tolerance)
	}
	if cmd.Flags().Changed("jobs") && f.Jobs < 1 {
		return wrongCall("--jobs must be at least 1, not %d.", f.Jobs)
	}
	return nil
}

func (a *app) verify(ctx context.Context, path string, db *store.Store, f *verifyFlags) error {
	lock, against, err := findLock(path, db)
	if err != nil {
		return err
	}
	study, err := hclspec.Load(path, hclspec.Options{Recorded: lock.Variables, Seed: &lock.Seed, Replicates: lock.Replicates, Store: f.chosenStore(),
		Executable: recordedBits(f.storeOf(path))})
	if err != nil {
		return &exitError{exitWrongCall, err}
	}
	progress := a.stderr.Progress(ctx, study)
	f.Observe = progress.Observe
	found, err := engine.Verify(ctx, study, db, lock, f.VerifyOptions)
	progress.Close()
	if err != nil {
		return failure(err)
	}
	overrides, first := lockOverrides(study, lock), found.First()
	if !a.json {
		a.stdout.Verification(found, against, study.Replicates)
	} else if err := a.printJSON(struct {
		Format    int                  `json:"format"`
		Verified  bool                 `json:"verified"`
		Against   string               `json:"against"`
		Overrides []string             `json:"overrides,omitempty"`
		First     *engine.StageVerdict `json:"first"`
		*engine.Verification
	}{jsonFormat, first == nil, against, overrides, first, found}); err != nil {
		return err
	}
	for _, text := range found.Warnings {
		a.stderr.Caution(text)
	}
	if overrides != nil {
		a.stderr.Paragraph(fmt.Sprintf("Warning: This used the values of %s, which are not the study's own: %s.", against, strings.Join(overrides, ", ")))
	}
	if first != nil {
		return &exitError{code: exitFailed}
	}
	return nil
}

// findLock returns what to verify against, and its name.
func findLock(studyPath string, db *store.Store) (*engine.Lock, string, error) {
	path := lockPath(studyPath)
	content, err := os.ReadFile(path)
	if err == nil {
		lock, err := engine.ParseLock(path, content)
		if err != nil {
			return nil, "", failure(err)
		}
		return lock, path, nil
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, "", failure(fmt.Errorf("Cannot read the lock file: %w", err))
	}
	lock, err := engine.LockOfLastRun(db, studyPath)
	if lock == nil {
		return nil, "", failure(cmp.Or(err, fmt.Errorf("There is nothing to compare with: no %s, and no finished run of the study in the store.\n"+
			"Use `tailwise run`, then `tailwise lock`.", path)))
	}
	return lock, fmt.Sprintf("run %d", lock.Run), nil
}

// lockOverrides lists the values that a plain run would not use.
func lockOverrides(study *hclspec.Study, lock *engine.Lock) (overrides []string) {
	for _, name := range slices.Sorted(maps.Keys(study.Overridden)) {
		overrides = append(overrides, name+" = "+lock.Setting(name))
	}
	return overrides
}
