package cli

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/store"
)

// withHistory opens the store of the study that args name, without loading the
// study, which may be broken or gone. The path that use gets is "" if the folder
// holds no study, or several.
func (f *studyFlags) withHistory(args []string, use func(db *store.Store, path string) error) error {
	path := firstOr(args, ".")
	beside := path
	if namesFolder(path) {
		beside = filepath.Join(path, "study.hcl")
		path, _ = onlyStudy(path)
	}
	return useStore(f.storeOf(beside), store.OpenReadOnly, func(db *store.Store) error { return use(db, path) })
}

// withPast reads back a run of the study that args name.
func (f *studyFlags) withPast(args []string, run int, use func(*engine.Past) error) error {
	if err := f.refuseOverrides(); err != nil {
		return err
	}
	return f.withHistory(args, func(db *store.Store, _ string) error {
		past, err := recallRun(db, args, run)
		if err != nil {
			return err
		}
		return use(past)
	})
}

// withExitCode tells a wrong call from a failure, unless err has its code.
func withExitCode(err error) error {
	switch {
	case err == nil, errors.As(err, new(*exitError)):
		return err
	case errors.As(err, new(*engine.TargetError)):
		return &exitError{exitWrongCall, err}
	}
	return failure(err)
}

func namesFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// runPattern leaves longer rows of digits, and those that start with 0, to git:
// an abbreviated commit has at least seven characters.
var runPattern = regexp.MustCompile(`^(0|[1-9][0-9]{0,5})$`)

func runNumber(arg string) (number int, ok bool) {
	number, _ = strconv.Atoi(arg)
	return number, runPattern.MatchString(arg)
}

// recallRun reads a run back. If the user named a study's file, it must be the run's.
func recallRun(db *store.Store, named []string, number int) (*engine.Past, error) {
	past, err := engine.Recall(db, number)
	if err != nil {
		return nil, err
	}
	return past, refuseOtherStudy(db, named, past)
}

func refuseOtherStudy(db *store.Store, named []string, past *engine.Past) error {
	if len(named) > 0 && !namesFolder(named[0]) && past.Record.Start.Study != db.StudyName(named[0]) {
		return wrongCall("Run %d is of %s, not of %s. Leave the study out, or give its folder.",
			past.Record.Number, filepath.Base(past.Record.Start.Study), named[0])
	}
	return nil
}

// warnOfChain says so if the log's chain is broken, and returns any other error.
func (a *app) warnOfChain(err error) error {
	if damage, ok := errors.AsType[*store.DamageError](err); ok {
		a.stderr.Caution("The log's chain is broken: " + damage.Detail + ". See `tailwise check`.")
		return nil
	}
	return err
}

// refuseOverrides is for calls about recorded runs, whose settings are fixed.
func (f *studyFlags) refuseOverrides() error {
	for _, name := range []string{"var", "seed", "replicates"} {
		if f.cmd.Flags().Changed(name) {
			return wrongCall("A recorded run has its own variables, seed and replicates, so --%s does not apply.", name)
		}
	}
	return nil
}

// needStudy asks for the study's name where a folder does not tell it.
func needStudy(args []string) error {
	_, err := onlyStudy(firstOr(args, "."))
	return err
}
