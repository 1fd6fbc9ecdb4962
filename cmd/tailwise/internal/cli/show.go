package cli

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// showing is one call of show.
type showing struct {
	*app
	address   string
	replicate int
	csv       bool
	python    bool
	study     *hclspec.Study
	inputs    []string // in display order
	// fetch gives a stage's artifact in the chosen replicate.
	fetch func(address string) (*stages.Artifact, engine.Outcome, error)
}

func (a *app) showCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "show [STUDY.hcl] ADDRESS",
		Short: "Print what one stage computed",
		Long: `Print what one stage computed, for the study as it is now. The address of a
for_each block shows all its instances. Nothing is computed or written.

Give the same --var and --seed as to the run. With --run, it is what a past run
computed, and the study file is not read.`,
		Example: `  tailwise show beam.hcl fit.global
  tailwise show fit.global --python > surrogate.py
  tailwise show indices.tail --run 3
  tailwise show evaluate.train --csv > runs.csv
  tailwise show extremum.e --csv > results.csv
  tailwise show indices.global --replicates 5 --replicate 3 --json`,
		Args: cobra.MaximumNArgs(2),
	}
	s := &showing{app: a}
	flags := addStudyFlags(cmd)
	a.addJSONFlag(cmd)
	cmd.Flags().BoolVar(&s.csv, "csv", false, "print points or results as CSV, at full precision")
	cmd.Flags().IntVar(&s.replicate, "replicate", 0, "show replicate `N`, counted from 0")
	cmd.Flags().BoolVar(&s.python, "python", false, "print a fit as a Python module that needs only NumPy")
	run := cmd.Flags().Int("run", 0, "show what run `N` computed")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if s.csv && a.json {
			return wrongCall("Give --csv or --json, not both.")
		}
		if s.python && (s.csv || a.json) {
			return wrongCall("Give --python without --csv or --json.")
		}
		args, s.address = splitAddress(args)
		if cmd.Flags().Changed("run") {
			return s.showPast(flags, args, *run)
		}
		if s.study, err = flags.load(args); err != nil {
			return err
		}
		selected, err := s.selection()
		if err != nil {
			return err
		}
		return flags.withStore(s.study, store.OpenReadOnly, func(db *store.Store) error {
			s.inputs = inputNames(s.study)
			s.fetch = func(address string) (*stages.Artifact, engine.Outcome, error) {
				return engine.Artifact(cmd.Context(), s.study, db, address, s.replicate)
			}
			var nodes []*view.Stage
			for _, stage := range selected {
				nodes = append(nodes, &view.Stage{StageResult: engine.StageResult{Address: stage.Address(), Kind: stage.Kind()}})
			}
			return s.print(cmd.Context(), nodes)
		})
	}
	return cmd
}

func (s *showing) showPast(flags *studyFlags, args []string, run int) error {
	if s.address == "" {
		return wrongCall("Give the address of the stage to show. `tailwise log %d` prints all results.", run)
	}
	return flags.withPast(args, run, func(past *engine.Past) error {
		nodes, err := past.Select(s.address)
		if err != nil {
			return err
		}
		s.study, s.inputs = past.Study, past.InputOrder()
		s.fetch = func(address string) (*stages.Artifact, engine.Outcome, error) {
			return past.Artifact(address, s.replicate)
		}
		return s.print(flags.cmd.Context(), slices.DeleteFunc(view.Stages(past), func(stage *view.Stage) bool {
			return !slices.ContainsFunc(nodes, func(n store.Node) bool { return n.Address == stage.Address })
		}))
	})
}

// splitAddress takes the address off the end of args; it is "" if left out.
func splitAddress(args []string) (study []string, address string) {
	if len(args) == 0 {
		return nil, ""
	}
	last := len(args) - 1
	if last == 0 && filepath.Ext(args[0]) == ".hcl" && exists(args[0]) {
		return args, ""
	}
	return args[:last], args[last]
}

func (s *showing) selection() ([]*stages.Stage, error) {
	if s.address == "" {
		return nil, wrongCall("Give the address of the stage to show: %s.", addressList(s.study.Stages))
	}
	if s.replicate < 0 || s.replicate >= s.study.Replicates {
		return nil, wrongCall("There is no replicate %d: they count from 0, and the study has %d. If the run had --replicates, give it here too.",
			s.replicate, s.study.Replicates)
	}
	if s.python {
		address, err := fitAt(s.study, s.address)
		if err != nil {
			return nil, err
		}
		s.address = address
	}
	selected, err := s.study.Select(s.address)
	if err != nil {
		return nil, &exitError{exitWrongCall, err}
	}
	return selected, nil
}

func (s *showing) print(ctx context.Context, selected []*view.Stage) error {
	if s.csv {
		return s.printCSV(ctx, selected)
	}
	if s.python {
		return s.printPython(selected)
	}
	var views []*view.Artifact
	var outcomes []engine.Outcome
	for _, stage := range selected {
		artifact, outcome, err := s.fetch(stage.Address)
		if err != nil {
			return withExitCode(err)
		}
		stage.Study = s.study
		views = append(views, view.Describe(artifact, *stage, outcome, s.inputs))
		outcomes = append(outcomes, outcome)
	}
	defer s.stderr.Warnings(s.study, outcomes)

	switch {
	case !s.json:
		s.stdout.Artifacts(s.study, views)
		return nil
	case views[0].Address == s.address:
		return s.printJSON(struct {
			Format int `json:"format"`
			*view.Artifact
		}{jsonFormat, views[0]})
	}
	return s.printJSON(struct {
		Format    int              `json:"format"`
		Address   string           `json:"address"`
		Instances []*view.Artifact `json:"instances"`
	}{jsonFormat, s.address, views})
}

func addressList(list []*stages.Stage) string {
	addresses := make([]string, len(list))
	for i, stage := range list {
		addresses[i] = stage.Address()
	}
	return strings.Join(addresses, ", ")
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
