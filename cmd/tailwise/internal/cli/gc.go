package cli

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/store"
)

// collected is the JSON of gc.
type collected struct {
	Format int    `json:"format"`
	Store  string `json:"store"`
	DryRun bool   `json:"dry_run"`
	*store.Collection
}

func (a *app) gcCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "gc [STUDY.hcl]",
		Short: "Free what no kept run needs",
		Long: `Free the results and files that no kept run needs, for every study in the
store. Each study keeps its last few runs, its last successful one and the
latest result of each stage. The log is never cut, and the runs of programs go
only with --model-runs. It is safe beside running studies, and refuses a store
that is damaged.`,
		Example: `  tailwise gc --dry-run
  tailwise gc --keep 1 --keep-within 30d
  tailwise gc --model-runs`,
		Args: cobra.MaximumNArgs(1),
	}
	locate, flags := addStoreFlag(cmd).existingStore, cmd.Flags()
	var keep store.Retention
	flags.IntVar(&keep.Last, "keep", 5, "keep the last `N` runs of each study")
	within := flags.String("keep-within", "", "also keep the runs of the last `DURATION`, such\nas 12h, 30d or 8w")
	flags.BoolVar(&keep.DropModelRuns, "model-runs", false, "also drop the runs of programs that no kept run\nused, and their cluster spool")
	dryRun := flags.Bool("dry-run", false, "say what would be freed, and write nothing")
	a.addJSONFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) (err error) {
		if keep.Last < 0 {
			return wrongCall("--keep must be at least 0, not %d.", keep.Last)
		}
		if flags.Changed("keep-within") {
			if keep.Within, err = parseAge(*within); err != nil {
				return err
			}
		}
		path, err := locate(args)
		if err != nil {
			return err
		}
		return a.collectGarbage(path, keep, *dryRun)
	}
	return cmd
}

// parseAge reads a Go duration, or a number of days, weeks or years.
func parseAge(text string) (time.Duration, error) {
	const longest = 200 * 365 // days, short of where a Duration overflows
	age, err := time.ParseDuration(text)
	for unit, days := range map[string]float64{"d": 1, "w": 7, "y": 365} {
		if number, ok := strings.CutSuffix(text, unit); ok {
			if n, fault := strconv.ParseFloat(number, 64); fault == nil && n > 0 {
				age, err = time.Duration(min(n*days, longest)*float64(24*time.Hour)), nil
			}
		}
	}
	if err != nil || age <= 0 {
		return 0, wrongCall("--keep-within takes a time such as 12h, 30d, 8w or 1y, not %q.", text)
	}
	return age, nil
}

func (a *app) collectGarbage(path string, keep store.Retention, dryRun bool) error {
	open, verb := store.Open, "Freed"
	if dryRun {
		open, verb = store.OpenReadOnly, "Would free"
	}
	var c *store.Collection
	err := useStore(path, open, func(db *store.Store) (err error) {
		c, err = db.Collect(keep)
		return err
	})
	if err != nil {
		return err
	}
	if a.json {
		return a.printJSON(collected{jsonFormat, path, dryRun, c})
	}
	a.stdout.Finding("", fmt.Sprintf("Keeping the results of %d of %s.", len(c.KeptRuns), counted(c.Runs, "run")))
	a.stdout.Finding("", fmt.Sprintf("%s %s, %s and %s: %.1f MB.", verb,
		counted(c.Artifacts, "artifact"), counted(c.Files, "file"), counted(c.ModelRuns, "model run"), float64(c.Bytes)/1e6))
	if len(c.Spool) > 0 {
		a.stdout.Finding("", fmt.Sprintf("%s the spool of %s.", verb, counted(len(c.Spool), "program")))
	}
	switch {
	case keep.DropModelRuns && c.Busy:
		a.stdout.Finding("", "A study is computing, so all model runs stay. Try again when it ends.")
	case c.UnusedModelRuns > 0:
		a.stdout.Finding("", fmt.Sprintf("Left %s that no kept run used; --model-runs drops those.", counted(c.UnusedModelRuns, "model run")))
	}
	return nil
}
