package cli

import (
	"bytes"
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/store"
)

func (a *app) lockCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lock [STUDY.hcl]",
		Short: "Write the study's results to a lock file, for git",
		Long: `Write STUDY.lock beside the study: the seed, replicates and variables, and each
stage's key, its result's hash and main figures. Commit it with the study, and
"tailwise verify" can check it anywhere.

Nothing is computed, so run the study first, with the same flags.`,
		Example: `  tailwise lock beam.hcl
  tailwise lock --var tail=0.01`,
		Args: cobra.MaximumNArgs(1),
	}
	flags := addStudyFlags(cmd)
	a.addJSONFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		study, err := flags.load(args)
		if err != nil {
			return err
		}
		if len(study.Stages) == 0 {
			return wrongStudy("No stages to lock", study.Path+" has no stages, so it has no results.")
		}
		return flags.withStore(study, store.OpenReadOnly, func(db *store.Store) error {
			lock, err := engine.NewLock(cmd.Context(), study, db)
			if err != nil {
				return failure(err)
			}
			return a.writeLock(lockPath(study.Path), lock.Text())
		})
	}
	return cmd
}

func lockPath(studyPath string) string { return strings.TrimSuffix(studyPath, ".hcl") + ".lock" }

// writeLock leaves alone a file that says the same, so that it keeps its line ends.
func (a *app) writeLock(path string, text []byte) error {
	old, _ := os.ReadFile(path) // One that cannot be read is replaced.
	lock, err := engine.ParseLock(path, old)
	if _, newer := errors.AsType[*engine.NewerLockError](err); newer {
		return &exitError{exitWrongCall, err}
	}
	if lock == nil && len(old) > 0 && !bytes.Contains(old, []byte("tailwise lock")) {
		return &exitError{exitWrongCall, err} // Other programs name their files .lock too.
	}
	changed := lock == nil || !bytes.Equal(lock.Text(), text)
	if changed {
		if err := rewriteFile(path, text); err != nil {
			return failure(err)
		}
	}
	switch {
	case a.json:
		return a.printJSON(struct {
			Format  int    `json:"format"`
			File    string `json:"file"`
			Changed bool   `json:"changed"`
		}{jsonFormat, path, changed})
	case changed:
		a.stdout.Paragraph("Wrote " + path + ".")
	default:
		a.stdout.Paragraph(path + " is up to date.")
	}
	return nil
}
