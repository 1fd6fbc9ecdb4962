package engine

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

// countedScript notes each invocation. It fails at its 7th and 20th while the file $CALLS.flaky exists, and z is NaN for a over 1.8.
const countedScript = `echo "$*" >> "$CALLS"
test -e "$CALLS.flaky" && case $(wc -l < "$CALLS") in 7 | 20) exit 1 ;; esac
awk "BEGIN { printf \"y=%.15g z=%s\", $1 * $2 + sin($2), ($1 > 1.8 ? \"nan\" : 1) }"
`

const paidStudy = `
study {
  seed       = 1
  replicates = 1
}
input "a" { distribution = uniform(1, 2) }
input "b" { distribution = uniform(1, 3) }
model "m" {
  command = ["sh", "sim.sh", "${a}", "${b}"]
  files   = ["*.*"]
  output "y" { pattern = "y=(\\S+)" }
}
extremum "e" {
  model    = model.m
  output   = "y"
  solver   = "bayes"
  fraction = 0.05
  budget   = 60
}
`

// A paidFolder has a study of a program whose invocations are counted.
type paidFolder struct {
	folder
	text, calls string
}

func newPaidFolder(t *testing.T) *paidFolder {
	f := &paidFolder{folder: newFolder(t), text: paidStudy, calls: filepath.Join(t.TempDir(), "calls")}
	f.write("sim.sh", countedScript)
	return f
}

func (f *paidFolder) write(name, content string) {
	check(f.T, os.WriteFile(filepath.Join(f.dir, name), []byte(content), 0o666))
}

func (f *paidFolder) edit(replacements ...string) {
	f.text = strings.NewReplacer(replacements...).Replace(f.text)
}

func (f *paidFolder) study() *hclspec.Study {
	study, err := hclspec.Parse(filepath.Join(f.dir, "study.hcl"), []byte(f.text), hclspec.Options{Store: f.storePath()})
	check(f.T, err)
	return study
}

// pay runs the study as far as its fit, and returns the number of invocations.
func (f *paidFolder) pay(opts Options) (invocations int, report *Report) {
	f.Helper()
	f.Setenv("CALLS", f.calls)
	before, study := f.invocations(), f.study()
	for _, stage := range study.Stages {
		if stage.Kind() == "fit" {
			opts.Targets = append(opts.Targets, stage.Address())
		}
	}
	f.with(store.Open, func(st *store.Store) (err error) {
		report, err = Run(f.Context(), study, st, opts)
		return err
	})
	if report.Failed() {
		f.Fatal(jsonOf(f.T, report))
	}
	return len(f.invocations()) - len(before), report
}

func (f *paidFolder) pays(want int) *Report {
	f.Helper()
	got, report := f.pay(Options{})
	if got != want {
		f.Fatalf("the program ran %d times, not %d, for%s", got, want, f.text)
	}
	return report
}

func (f *paidFolder) invocations() []string {
	calls, _ := os.ReadFile(f.calls)
	return slices.Collect(strings.Lines(string(calls)))
}

func (f *paidFolder) stranded() (all []Stranding) {
	f.with(store.OpenReadOnly, func(st *store.Store) error {
		forecast, err := Plan(f.Context(), f.study(), st, Options{})
		if err == nil {
			all = forecast.Stranded
		}
		return err
	})
	return all
}

func (f *paidFolder) keep() {
	f.with(store.OpenReadOnly, func(st *store.Store) error {
		pins, err := Keep(f.Context(), f.study(), st)
		for _, pin := range pins {
			f.write(pin.File, string(pin.Content))
			src, err := hclspec.SetText("study.hcl", []byte(f.text), "extremum", strings.TrimPrefix(pin.Block, "extremum."), "start", pin.File)
			check(f.T, err)
			f.text = string(src)
		}
		return err
	})
}

// clone returns a folder with the same files, and no store.
func (f *paidFolder) clone() *paidFolder {
	cold := newPaidFolder(f.T)
	cold.text = f.text
	names, _ := filepath.Glob(filepath.Join(f.dir, "*.[cs]*"))
	for _, name := range names {
		content, err := os.ReadFile(name)
		check(f.T, err)
		cold.write(filepath.Base(name), string(content))
	}
	return cold
}

func artifactsOf(report *Report) (hashes []string) {
	for _, o := range report.Stages {
		hashes = append(hashes, o.Address+" "+o.Artifact)
	}
	return hashes
}

func (f *paidFolder) equalsCold(warm *Report) {
	f.Helper()
	if _, cold := f.clone().pay(Options{}); !slices.Equal(artifactsOf(warm), artifactsOf(cold)) {
		f.Fatalf("a cold clone gives %q, not %q, for%s", artifactsOf(cold), artifactsOf(warm), f.text)
	}
}

