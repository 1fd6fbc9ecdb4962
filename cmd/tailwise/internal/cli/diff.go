package cli

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/store"
)

func (a *app) diffCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff [STUDY.hcl] [A [B]]",
		Short: "Compare two runs or git revisions",
		Long: `Compare two runs or git revisions: the settings, variables and files that
changed, and the results that moved by more than their intervals. B defaults to
the study's latest run, and A to the run before it. Nothing is computed.

Up to six digits are a run's number. For a branch, tag or commit that looks
like one, write 1234^0. A revision is the study as committed there, under any
--var, --seed and --replicates.`,
		Example: `  tailwise diff
  tailwise diff beam.hcl 3 7
  tailwise diff v1.0 HEAD --json`,
		Args: cobra.MaximumNArgs(3),
	}
	flags := addStudyFlags(cmd)
	a.addJSONFlag(cmd)
	all := cmd.Flags().Bool("all", false, "list every changed stage, and the smaller moves")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var named []string
		if len(args) == 3 || len(args) > 0 && namesStudy(args[0]) {
			named, args = args[:1], args[1:]
		}
		return flags.withHistory(named, func(db *store.Store, path string) error {
			sides, err := a.diffSides(cmd.Context(), db, named, path, args)
			if err != nil {
				return err
			}
			return a.diff(flags, db, named, path, sides, *all)
		})
	}
	return cmd
}

// namesStudy takes a folder for a study's only if it holds one, since a branch may share its name.
func namesStudy(arg string) bool {
	if _, isRun := runNumber(arg); isRun {
		return false
	}
	_, err := onlyStudy(arg)
	return filepath.Ext(arg) == ".hcl" || err == nil
}

// diffSides fills in the sides that were left out with the study's latest runs.
func (a *app) diffSides(ctx context.Context, db *store.Store, named []string, path string, sides []string) ([]string, error) {
	entries, err := engine.Log(db, "")
	if err := a.warnOfChain(err); err != nil {
		return nil, err
	}
	entries = slices.DeleteFunc(entries, func(e engine.LogEntry) bool { return e.Outcome == store.Accepted })
	lacking := 2 - len(sides)
	if lacking > 0 && path == "" {
		return nil, needStudy(named)
	}
	var latest []string
	var refusal error
	for _, entry := range slices.Backward(entries) {
		if len(latest) == lacking {
			break
		}
		own, err := isRunOf(ctx, db, entry, path)
		if refusal = cmp.Or(refusal, err); own {
			latest = slices.Insert(latest, 0, strconv.Itoa(entry.Run))
		}
	}
	if len(latest) < lacking {
		if refusal != nil {
			a.stderr.Caution("Runs under an earlier name cannot be found. " + refusal.Error())
		}
		return nil, wrongCall("%s has too few recorded runs to compare (%d). Use `tailwise run`, or name two git revisions.", path, len(latest))
	}
	return append(sides, latest...), nil
}

// isRunOf reports whether a run is of the study at path, under that name or an earlier one.
func isRunOf(ctx context.Context, db *store.Store, run engine.LogEntry, path string) (bool, error) {
	if run.Study == "" || run.Study == db.StudyName(path) {
		return true, nil
	}
	return engine.RenamedTo(ctx, db, run, path)
}

func (a *app) diff(flags *studyFlags, db *store.Store, named []string, path string, sides []string, all bool) error {
	options, err := flags.options()
	if err != nil {
		return err
	}
	options.Executable = recordedBits(flags.storeOf(path))
	var snapshots [2]*engine.Snapshot
	for i, side := range sides {
		switch number, isRun := runNumber(side); {
		case isRun:
			snapshots[i], err = snapshotOfRun(flags.cmd.Context(), db, named, number)
		case path == "":
			err = needStudy(named)
		default:
			snapshots[i], err = engine.AtRevision(flags.cmd.Context(), db, path, side, options)
		}
		if err != nil {
			return err
		}
	}
	if snapshots[0].Revision == "" && snapshots[1].Revision == "" {
		if err := flags.refuseOverrides(); err != nil {
			return err
		}
	}
	contrast := engine.Diff(snapshots[0], snapshots[1])
	if !a.json {
		a.stdout.Contrast(contrast, all)
		return nil
	}
	return a.printJSON(struct {
		Format int `json:"format"`
		*engine.Contrast
	}{jsonFormat, contrast})
}

func snapshotOfRun(ctx context.Context, db *store.Store, named []string, number int) (*engine.Snapshot, error) {
	past, err := engine.Recall(db, number)
	if err != nil {
		return nil, err
	}
	if other := refuseOtherStudy(db, named, past); other != nil {
		start := past.Record.Start
		if renamed, err := engine.RenamedTo(ctx, db, engine.LogEntry{Study: start.Study, Git: start.Git}, named[0]); !renamed {
			return nil, cmp.Or(err, other)
		}
	}
	return past.Snapshot()
}
