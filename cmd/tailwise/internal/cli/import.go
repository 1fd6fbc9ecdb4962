package cli

import (
	"context"
	"fmt"
	"path"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/store"
)

func (a *app) importCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import [STUDY.hcl] [FILE.zip]",
		Short: "Merge an exported run into the store",
		Long: `Merge a zip from ` + "`tailwise export`" + ` into the store, so that a run of its study
computes nothing. In the folder that it was unzipped into, leave the zip out.

Every hash is checked first. Nothing but the store is written, nothing in it is
replaced, and nothing is executed. Hashes show that a crate is whole, not that
its numbers are honest: ` + "`tailwise verify`" + ` tests that.`,
		Example: `  tailwise import beam-run-7.crate.zip
  tailwise import beam.hcl beam.zip --store /shared/store.db
  unzip beam.zip -d beam && cd beam && tailwise import`,
		Args: cobra.MaximumNArgs(2),
	}
	a.addJSONFlag(cmd)
	chosen := addStoreFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		study, source := importArguments(args)
		if !exists(source) {
			return wrongCall("There is no %s. Name a zip from `tailwise export`.", source)
		}
		crate, err := engine.OpenCrate(cmd.Context(), source)
		if err != nil {
			return failure(err)
		}
		defer func() { _ = crate.Close() }() // It was only read.
		if namesFolder(study) {
			study = importedStudy(study, crate.Study())
		} else if filepath.Ext(study) != ".hcl" && !exists(study) {
			return wrongCall("%s is neither a study nor a folder. The study comes before the zip.", study)
		}
		return a.importCrate(cmd.Context(), crate, study, chosen.storeOf(study))
	}
	return cmd
}

// importArguments tells the study, or its folder, from the crate.
func importArguments(args []string) (study, source string) {
	switch {
	case len(args) == 0:
		return ".", "."
	case len(args) == 2:
		return args[0], args[1]
	case namesFolder(args[0]):
		return args[0], args[0]
	case filepath.Ext(args[0]) == ".hcl":
		return args[0], filepath.Dir(args[0])
	}
	return ".", args[0]
}

// importedStudy finds the crate's study in a folder, or says where it would be.
func importedStudy(folder, inCrate string) string {
	if unzipped := filepath.Join(folder, inCrate); exists(unzipped) {
		return unzipped
	}
	if only, err := onlyStudy(folder); err == nil {
		return only
	}
	return filepath.Join(folder, path.Base(inCrate))
}

func (a *app) importCrate(ctx context.Context, crate *engine.Crate, study, storePath string) error {
	var done engine.Imported
	err := useStore(storePath, store.Open, func(db *store.Store) (err error) {
		done, err = crate.Import(ctx, db, study)
		return err
	})
	if err != nil {
		return err
	}
	defer a.crateWarnings(done.Warnings)
	if a.json {
		return a.printJSON(struct {
			Format int    `json:"format"`
			Store  string `json:"store"`
			engine.Imported
		}{jsonFormat, storePath, done})
	}
	news := "Imported as run %d into %s."
	if done.Known {
		news = "This is already run %d in %s."
	}
	a.stdout.Paragraph(fmt.Sprintf(news+" New stages: %d; new model runs: %d.", done.Run, storePath, done.Stages, done.ModelRuns))
	if !exists(study) {
		a.stdout.Paragraph(fmt.Sprintf("There is no %s yet. Unzip the crate to get it.", study))
	}
	a.stdout.Command("To repeat the run:", done.Command)
	return nil
}

func (a *app) crateWarnings(warnings []string) {
	for _, warning := range warnings {
		a.stderr.Paragraph("Warning: " + warning)
	}
}

func isZip(name string) bool { return strings.EqualFold(filepath.Ext(name), ".zip") }
