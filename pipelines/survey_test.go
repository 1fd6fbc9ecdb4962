package pipelines

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	surveyOf      = flag.String("survey", "", "functions to survey: names or sets with commas, or all")
	surveySeeds   = flag.Int("seeds", 10, "seeds for each function and budget")
	firstSeed     = flag.Int("first-seed", 1, "the first of those seeds")
	surveyBudgets = flag.String("budgets", "", "budgets to survey, with commas; by default those of each function's targets")
	surveyEach    = flag.Bool("each", false, "print each result of the survey")
	surveyCheck   = flag.Bool("check", false, "fail where the survey misses a target")
	surveyRecord  = flag.String("record", "", "append each trial to this file, as a line of JSON")
	surveyReplay  = flag.String("replay", "", "score the trials in this file, and run nothing")
)

// TestSurvey scores extremum against truth.json and the targets of targets_test.go. Its columns are:
//
//	Global, Bottom, Top  the worst error of a total there, as the median of the studies
//	Tails, Worst         the worst over both tails: the median study's, and the worst study's
//	Near                 intervals within two standard errors of the truth, which overstates coverage
//	Held                 intervals that hold the truth's estimate, which understates it
//	Width                their median width
//	Large                the column before, for indices of 0.05 or more
//	Warned, Needless     results with a warning of their own: all, and those within target
//	Silent               results with none, though the truth is over 0.05 outside an interval
//	Seconds              the median time of a study
func TestSurvey(t *testing.T) {
	if *surveyOf == "" {
		t.Skip("needs -survey all, or a list of functions")
	}
	trialsOf, truth := trialSource(t), readTruth(t)
	totals, everything := map[string]map[int]*score{}, &score{}
	var checks []func()
	fmt.Println(scoreHeader)
	for _, f := range functionsNamed(t, *surveyOf) {
		if truth[f.name] == nil {
			t.Fatalf("%s has no truth; run -run WriteTruth -truth %[1]s", f.name)
		}
		if totals[f.set] == nil {
			totals[f.set] = map[int]*score{}
		}
		own := map[int]*score{}
		for _, run := range trialsOf(f) {
			for _, byBudget := range []map[int]*score{own, totals[f.set]} {
				if byBudget[run.Budget] == nil {
					byBudget[run.Budget] = &score{}
				}
				byBudget[run.Budget].add(f, truth[f.name], run)
			}
			everything.add(f, truth[f.name], run)
		}
		for _, budget := range slices.Sorted(maps.Keys(own)) {
			if fmt.Println(own[budget].row(f.name, budget)); *surveyEach {
				fmt.Println(strings.Join(own[budget].details, "\n"))
			}
			checks = append(checks, func() { own[budget].checkFunction(t, f.name, budget) })
		}
	}
	if len(everything.seconds) == 0 {
		t.Fatal("there is no trial to score")
	}
	for _, set := range sets {
		for _, budget := range slices.Sorted(maps.Keys(totals[set])) {
			fmt.Println(totals[set][budget].row("**"+set+"**", budget))
		}
	}
	if fmt.Println(everything.row("**all**", "")); !*surveyCheck {
		return
	}
	for _, check := range checks {
		check()
	}
	everything.checkTotal(t, "all functions")
	for budget, s := range totals["fresh"] {
		s.checkTotal(t, fmt.Sprintf("fresh functions at %d runs", budget))
	}
}

// trialSource returns what gives a function's trials, by running them or from a record.
func trialSource(t *testing.T) func(f function) []trial {
	var asked []int
	for text := range strings.FieldsFuncSeq(*surveyBudgets, func(r rune) bool { return r == ',' }) {
		budget, err := strconv.Atoi(text)
		if err != nil {
			t.Fatalf("-budgets: %v", err)
		}
		asked = append(asked, budget)
	}
	slices.Sort(asked)
	if *surveyReplay != "" {
		recorded := readRecord(t, *surveyReplay)
		return func(f function) []trial {
			own := slices.DeleteFunc(slices.Clone(recorded), func(r trial) bool {
				return r.Function != f.name || asked != nil && !slices.Contains(asked, r.Budget)
			})
			if len(own) == 0 && *surveyCheck {
				t.Errorf("the record has no trial of %s", f.name)
			}
			reportFailures(t, own)
			return own
		}
	}
	var record func(trial) error
	if *surveyRecord != "" {
		record = openRecord(t, *surveyRecord)
	}
	return func(f function) []trial {
		if asked == nil {
			return survey(t, f, budgetsOf(f), *surveySeeds, record)
		}
		return survey(t, f, asked, *surveySeeds, record)
	}
}
