package cli

import (
	"cmp"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

// addStoreFlag adds --store alone of the flags of a study.
func addStoreFlag(cmd *cobra.Command) *studyFlags {
	f := &studyFlags{cmd: cmd}
	cmd.Flags().StringVar(&f.store, "store", "", "the store's `FILE` (default: $TAILWISE_STORE, or\n.tailwise/store.db beside the study)")
	return f
}

// chosenStore is the store that the user named, or "".
func (f *studyFlags) chosenStore() string { return cmp.Or(f.store, os.Getenv("TAILWISE_STORE")) }

// storeOf is the path of the store for the study file at path.
func (f *studyFlags) storeOf(path string) string {
	return cmp.Or(f.chosenStore(), store.DefaultPath(path))
}

func (f *studyFlags) storePath(study *hclspec.Study) string { return f.storeOf(study.Path) }

// withStore opens the study's store with open, and closes it after use.
func (f *studyFlags) withStore(study *hclspec.Study, open func(string) (*store.Store, error), use func(*store.Store) error) error {
	db, err := open(f.storePath(study))
	if err != nil {
		return failure(err)
	}
	err = use(db)
	if closeErr := db.Close(); closeErr != nil && err == nil {
		return failure(closeErr)
	}
	return err
}

// existingStore finds the store for a command that works on all of it, without loading any study.
func (f *studyFlags) existingStore(args []string) (string, error) {
	study := firstOr(args, ".")
	if info, err := os.Stat(study); err != nil {
		return "", wrongCall("Cannot find the study or folder: %w.", err)
	} else if info.IsDir() {
		study = filepath.Join(study, "study.hcl")
	} else if filepath.Ext(study) == ".db" {
		return "", wrongCall("%s is no study. Name a store with --store.", study)
	}
	path := f.storeOf(study)
	if _, err := os.Stat(path); err != nil {
		return "", wrongCall("There is no store to work on (%w). Name a study that has been run, or give --store.", err)
	}
	return path, nil
}
