package pipelines

// The survey runs `extremum` on the functions in testdata/functions, and scores it against their truth:
//
//	go test ./pipelines -run Survey -v -survey borehole,piston -seeds 10 -budgets 200,400
//
// -survey takes names, "smooth", "hard" or "all". -each prints every run too, with its warnings in full and
// its worst index; -first-seed moves to fresh seeds; -check fails where a target is missed.
// docs/accuracy.md explains the columns.

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

var (
	surveyOf      = flag.String("survey", "", "functions to survey: names with commas, smooth, hard or all")
	surveySeeds   = flag.Int("seeds", 10, "seeds for each function and budget")
	firstSeed     = flag.Int("first-seed", 1, "the first of those seeds")
	surveyBudgets = flag.String("budgets", "400", "budgets to survey, with commas")
	surveyEach    = flag.Bool("each", false, "print each run of the survey")
	surveyCheck   = flag.Bool("check", false, "fail where the survey misses a target")
)

func TestSurvey(t *testing.T) {
	if *surveyOf == "" {
		t.Skip("needs -survey all, or a list of functions")
	}
	fmt.Println(scoreHeader)
	for _, f := range functionsNamed(t, *surveyOf) {
		for text := range strings.SplitSeq(*surveyBudgets, ",") {
			budget, err := strconv.Atoi(text)
			if err != nil {
				t.Fatalf("-budgets: %v", err)
			}
			s := survey(t, f, budget, *surveySeeds)
			if fmt.Println(s.row(f.name, budget)); *surveyEach {
				fmt.Println(strings.Join(s.details, "\n"))
			}
			if *surveyCheck {
				s.check(t, f)
			}
		}
	}
}

// survey scores an extremum of f over n seeds.
func survey(t *testing.T, f function, budget, n int) *score {
	t.Helper()
	text := f.study(t) + fmt.Sprintf("extremum \"flow\" {\n  model  = model.f\n  budget = %d\n}\n", budget)
	s, truth := &score{}, readTruth(t)[f.name]
	for _, run := range trials(t, text, n) {
		if spent := run.report.ModelRuns.New; spent > budget {
			t.Errorf("%s, seed %d: %d runs on a budget of %d", f.name, run.seed, spent, budget)
		}
		s.add(t, f, truth, run)
	}
	return s
}

// A trial is one run of a study, on a store of its own.
type trial struct {
	seed   int
	study  *hclspec.Study
	report *engine.Report
	took   time.Duration
}

// trials runs a study with n seeds, one on each core at a time.
func trials(t *testing.T, text string, n int) []trial {
	t.Helper()
	if n < 1 {
		t.Fatal("-seeds must be at least 1")
	}
	runs := make([]trial, n)
	group, ctx := errgroup.WithContext(t.Context())
	group.SetLimit(runtime.GOMAXPROCS(0))
	for k := range runs {
		runs[k].seed = *firstSeed + k
		group.Go(func() error { return runs[k].run(ctx, text) })
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	return runs
}

// run removes its store at once, as hundreds of them would fill a disk.
func (r *trial) run(ctx context.Context, text string) (err error) {
	start := time.Now()
	dir, err := os.MkdirTemp("", "tailwise-survey-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if r.study, err = hclspec.Parse(filepath.Join(dir, "study.hcl"), []byte(text), seed(r.seed)); err != nil {
		return err
	}
	st, err := store.Open(filepath.Join(dir, "store.db"))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, st.Close()) }()
	if r.report, err = engine.Run(ctx, r.study, st, engine.Options{}); err != nil {
		return err
	}
	r.took = time.Since(start)
	for _, outcome := range r.report.Stages {
		if outcome.Err != nil {
			err = cmp.Or(err, fmt.Errorf("seed %d, %s: %w", r.seed, outcome.Address, outcome.Err))
		}
	}
	return err
}

// warnings returns those that a user sees and that bear on one region's indices.
func (r *trial) warnings(region string) (all []string) {
	hidden := map[string]bool{}
	for _, stage := range r.study.Stages {
		hidden[stage.Address()] = stage.Auxiliary()
	}
	for _, other := range regions {
		if other != region {
			hidden["indices.flow."+other], hidden["filter.flow."+other] = true, true
		}
	}
	for _, outcome := range r.report.Stages {
		for _, warning := range outcome.Warnings {
			if !hidden[outcome.Address] {
				all = append(all, outcome.Address+": "+warning)
			}
		}
	}
	return all
}
