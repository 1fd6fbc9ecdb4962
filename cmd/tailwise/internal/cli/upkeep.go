package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/store"
)

// addUpkeepStore adds --store to a command that works on a whole store. The result
// finds that store from the command's arguments, without loading any study.
func addUpkeepStore(cmd *cobra.Command) func(args []string) (string, error) {
	chosen := cmd.Flags().String("store", "", "the store's `FILE` (default: $TAILWISE_STORE, or\n.tailwise/store.db beside the study)")
	return func(args []string) (string, error) {
		study := "study.hcl"
		if len(args) > 0 {
			info, err := os.Stat(args[0])
			if err != nil {
				return "", wrongCall("Cannot find the study or folder: %w.", err)
			}
			if study = args[0]; info.IsDir() {
				study = filepath.Join(study, "study.hcl")
			} else if filepath.Ext(study) == ".db" {
				return "", wrongCall("%s is no study. Name a store with --store.", study)
			}
		}
		path := cmp.Or(*chosen, os.Getenv("TAILWISE_STORE"), store.DefaultPath(study))
		if _, err := os.Stat(path); err != nil {
			return "", wrongCall("There is no store to work on (%w). Name a study that has been run, or give --store.", err)
		}
		return path, nil
	}
}

// counted words a number of things, such as "1 run" or "2 runs".
func counted(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}
