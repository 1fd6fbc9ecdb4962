//go:build integration

package main

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages"
)

// A reading is what a what-if panel showed after one change. At rest it has no Input.
type reading struct {
	Stage, Output, Input, Change, Warnings string
	Figures                                []struct {
		Kind                string
		Level               float64
		Above, Below, Value *float64
	}
}

// driveSliders runs a study, and works the sliders of its report in Chromium.
func driveSliders(t *testing.T, name string) (results stages.Result, readings []reading, dom string) {
	t.Helper()
	must := func(data []byte, err error) []byte {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	study, page := filepath.Join(t.TempDir(), "study.hcl"), filepath.Join(t.TempDir(), "report.html")
	must(nil, os.WriteFile(study, must(os.ReadFile(name)), 0o666))
	var run struct{ Results stages.Result }
	must(nil, json.Unmarshal(must(exec.CommandContext(t.Context(), "tailwise", "run", study, "--json").Output()), &run))
	must(exec.CommandContext(t.Context(), "tailwise", "report", study, "--run", "1", "-o", page).Output())

	driver := must(os.ReadFile("testdata/what_if_driver.js"))
	hash := sha256.Sum256(driver)
	text := strings.Replace(string(must(os.ReadFile(page))), "script-src ", "script-src 'sha256-"+base64.StdEncoding.EncodeToString(hash[:])+"' ", 1)
	must(nil, os.WriteFile(page, []byte(text+"<script>"+string(driver)+"</script>"), 0o666))
	v := openInChromium(t, page, "--virtual-time-budget=600000")
	if v.console != nil || v.requests != nil {
		t.Fatalf("console %q and requests %q, want none", v.console, v.requests)
	}
	title := regexp.MustCompile(`<title>(.*?)</title>`).FindStringSubmatch(v.dom)[1]
	must(nil, json.Unmarshal([]byte(html.UnescapeString(title)), &readings))
	return run.Results, readings, v.dom
}

// checkReading holds a panel's probabilities and percentiles to those of the stage, and returns how many it compared.
func checkReading(t *testing.T, results stages.Result, r reading) (compared int) {
	t.Helper()
	own := results.Get(r.Stage, r.Output)
	sd, _ := own.Get("sd").Float()
	slack := 0.0
	if r.Input != "" {
		own, slack = own.Get("what_if", r.Input, r.Change), 1
	}
	for _, f := range r.Figures {
		path := []string{"quantiles", strconv.FormatFloat(f.Level, 'g', -1, 64)}
		if f.Above != nil {
			path = []string{"probability", "above"}
		} else if f.Below != nil {
			path = []string{"probability", "below"}
		}
		want, tried := own.Get(path...).Float()
		if !tried {
			continue
		}
		// Both sides are simulations, each good to some percent.
		within := 0.05 * sd
		if f.Kind == "probability" {
			within = 0.15*min(want, 1-want) + 1e-9
		}
		if compared++; f.Value == nil {
			t.Errorf("%s %s, %s %s: the page has no %v, and warns %q", r.Stage, r.Output, r.Input, r.Change, path, r.Warnings)
		} else if math.Abs(*f.Value-want) > slack*within {
			t.Errorf("%s %s, %s %s: %v is %.4g in the page, and %.4g in the JSON", r.Stage, r.Output, r.Input, r.Change, path, *f.Value, want)
		}
	}
	if beyond, tried := own.Get("beyond_runs").Float(); tried && math.Abs(beyond-0.01) > 0.002 && beyond > 0.01 != strings.Contains(r.Warnings, "beyond the runs") {
		t.Errorf("%s, %s %s: %v is beyond the runs, and the page warns %q", r.Stage, r.Input, r.Change, beyond, r.Warnings)
	}
	return compared
}

func TestWhatIfPanelAgreesWithTheStage(t *testing.T) {
	results, readings, dom := driveSliders(t, "testdata/what_if.hcl")
	compared := map[string]int{}
	for _, r := range readings {
		compared[r.Stage+" "+r.Output] += checkReading(t, results, r)
		if fitted := r.Stage != "statistics.rare" && r.Stage != "statistics.branches"; r.Change == "far" && fitted != strings.Contains(r.Warnings, r.Input+" is beyond the runs") {
			t.Errorf("%s, %s moved far: the page warns %q", r.Stage, r.Input, r.Warnings)
		}
	}
	for panel, count := range compared {
		if count < 7 {
			t.Errorf("only %d figures of %s were compared", count, panel)
		}
	}
	if p, _ := results.Get("statistics.rare", "stress", "probability", "above").Float(); len(compared) != 9 || p < 3e-6 || p > 3e-5 {
		t.Errorf("the panels are %v, and the rare probability is %v; want 9 and about 1e-5", compared, p)
	}
	if !strings.Contains(dom, "no sliders for odd in statistics.rare: the page cannot compute erf()") || strings.Contains(dom, "<b>") {
		t.Error("the page does not say why odd has no sliders, or takes a description for markup")
	}
}

// Ten gaps may each be too wide or too narrow, which makes twenty separate regions of failure.
func TestWhatIfPanelFindsEveryRegion(t *testing.T) {
	const gaps, limit = 10, 4.2
	var text string
	var sizes []string
	for i := range gaps {
		text += fmt.Sprintf("input \"gap%d\" { distribution = normal(0, 1) }\n", i)
		sizes = append(sizes, fmt.Sprintf("abs(gap%d)", i))
	}
	text += fmt.Sprintf("model \"m\" {\noutput \"worst\" { value = max(%s) }\n}\nstatistics \"s\" {\nfrom = model.m\nabove = %v\n}\n", strings.Join(sizes, ", "), limit)
	study := filepath.Join(t.TempDir(), "gaps.hcl")
	if err := os.WriteFile(study, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	holds := func(mean, sd float64) float64 {
		return (math.Erf((limit-mean)/sd/math.Sqrt2) + math.Erf((limit+mean)/sd/math.Sqrt2)) / 2
	}
	changed := map[string]float64{"tighter": holds(0, 0.5), "lower": holds(-0.5, 1), "higher": holds(0.5, 1), "far": holds(2, 1)}
	_, readings, _ := driveSliders(t, study)
	if len(readings) != gaps*len(changed)+1 {
		t.Fatalf("there are %d readings", len(readings))
	}
	for _, r := range readings[:len(readings)-1] {
		// Three times the relative error from which the page marks a figure as rough.
		want, got := 1-changed[r.Change]*math.Pow(holds(0, 1), gaps-1), r.Figures[0].Value
		if got == nil {
			t.Errorf("%s %s: the page has no probability, and warns %q", r.Input, r.Change, r.Warnings)
		} else if math.Abs(math.Log(*got/want)) > 0.45 {
			t.Errorf("%s %s: the probability is %.3g, want %.3g", r.Input, r.Change, *got, want)
		}
	}
}
