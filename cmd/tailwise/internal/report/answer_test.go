package report

import (
	"encoding/json"
	"math"
	"slices"
	"testing"
)

func findingOf(t *testing.T, result string) finding {
	t.Helper()
	s := new(stage)
	if err := json.Unmarshal([]byte(`{"y":`+result+`}`), &s.result); err != nil {
		t.Fatal(err)
	}
	return finding{s, "y"}
}

func TestLeaders(t *testing.T) {
	const totals = `"total":{"a":0.4,"b":0.5,"c":null}`
	for _, c := range []struct {
		name, result string
		want         []string
	}{
		{"no bounds", totals, []string{"b"}},
		{"apart", totals + `,"interval":{"total":{"a":[0.38,0.42],"b":[0.48,0.52]}}`, []string{"b"}},
		{"overlap", totals + `,"interval":{"total":{"a":[0.3,0.49],"b":[0.48,0.52]}}`, []string{"b", "a"}},
		{"replicates disagree", totals + `,"interval":{"total":{"a":[0.38,0.42],"b":[0.48,0.52]}},"sd":{"total":{"a":0.03,"b":0.03}}`, []string{"b", "a"}},
		{"read the same", `"total":{"a":0.5001,"b":0.4999}`, []string{"a", "b"}},
		{"undefined", `"total":{"a":null}`, nil},
	} {
		if got := findingOf(t, `{"method":"sobol",`+c.result+`}`).leaders(); !slices.Equal(got, c.want) {
			t.Errorf("%s: the leaders are %v, want %v", c.name, got, c.want)
		}
	}
}

// An input whose own variance is offset by its correlations is not idle, nor is one that is merely unknown.
func TestIdle(t *testing.T) {
	f := findingOf(t, `{"total":{"offset":0,"unknown":0,"idle":0,"against":-0.2},
		"structural":{"total":{"offset":0.3}},"interval":{"total":{"unknown":[0,0.2]}}}`)
	if got, want := f.idle(), "idle hardly matters."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// In the first coordinate of Sobol' points, every second row lies in one half of the range.
func TestThinningIgnoresPeriods(t *testing.T) {
	column := make([]float64, 1<<16)
	for i := range column {
		column[i] = float64(i % 2)
	}
	p := &points{[]string{"x"}, [][]float64{column}}
	kept := p.thinned(1 << 12).column("x")
	if mean, _ := moments(kept); len(kept) != 1<<12 || math.Abs(mean-0.5) > 0.04 { // five standard errors
		t.Errorf("kept %d rows with mean %v", len(kept), mean)
	}
	if !slices.Equal(kept, p.thinned(1<<12).column("x")) {
		t.Error("two selections differ")
	}
}