func TestKeepSavesTheRunsOfEachEdit(t *testing.T) {
	for name, edit := range map[string][]string{
		"wider":        {"uniform(1, 2)", "uniform(1, 2.1)"},
		"narrower":     {"uniform(1, 3)", "uniform(1.5, 2.5)"},
		"distribution": {"uniform(1, 3)", "normal(2, 0.4)"},
		"seed":         {"seed       = 1", "seed = 2"},
		"name":         {`extremum "e"`, `extremum "f"`},
		"fraction":     {"0.05", "0.2"},
		"limit":        {"fraction = 0.05", "above = 5.5"},
	} {
		for _, before := range []bool{true, false} {
			t.Run(fmt.Sprint(name, " before ", before), func(t *testing.T) {
				f := newPaidFolder(t)
				f.pays(60)
				if before {
					f.keep()
				}
				if f.edit(edit...); !before {
					cold := f.clone()
					cold.pays(60)
					unused := slices.DeleteFunc(f.invocations(), func(call string) bool { return slices.Contains(cold.invocations(), call) })
					if s := f.stranded(); len(s) != 1 || s[0].Runs != len(unused) || s[0].Seconds <= 0 || s[0].Command("") != "tailwise keep" {
						t.Fatalf("%d runs go unused, but the plan has %+v", len(unused), s)
					}
					f.keep()
				}
				f.pays(0)
				f.edit("= 60", "= 66")
				if s := f.stranded(); len(s) > 0 {
					t.Errorf("a top-up strands %+v", s)
				}
				f.pays(6)
			})
		}
	}
}

func TestKeepAloneChangesNoResultAndAChangedScriptRerunsAll(t *testing.T) {
	f := newPaidFolder(t)
	fit := func(r *Report) string { return r.Stages[len(r.Stages)-1].Artifact }
	first := f.pays(60)
	f.keep()
	if kept := f.pays(0); fit(kept) != fit(first) {
		t.Error("the fit has changed")
	}
	f.write("sim.sh", strings.Replace(countedScript, "sin", "cos", 1))
	if s := f.stranded(); len(s) != 1 || s[0].Runs != 60 || s[0].Command("") != "tailwise accept" {
		t.Errorf("stranded: %+v", s)
	}
	f.pays(60)
}

func TestStrandedRunsAreToldOfBeforeAProgramStarts(t *testing.T) {
	f := newPaidFolder(t)
	f.pays(60)
	f.write("sim.sh", "# a comment\n"+countedScript)
	if s := f.stranded(); len(s) != 1 || s[0].Runs != 60 || s[0].Command("") != "tailwise accept" {
		t.Errorf("after a comment: %+v", s)
	}
	f.edit("uniform(1, 2)", "uniform(1, 2.2)")
	told := 0
	f.pay(Options{Stranded: func(s []Stranding) {
		if told++; len(f.invocations()) != 60 || s[0].Runs != 60 || s[0].Command("x.hcl") != "tailwise keep x.hcl && tailwise accept x.hcl" {
			t.Errorf("%+v, after %d invocations", s, len(f.invocations()))
		}
	}})
	if told != 1 {
		t.Errorf("told %d times", told)
	}
}

func TestARetriedFailureLeavesLaterRoundsAlone(t *testing.T) {
	f := newPaidFolder(t)
	f.edit("= 60", "= 110\non_failure = \"drop\"")
	check(t, os.WriteFile(f.calls+".flaky", nil, 0o666))
	f.pay(Options{Jobs: 1})
	paid, report := f.pay(Options{RetryFailed: true})
	if all := jsonOf(t, report); paid != 2 || len(report.Stranded) > 0 || !strings.Contains(all, "`tailwise keep` pins") || !strings.Contains(all, "fit to 110 runs") {
		t.Fatalf("the retry cost %d: %s", paid, all)
	}
	f.edit("= 110", "= 114")
	f.pays(4)
	f.keep()
	if report = f.pays(0); report.Warned() {
		t.Errorf("after keep: %s", jsonOf(t, report))
	}
	check(t, os.Remove(f.calls+".flaky"))
	f.equalsCold(report)
}

func TestAnUnusedOutputThatIsSometimesNaNCostsNothing(t *testing.T) {
	for _, onFailure := range []string{"error", "drop"} {
		f := newPaidFolder(t)
		f.edit("= 60", fmt.Sprintf("= 60\non_failure = %q", onFailure))
		first := f.pays(60)
		f.edit(`  output "y"`, "output \"z\" { pattern = \"z=(\\\\S+)\" }\noutput \"y\"")
		second := f.pays(0)
		if last := len(first.Stages) - 1; first.Stages[last].Artifact != second.Stages[last].Artifact || !strings.Contains(jsonOf(t, second), "z has no value at 10 of 50 points") {
			t.Errorf("under %s: %s", onFailure, jsonOf(t, second))
		}
		f.equalsCold(second)
	}
}

