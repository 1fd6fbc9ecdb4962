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

// withStore is [useStore] for the study's store.
func (f *studyFlags) withStore(study *hclspec.Study, open func(string) (*store.Store, error), use func(*store.Store) error) error {
	return useStore(f.storePath(study), open, use)
}

// useStore opens a store, closes it after use, and gives any error its exit code.
func useStore(path string, open func(string) (*store.Store, error), use func(*store.Store) error) error {
	db, err := open(path)
	if err != nil {
		return failure(err)
	}
	return withExitCode(cmp.Or(use(db), db.Close()))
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
