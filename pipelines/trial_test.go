package pipelines

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A trial is what one extremum study gave. It holds no truth and no verdict, so that it can be scored again.
type trial struct {
	Function string                   `json:"function"`
	Budget   int                      `json:"budget"`
	Seed     int                      `json:"seed"`
	Seconds  float64                  `json:"seconds"`
	Results  map[string]stages.Result `json:"results"`  // by region
	Fit      stages.Result            `json:"fit"`      // the result of the fit
	Warnings map[string][]string      `json:"warnings"` // those that a user sees, by address
	Failures []string                 `json:"failures,omitempty"`
}

// extremum returns the study of f on a budget.
func (f function) extremum(budget int) string {
	return f.text + fmt.Sprintf("extremum \"flow\" {\n  model  = model.f\n  budget = %d\n}\n", budget)
}

// survey runs f at rising budgets with n seeds, one seed on each core at a time.
// It gives each trial to record, if that is not nil, as soon as it ends.
func survey(t *testing.T, f function, budgets []int, n int, record func(trial) error) []trial {
	t.Helper()
	if n < 1 {
		t.Fatal("-seeds must be at least 1")
	}
	bySeed := make([][]trial, n)
	group, ctx := errgroup.WithContext(t.Context())
	group.SetLimit(runtime.GOMAXPROCS(0))
	for k := range bySeed {
		group.Go(func() (err error) {
			bySeed[k], err = runSeed(ctx, f, budgets, *firstSeed+k, record)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	all := slices.Concat(bySeed...)
	reportFailures(t, all)
	return all
}

func reportFailures(t *testing.T, trials []trial) {
	t.Helper()
	for _, r := range trials {
		if len(r.Failures) > 0 {
			t.Errorf("%s at %d runs, seed %d: %s", r.Function, r.Budget, r.Seed, strings.Join(r.Failures, "; "))
		}
	}
}

// runSeed shares one store between the budgets, so that they reuse each other's rounds.
// It removes the store at once, as hundreds of them would fill a disk.
func runSeed(ctx context.Context, f function, budgets []int, number int, record func(trial) error) (trials []trial, err error) {
	dir, err := os.MkdirTemp("", "tailwise-survey-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	st, err := store.Open(filepath.Join(dir, "store.db"))
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, st.Close()) }()
	for _, budget := range budgets {
		start := time.Now()
		study, err := hclspec.Parse(filepath.Join(dir, "study.hcl"), []byte(f.extremum(budget)), seed(number))
		if err != nil {
			return nil, err
		}
		report, err := engine.Run(ctx, study, st, engine.Options{Targets: []string{"indices.flow.global", "indices.flow.bottom", "indices.flow.top"}})
		if err != nil {
			return nil, err
		}
		r := trial{Function: f.name, Budget: budget, Seed: number, Seconds: time.Since(start).Seconds()}
		r.read(study, report)
		if trials = append(trials, r); record != nil {
			if err := record(r); err != nil {
				return nil, err
			}
		}
	}
	return trials, nil
}

// read takes the results, warnings and failures of a study whose extremum is named flow.
func (r *trial) read(study *hclspec.Study, report *engine.Report) {
	r.Results, r.Warnings = map[string]stages.Result{}, map[string][]string{}
	for _, result := range report.Results {
		if region, ok := strings.CutPrefix(result.Address, "indices.flow."); ok {
			r.Results[region] = result.Result.Items()[0]
		} else if result.Address == "fit.flow.final" {
			r.Fit = result.Result.Items()[0]
		}
	}
	hidden := map[string]bool{}
	for _, stage := range study.Stages {
		hidden[stage.Address()] = stage.Auxiliary()
	}
	for _, outcome := range report.Stages {
		if len(outcome.Warnings) > 0 && !hidden[outcome.Address] {
			r.Warnings[outcome.Address] = outcome.Warnings
		}
		if outcome.Err != nil {
			r.Failures = append(r.Failures, outcome.Address+": "+outcome.Err.Error())
		}
	}
	if spent := report.ModelRuns.New + report.ModelRuns.Reused; spent > r.Budget {
		r.Failures = append(r.Failures, fmt.Sprintf("%d runs exceed the budget", spent))
	}
}

// openRecord returns a function that appends a trial to a file. It writes each line in one
// call, so that goroutines can share it.
func openRecord(t *testing.T, path string) func(trial) error {
	file, err := os.OpenFile(path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := file.Close(); err != nil {
			t.Error(err)
		}
	})
	return func(r trial) error { return json.NewEncoder(file).Encode(r) }
}

// readRecord keeps the last trial of each function, budget and seed.
func readRecord(t *testing.T, path string) (trials []trial) {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for number, line := range slices.Collect(bytes.Lines(data)) {
		var r trial
		if err := json.Unmarshal(line, &r); err != nil {
			t.Fatalf("%s, line %d: %v", path, number+1, err)
		}
		trials = append(slices.DeleteFunc(trials, func(old trial) bool {
			return old.Function == r.Function && old.Budget == r.Budget && old.Seed == r.Seed
		}), r)
	}
	return trials
}
