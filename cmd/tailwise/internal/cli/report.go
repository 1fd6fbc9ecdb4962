package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/report"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/store"
)

// reporting is one call of report.
type reporting struct {
	*app
	file, figures string
}

func (a *app) reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report [STUDY.hcl]",
		Short: "Write the results and their figures as one HTML file",
		Long: `Write one HTML file with the answer in words, the warnings, the figures with
their numbers, and the provenance. It needs no network. No stage is computed.

Give the same --var and --seed as to the run. With --run, it is the report of a
past run, and the study file is not read.`,
		Example: `  tailwise report beam.hcl
  tailwise report -o review.html --figures figures
  tailwise report --run 3`,
		Args: cobra.MaximumNArgs(1),
	}
	r := &reporting{app: a}
	flags := addStudyFlags(cmd)
	cmd.Flags().StringVarP(&r.file, "output", "o", "", "write to `FILE` (default: STUDY.html)")
	cmd.Flags().StringVar(&r.figures, "figures", "", "also write each figure as SVG and PNG in `DIR`")
	run := cmd.Flags().Int("run", 0, "report on run `N`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if cmd.Flags().Changed("run") {
			return r.reportPast(flags, args, *run)
		}
		study, err := flags.load(args)
		if err != nil {
			return err
		}
		return flags.withStore(study, store.OpenReadOnly, func(db *store.Store) error {
			past, err := engine.Latest(cmd.Context(), study, db)
			if err != nil {
				return failure(err)
			}
			return r.write(cmd.Context(), past, study.Path, flags.storeOf(study.Path))
		})
	}
	return cmd
}

func (r *reporting) reportPast(flags *studyFlags, args []string, run int) error {
	return flags.withPast(args, run, func(past *engine.Past) error {
		study := firstOr(args, ".")
		if namesFolder(study) {
			study = filepath.Join(study, filepath.Base(past.Record.Start.Study))
		}
		return r.write(flags.cmd.Context(), past, study, flags.storeOf(study))
	})
}

func (r *reporting) write(ctx context.Context, past *engine.Past, study, storePath string) error {
	file := cmp.Or(r.file, strings.TrimSuffix(study, filepath.Ext(study))+".html")
	kept := []string{study, storePath}
	for _, read := range past.Record.Start.Files {
		kept = append(kept, filepath.Join(filepath.Dir(study), read.Path), read.Path)
	}
	if err := refuseOverwriting(file, kept); err != nil {
		return err
	}
	page, err := report.Of(ctx, past)
	if err != nil {
		return failure(err)
	}
	html, err := page.HTML()
	if err == nil {
		err = r.writeFigures(page.Pictures())
	}
	if err == nil {
		err = writeReport(file, html)
	}
	if err != nil {
		return failure(err)
	}
	if len(page.Missing) > 0 {
		r.stderr.Caution(fmt.Sprintf("Run %d lacks some results. The report says which.", past.Record.Number))
	}
	r.stderr.Paragraph(fmt.Sprintf("Wrote %s, the report of run %d.", file, past.Record.Number))
	return nil
}

func refuseOverwriting(file string, kept []string) error {
	target, _ := os.Stat(file) // A file that is not there is the same as no other.
	for _, path := range kept {
		if info, err := os.Stat(path); err == nil && os.SameFile(target, info) {
			return wrongCall("The report would overwrite %s, which the study needs. Give -o another name.", path)
		}
	}
	return nil
}

// writeReport writes into a device or a pipe, which must not be replaced by a file.
func writeReport(file string, html []byte) error {
	if info, err := os.Stat(file); err == nil && !info.Mode().IsRegular() {
		if err := os.WriteFile(file, html, 0o666); err != nil {
			return fmt.Errorf("Cannot write the report: %w. Give -o the name of a file.", err)
		}
		return nil
	}
	return rewriteFile(file, html)
}

func (r *reporting) writeFigures(pictures []report.Picture) error {
	if r.figures == "" {
		return nil
	}
	if err := os.MkdirAll(r.figures, 0o777); err != nil {
		return fmt.Errorf("Cannot make the folder for the figures: %w.", err)
	}
	for _, p := range pictures {
		stem := filepath.Join(r.figures, p.Name)
		png, err := figure.PNG(p.Figure)
		if err == nil {
			err = rewriteFile(stem+".png", png)
		}
		if err == nil {
			err = rewriteFile(stem+".svg", figure.SVG(p.Figure, p.Title))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
