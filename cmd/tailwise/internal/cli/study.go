package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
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
	f := addStoreFlag(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.vars, "var", nil, "set a variable, as `NAME=VALUE`; may be repeated")
	flags.Int64Var(&f.seed, "seed", 0, "use seed `N` instead of the study's")
	flags.IntVar(&f.replicates, "replicates", 0, "use `N` replicates instead of the study's")
	return f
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
	f.memo = &storeMemo{path: f.storeOf(path), fresh: map[string][]byte{}}
	options.Memo, options.Executable = f.memo, recordedBits(f.memo.path)
	study, err := hclspec.Load(path, options)
	if err != nil {
		return nil, &exitError{exitWrongCall, err}
	}
	return study, nil
}

// firstOr returns the first argument, or fallback if there is none.
func firstOr(args []string, fallback string) string { return append(slices.Clip(args), fallback)[0] }

func studyNamed(args []string) (string, error) {
	path := firstOr(args, ".")
	if namesFolder(path) {
		return onlyStudy(path)
	}
	return path, refuseScript(path)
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

// given returns the flags as they were given, for another command on the same study.
func (f *studyFlags) given() (words []string) {
	for _, assignment := range f.vars {
		words = append(words, "--var", assignment)
	}
	for _, name := range []string{"seed", "replicates", "store"} {
		if flag := f.cmd.Flag(name); flag.Changed {
			words = append(words, "--"+name, flag.Value.String())
		}
	}
	return words
}

// arguments words what follows the name of another command on the same study.
func (f *studyFlags) arguments(study *hclspec.Study) string {
	return shellWords(append([]string{study.Path}, f.given()...)...)
}

// studiesIn lists the .hcl files in a folder. Hidden files are left out: they
// are editors' locks and other programs' settings.
func studiesIn(folder string) (names []string, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, wrongStudy("Cannot read the folder", err.Error())
	}
	for _, entry := range entries {
		if name := entry.Name(); !entry.IsDir() && filepath.Ext(name) == ".hcl" && !strings.HasPrefix(name, ".") {
			names = append(names, name)
		}
	}
	return names, nil
}

// onlyStudy finds the one study in a folder.
func onlyStudy(folder string) (string, error) {
	names, err := studiesIn(folder)
	if err != nil {
		return "", err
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

// withStore is [useStore] for the study's store.
func (f *studyFlags) withStore(study *hclspec.Study, open func(string) (*store.Store, error), use func(*store.Store) error) error {
	return useStore(f.storeOf(study.Path), open, use)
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