func TestKeepHoldsInstancesAndReplicatesApart(t *testing.T) {
	f := newPaidFolder(t)
	f.edit("replicates = 1", "replicates = 2", "fraction = 0.05", "for_each = [0.05, 0.1]\nfraction = each.value", "= 60", "= 15")
	f.pays(60)
	f.edit(`extremum "e"`, `extremum "f"`, "= 15", "= 17")
	f.keep()
	f.pays(2 * 2 * 2)
	f.edit("replicates = 2", "replicates = 3")
	f.equalsCold(f.pays(2 * 17))
	if calls := f.invocations(); len(slices.Compact(slices.Sorted(slices.Values(calls)))) != len(calls) {
		t.Error("a point ran twice")
	}
}

func TestATableOfOldRunsIsToppedUp(t *testing.T) {
	f := newPaidFolder(t)
	f.edit(`  files   = ["*.*"]`, "", "= 60", "= 25\nfrom = [table.one, table.two]")
	for name, rows := range map[string]string{"one": "1,1,1.841470984807897\n2,2,4.909297426825682\n", "two": "1,3,3.141120008059867\n"} {
		f.write(name+".csv", "a,b,y\n"+rows)
		f.text += fmt.Sprintf("table %q {\nfile = \"%[1]s.csv\"\noutputs = [\"y\"]\n}\n", name)
	}
	if all := jsonOf(t, f.pays(22)); !strings.Contains(all, "fit to 25 runs") {
		t.Error(all)
	}
}

// paidEdits has the texts that may take each other's place in paidStudy.
var paidEdits = [][]string{
	{"seed       = 1", "seed       = 2", "seed       = 3"},
	{"uniform(1, 2)", "uniform(0.9, 2.2)", "uniform(1.2, 1.9)"},
	{"uniform(1, 3)", "normal(2, 0.5)", "triangular(1, 2.5, 3)"},
	{`extremum "e"`, `extremum "f"`},
	{"= 0.05", "= 0.2"},
	{"= 60", "= 55", "= 64", "= 72"},
}

// With keep before or after each edit, all the runs ever paid for stay within the largest budget so far.
func TestKeptStudiesEqualColdAndStayWithinBudget(t *testing.T) {
	seedRapid(t)
	rapid.Check(t, func(r *rapid.T) {
		f, chosen, most := newPaidFolder(t), map[int]int{}, 60
		f.pays(60)
		for step := range 4 {
			draw := sha256.Sum256(fmt.Append(nil, rapid.Uint64().Draw(r, "edit"), step, slices.Sorted(maps.Values(chosen))))
			which, before := int(draw[0])%len(paidEdits), draw[1]%2 == 0
			texts := paidEdits[which]
			next := (chosen[which] + 1 + int(draw[2])%(len(texts)-1)) % len(texts)
			if before {
				f.keep()
			}
			if f.edit(texts[chosen[which]], texts[next]); !before {
				f.keep()
			}
			if chosen[which] = next; which == len(paidEdits)-1 {
				most = max(most, []int{60, 55, 64, 72}[next])
			}
			_, report := f.pay(Options{})
			if f.equalsCold(report); len(f.invocations()) != most {
				r.Fatalf("%d runs were paid for, where the largest budget was %d:%s", len(f.invocations()), most, f.text)
			}
		}
	})
}

func TestKeepReadsBackOneColumnOfAnyKind(t *testing.T) {
	for _, law := range []string{"uniform(1, 2)", `discrete([for i in range(20) : "total ${i}"])`, `discrete(["NA", "1.0", "a,b", "#", "'x"])`} {
		f := newPaidFolder(t)
		f.edit(`input "b" { distribution = uniform(1, 3) }`, "", "uniform(1, 2)", law, `"${a}", "${b}"`, `"${a}"`, "= 60", "= 12")
		f.write("sim.sh", `echo "$1" >> "$CALLS"; echo y=$(echo "$1" | cksum | cut -c 1-6)`)
		paid, _ := f.pay(Options{})
		f.keep()
		if f.edit("seed       = 1", "seed = 2"); !strings.Contains(jsonOf(t, f.pays(0)), fmt.Sprint(paid, " kept points")) {
			t.Errorf("%s: not all %d points are kept", law, paid)
		}
	}
}
