package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

func (a *app) predictCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "predict [STUDY.hcl] FIT POINTS.csv",
		Short: "Predict the outputs at new points, with intervals",
		Long: `Print a file of points as CSV, with OUTPUT, OUTPUT_low and OUTPUT_high for each
output of a fit: its prediction and a 95% interval for what the model would
give. The file needs a column for each input. Its other columns pass through.

FIT is the address of a fit, or of an extremum block. The model is not run.
Give the same --var and --seed as to the run.`,
		Example: `  tailwise predict fit.global designs.csv > predicted.csv
  tailwise predict beam.hcl extremum.sag designs.csv`,
		Args: cobra.MaximumNArgs(3),
	}
	flags := addStudyFlags(cmd)
	replicate := cmd.Flags().Int("replicate", 0, "use the fit of replicate `N`, counted from 0")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) < 2 || len(args) == 2 && strings.HasSuffix(args[0], ".hcl") && exists(args[0]) {
			return wrongCall("Give a fit and a file of points, as in `tailwise predict fit.global points.csv`.")
		}
		study, err := flags.load(args[:len(args)-2])
		if err != nil {
			return err
		}
		address, err := fitAt(study, args[len(args)-2])
		if err != nil {
			return err
		}
		return flags.withStore(study, store.OpenReadOnly, func(db *store.Store) error {
			fit, outcome, err := engine.Artifact(cmd.Context(), study, db, address, *replicate)
			if err != nil {
				return withExitCode(err)
			}
			p, err := stages.PredictFile(cmd.Context(), fit, args[len(args)-1], study.Fixed)
			if fault, ok := errors.AsType[*stages.Problem](err); ok {
				return wrongCall("%s", fault.Detail)
			} else if err != nil {
				return failure(err)
			}
			if err := writeCSV(cmd.Context(), a.raw, slices.Values(predictionRecords(p))); err != nil {
				return failure(err)
			}
			a.stderr.Warnings(study, []engine.Outcome{outcome})
			for _, warning := range p.Warnings {
				a.stderr.Caution(warning)
			}
			return nil
		})
	}
	return cmd
}

// fitAt returns the address of the one fit among the stages that an address selects.
func fitAt(study *hclspec.Study, address string) (string, error) {
	selected, err := study.Select(address)
	if err != nil {
		return "", &exitError{exitWrongCall, err}
	}
	fitsAmong := func(all []*stages.Stage) []*stages.Stage {
		return slices.DeleteFunc(slices.Clone(all), func(s *stages.Stage) bool { return s.Kind() != "fit" })
	}
	switch fits, all := fitsAmong(selected), fitsAmong(study.Stages); {
	case len(fits) == 1:
		return fits[0].Address(), nil
	case len(fits) > 1:
		return "", wrongCall("%s has several fits. Choose one of %s.", address, addressList(fits))
	case len(all) == 0:
		return "", wrongCall("%s has no fit to predict with. To run the model itself at given points, use a sample block with a file.", study.Path)
	default:
		return "", wrongCall("%s is not a fit. The study has %s.", address, addressList(all))
	}
}

// predictionRecords gives the header and a row per point.
func predictionRecords(p *stages.Prediction) [][]string {
	records := make([][]string, 1+p.Rows)
	for _, column := range p.Given {
		records[0] = append(records[0], stages.CellText(column.Name))
		for i, cell := range column.Cells {
			if !column.IsNumber[i] {
				cell = stages.CellText(cell)
			}
			records[1+i] = append(records[1+i], cell)
		}
	}
	for _, column := range p.Predicted {
		records[0] = append(records[0], stages.CellText(column.Name))
		for i, v := range column.Values {
			records[1+i] = append(records[1+i], numberCell(v))
		}
	}
	return records
}
