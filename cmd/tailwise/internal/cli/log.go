package cli

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/store"
)

func (a *app) logCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "log [STUDY.hcl] [RUN]",
		Short: "List past runs, or show one",
		Long: `List past runs, newest first, or show one with its stages and results.
Without a study's name, all runs in the store are listed. The study file is
not read, so it may be broken or gone.`,
		Example: `  tailwise log
  tailwise log beam.hcl 7
  tailwise log 7 --text > beam-as-it-was.hcl`,
		Args: cobra.MaximumNArgs(2),
	}
	flags := addStoreFlag(cmd)
	a.addJSONFlag(cmd)
	text := cmd.Flags().Bool("text", false, "print the text of the study that RUN ran")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		number, one := 0, false
		if len(args) > 0 {
			if number, one = runNumber(args[len(args)-1]); one {
				args = args[:len(args)-1]
			}
		}
		switch {
		case len(args) == 2, len(args) == 1 && !exists(args[0]) && filepath.Ext(args[0]) != ".hcl":
			return wrongCall("%q is no study and no run number.", args[len(args)-1])
		case *text && !one:
			return wrongCall("--text prints the study of one run. Give its number, as in `tailwise log 1 --text`.")
		case *text && a.json:
			return wrongCall("Give --text or --json, not both.")
		}
		return flags.withHistory(args, func(db *store.Store, path string) error {
			if len(args) == 0 || namesFolder(args[0]) {
				path = ""
			}
			entries, err := engine.Log(db, path)
			if err := a.warnOfChain(err); err != nil {
				return err
			}
			if !one {
				return a.printLog(entries, err == nil)
			}
			past, err := recallRun(db, args, number)
			if err != nil {
				return err
			}
			return a.printPast(past, *text)
		})
	}
	return cmd
}

func (a *app) printLog(entries []engine.LogEntry, intact bool) error {
	slices.Reverse(entries)
	if !a.json {
		a.stdout.Log(entries)
		return nil
	}
	return a.printJSON(struct {
		Format int               `json:"format"`
		Intact bool              `json:"chain_intact"`
		Runs   []engine.LogEntry `json:"runs"`
	}{jsonFormat, intact, entries})
}

func (a *app) printPast(past *engine.Past, text bool) error {
	entry, err := past.Entry()
	switch {
	case err != nil:
		return err
	case text && a.stdout.Live():
		a.stdout.Verbatim(past.Study.Text)
	case text:
		fmt.Fprint(a.raw, past.Study.Text)
	case a.json:
		return a.printJSON(struct {
			Format int `json:"format"`
			engine.LogEntry
			Files  []store.File   `json:"files,omitempty"`
			Lost   []string       `json:"lost,omitempty"`
			Text   string         `json:"text"`
			Report *engine.Report `json:"report"`
		}{jsonFormat, entry, past.Record.Start.Files, past.Lost, past.Study.Text, past.Report})
	default:
		a.stdout.Past(entry, past)
		a.stderr.Warnings(past.Study, past.Report.Stages)
	}
	return nil
}
