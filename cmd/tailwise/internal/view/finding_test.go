package view

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/engine"
)

func findingOf(t *testing.T, result string) *Finding {
	t.Helper()
	s := new(Stage)
	if err := json.Unmarshal([]byte(`{"y":`+result+`}`), &s.Result); err != nil {
		t.Fatal(err)
	}
	return Subject{s, "y"}.Finding()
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
		f := findingOf(t, `{"method":"sobol",`+c.result+`}`)
		if got := f.tiedWithFirst(f.Ranking()); !slices.Equal(got, c.want) {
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

func TestTailOfAnotherOutputIsNamed(t *testing.T) {
	const tail = `"method":"sobol","law":"exact","side":"top","fraction":0.05`
	// filteredBy gives a result without tail_of, as older stores hold them, and the filter that it is over.
	filteredBy := func(output string) *Finding {
		filter := &Stage{StageResult: engine.StageResult{Address: "filter.f", Kind: "filter"}}
		if err := json.Unmarshal([]byte(`{"`+output+`":{"kept":5,"of":100,"above":1}}`), &filter.Result); err != nil {
			t.Fatal(err)
		}
		s := findingOf(t, `{`+tail+`}`).Subject
		s.Upstream, s.Outcome.Edges = []*Stage{filter}, []engine.Edge{{Attribute: "over", Address: filter.Address}}
		return s.Finding()
	}
	for _, c := range []struct {
		f  *Finding
		of string
	}{{findingOf(t, `{`+tail+`,"tail_of":"cost"}`), " of cost"}, {filteredBy("cost"), " of cost"}, {filteredBy("y"), ""}} {
		if name, over := c.f.RegionName(), c.f.Over(true); name != "top 5%"+c.of || over != "over the exact top tail (5%)"+c.of {
			t.Errorf("got %q and %q, want them to end in %q", name, over, c.of)
		}
	}
}

func TestGatherKeepsMessagesOfOneReplicateApart(t *testing.T) {
	outcomes := []engine.Outcome{{Warnings: []string{"Lost 3.", "Lost 4."}}, {Replicate: 1, Warnings: []string{"Lost 15."}}}
	groups := Gather(outcomes, func(o engine.Outcome) []string { return o.Warnings }, func(Message) string { return "" })
	if len(groups) != 2 || len(groups[0]) != 2 || groups[0][1].Text != "Lost 15." || groups[1][0].Text != "Lost 4." {
		t.Errorf("got %v", groups)
	}
}
