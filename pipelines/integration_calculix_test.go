//go:build integration

package pipelines

import (
	"bytes"
	"encoding/csv"
	"math"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
)

// joistTheory is the Euler-Bernoulli beam, in SI units so as to share no conversion with the deck.
const joistTheory = `
model "theory" {
  let {
    line    = 1000 * load * var.spacing
    inertia = (width / 1000) * pow(depth / 1000, 3) / 12
  }
  output "sag" { value = 1000 * 5 * line * pow(span, 4) / (384 * 1e9 * modulus * inertia) }
  output "stress" { value = line * pow(span, 2) / 8 * (depth / 2000) / inertia / 1e6 }
}
extremum "theory" {
  model = model.theory
  side  = "top"
}
evaluate "twin" {
  from  = sample.joist.round1
  model = model.theory
}
`

func TestIntegrationCalculiX(t *testing.T) {
	t.Parallel()
	need(t, "ccx")
	s := newSite(t, "study", "joist.hcl")
	s.write(s.study, example(t, "joist")+joistTheory)
	run := s.run()
	wantNoWarnings(t, run)

	// Theory leaves out shear, which adds under 1% to the sag of so slender a beam. Eight
	// elements, each with a linear moment, overshoot the peak of its parabola by 1/96.
	got, want := s.columns("evaluate.joist.round1"), s.columns("evaluate.twin")
	for output, tolerance := range map[string]float64{"sag": 0.01, "stress": 0.015} {
		if len(got[output]) == 0 || len(got[output]) != len(want[output]) {
			t.Fatalf("%d values of %s, and %d from theory", len(got[output]), output, len(want[output]))
		}
		worst := 0.0
		for i, v := range got[output] {
			worst = max(worst, math.Abs(v/want[output][i]-1))
		}
		wantAtMost(t, "relative error of "+output, worst, tolerance)
		for _, region := range []string{"global", "top"} {
			totals, truth := run.Results.Get("indices.joist."+region, output, "total"), run.Results.Get("indices.theory."+region, output, "total")
			wantAtMost(t, region+" totals of "+output, worstError(totals, truth), 0.03)
		}
	}
}

// columns returns the points of a stage that has run.
func (s *site) columns(address string) map[string][]float64 {
	s.t.Helper()
	show := exec.CommandContext(s.t.Context(), filepath.Join(binaryDir, "tailwise"), "show", s.study, address, "--csv")
	show.Dir = s.dir
	text, err := show.Output()
	must(s.t, err)
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	must(s.t, err)
	columns := map[string][]float64{}
	for _, row := range rows[1:] {
		for i, name := range rows[0] {
			v, err := strconv.ParseFloat(row[i], 64)
			must(s.t, err)
			columns[name] = append(columns[name], v)
		}
	}
	return columns
}
