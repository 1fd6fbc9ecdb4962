package hclspec

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

const shortStudy = `input "a" { distribution = uniform(0, 1) }
model "m" {
  output "y" { value = a * a }
}
extremum "x" {
  model  = model.m
  budget = 50
}
`

func TestShorthandWithForEach(t *testing.T) {
	text := strings.Replace(shortStudy, "budget = 50", "for_each = { low = 50, high = 90 }\nbudget = each.value", 1) +
		`indices "own" { from = fit.x.high.final }`
	study, err := Parse("s.hcl", []byte(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	for address, want := range map[string]int{"extremum.x": 10, "extremum.x.low": 5, "indices.x": 10, "indices.x.low": 5, "indices.x.low.top": 1} {
		selected, err := study.Select(address)
		got := 0
		for _, stage := range selected {
			if stage.Kind() == "indices" {
				got++
			}
		}
		if got != want {
			t.Errorf("%s selects %d indices, want %d (%v)", address, got, want, err)
		}
	}
	if from := study.Stages[len(study.Stages)-1].Upstream()[0].Address(); from != "fit.x.high.final" {
		t.Errorf("indices.own reads %s", from)
	}
	if d := study.Explain("fit.x.high.final", errors.New("no")); d.Line != 5 || d.Key != "high" {
		t.Errorf("a failure is placed at %+v", d)
	}
}

func TestShorthandErrors(t *testing.T) {
	for text, want := range map[string]string{
		`sample "x" { n = 5 }`:                                                    "Name is taken",
		`indices "i" { from = extremum.x }`:                                       "Reference to a shorthand",
		`indices "i" { from = fit.x }`:                                            "Reference needs a key",
		`indices "i" { from = fit.x.finel }`:                                      "Unknown key",
		`indices "i" { from = table.x }`:                                          "Unknown name",
		`extremum "t" { from = table.t }`:                                         "Unknown name",
		`extremum "x" {}`:                                                         "Duplicate name",
		"extremun \"t\" {}\nindices \"i\" { from = fit.t.final }":                 "Unknown type of block",
		"extremum \"t\" {}\nindices \"i\" { from = fit.t.final }":                 "Missing attribute",
		"extremum \"t\" { from = local.runs }\nlocals { runs = evaluate.t.pool }": "Cycle",
	} {
		_, err := Parse("s.hcl", []byte(shortStudy+text), Options{})
		var got []string
		if wrong, ok := errors.AsType[*Error](err); ok {
			for _, d := range wrong.Diagnostics {
				got = append(got, d.Summary)
			}
		}
		if !slices.Equal(got, []string{want}) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
