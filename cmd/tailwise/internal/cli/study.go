package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// studyFlags are the flags of every command that loads a study.
type studyFlags struct {
	cmd        *cobra.Command
	vars       []string
	seed       int64
	replicates int
	store      string
	memo       *storeMemo // set by load
}

func addStudyFlags(cmd *cobra.Command) *studyFlags {
	f := &studyFlags{cmd: cmd}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.vars, "var", nil, "set a variable, as `NAME=VALUE`; may be repeated")
	flags.Int64Var(&f.seed, "seed", 0, "use seed `N` instead of the study's")
	flags.IntVar(&f.replicates, "replicates", 0, "use `N` replicates instead of the study's")
	f.addStoreFlag()
	return f
}

func (f *studyFlags) addStoreFlag() {
	f.cmd.Flags().StringVar(&f.store, "store", "", "the store's `FILE` (default: $TAILWISE_STORE, or\n.tailwise/store.db beside the study)")
}

// load reads the study that args name: a file, a folder that holds just one,
// or, with no args, the current folder.
func (f *studyFlags) load(args []string) (*hclspec.Study, error) {
	options, err := f.options()
	if err != nil {
		return nil, err
	}
	path, err := studyNamed(args)
	if err != nil {
		return nil, err
	}
	f.memo = &storeMemo{path: cmp.Or(f.chosenStore(), store.DefaultPath(path)), fresh: map[string][]byte{}}
	options.Memo = f.memo
	study, err := hclspec.Load(path, options)
	if err != nil {
		return nil, &exitError{exitWrongCall, err}
	}
	return study, nil
}

func studyNamed(args []string) (path string, err error) {
	if path = "."; len(args) > 0 {
		path = args[0]
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return onlyStudy(path)
	}
	return path, nil
}

func (f *studyFlags) options() (hclspec.Options, error) {
	options := hclspec.Options{Vars: map[string]string{}, Replicates: f.replicates, Store: f.chosenStore()}
	if f.cmd.Flags().Changed("seed") {
		options.Seed = &f.seed
	}
	if f.cmd.Flags().Changed("replicates") && f.replicates < 1 {
		return options, wrongCall("--replicates must be at least 1, not %d.", f.replicates)
	}
	for _, assignment := range f.vars {
		name, value, ok := strings.Cut(assignment, "=")
		if !ok || name == "" {
			return options, wrongCall("--var takes NAME=VALUE, as in --var tail=0.01, not %q.", assignment)
		}
		options.Vars[name] = value
	}
	return options, nil
}

// chosenStore is the store that the user named, or "".
func (f *studyFlags) chosenStore() string { return cmp.Or(f.store, os.Getenv("TAILWISE_STORE")) }

func (f *studyFlags) storePath(study *hclspec.Study) string {
	return cmp.Or(f.chosenStore(), store.DefaultPath(study.Path))
}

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

// onlyStudy finds the one .hcl file in a folder. Hidden files are left out:
// they are editors' locks and other programs' settings.
func onlyStudy(folder string) (string, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return "", wrongStudy("Cannot read the folder", err.Error())
	}
	var names []string
	for _, entry := range entries {
		name := entry.Name()
		if !entry.IsDir() && filepath.Ext(name) == ".hcl" && !strings.HasPrefix(name, ".") {
			names = append(names, name)
		}
	}
	place := "This folder"
	if folder != "." {
		place = "The folder " + folder
	}
	switch len(names) {
	case 0:
		return "", wrongStudy("No study file", place+" holds no .hcl file. Give the study's path after the command, or start one with `tailwise init`.")
	case 1:
		return filepath.Join(folder, names[0]), nil
	}
	return "", wrongStudy("More than one study file",
		fmt.Sprintf("%s holds %s. Name one after the command.", place, strings.Join(names, ", ")))
}

func wrongStudy(summary, detail string) error {
	return &exitError{exitWrongCall, &hclspec.Error{Diagnostics: []hclspec.Diagnostic{{Summary: summary, Detail: detail}}}}
}

func inputNames(study *hclspec.Study) []string {
	return stages.InputOrder(study.Inputs, study.Stages)
}
