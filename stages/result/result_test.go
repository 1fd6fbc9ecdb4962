package result

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

func parse(t *testing.T, text string) (r tree.Result) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &r); err != nil {
		t.Fatal(err)
	}
	return r
}

func TestNumbersCarryTheirErrors(t *testing.T) {
	x := Decode[Indices](parse(t, `{"method": "sobol", "tail_of": "cost", "mean": 2, "variance": null, "novel": 1,
		"total": {"a": 0.5, "b": null, "sd": 0.25}, "groups": {"total": {"g": 1}},
		"interval": {"total": {"b": null, "a": [0.4, 0.6]}, "groups": {"total": {"g": [0.9, null]}}},
		"sd": {"mean": 0.1, "total": {"sd": 0.03, "a": 0.02}}}`))
	s := Decode[Subspace](parse(t, `{"directions": [{"a": 1}, {"a": 0.5}], "eigenvalues": [0.9, 0.1],
		"sd": {"directions": [{"a": 0}, {"a": 0.2}], "eigenvalues": [0.01]}}`))
	for _, c := range []struct {
		got  Number
		want string
	}{
		{x.Mean, "{mean 2 0.1 NaN NaN false [mean]}"},
		{x.Variance, "{variance NaN NaN NaN NaN false [variance]}"},
		{x.Runs, "{runs NaN NaN NaN NaN false []}"},
		{x.Total.Of("a"), "{a 0.5 0.02 0.4 0.6 true [total a]}"},
		{x.Total.Of("b"), "{b NaN NaN NaN NaN true [total b]}"},
		{x.Total.Of("sd"), "{sd 0.25 0.03 NaN NaN false [total sd]}"},
		{x.Total.Of("c"), "{c NaN NaN NaN NaN false []}"},
		{x.Measure()[0], "{a 0.5 0.02 0.4 0.6 true [total a]}"},
		{x.Groups.Total[0], "{g 1 NaN NaN NaN true [groups total g]}"},
		{s.Directions[1][0], "{a 0.5 0.2 NaN NaN false [directions 1 a]}"},
		{s.Eigenvalues[1], "{1 0.1 NaN NaN NaN false [eigenvalues 1]}"},
	} {
		if got := fmt.Sprint(c.got); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
	if !x.Mean.Defined() || x.Variance.Defined() || !x.Variance.Present() || x.Runs.Present() || (Number{}).Defined() {
		t.Error("defined, undefined and absent numbers are not told apart")
	}
	if x.TailOf != "cost" || !x.Averaged || x.First != nil || !slices.Equal(x.Unknown, []string{"novel"}) {
		t.Errorf("got %+v", x)
	}
}

func TestOtherShapesAreAbsent(t *testing.T) {
	for _, text := range []string{`null`, `3`, `[1]`, `{"total": 1, "mean": "x", "method": [], "test": [2], "groups": "g", "interval": 0}`} {
		if x := Decode[Indices](parse(t, text)); len(x.Total) > 0 || x.Mean.Defined() || x.Method != "" || x.Measure() != nil {
			t.Errorf("%s gave %+v", text, x)
		}
	}
}

func TestRanking(t *testing.T) {
	for text, want := range map[string]string{
		`{"method": "sobol", "first": {"a": 1}, "total": {"a": 2}}`:                       `sobol total {"a":2}`,
		`{"method": "skewness", "total": {"a": 1}, "contributions": {"total": {"a": 3}}}`: `skewness contributions.total {"a":3}`,
		`{"method": "active", "directions": [], "activity": {"a": 4}}`:                    `active activity {"a":4}`,
		`{"solver": "lars", "q2": 1}`:                                                     `  null`,
	} {
		m, values := Ranking(parse(t, text))
		data, _ := values.MarshalJSON()
		if got := fmt.Sprintf("%s %s %s", m.Name, m.Key, data); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestDetails(t *testing.T) {
	d := Decode[Details](parse(t, `{"law": {"form": "exact", "tail": {"output": "y", "above": 3},
		"marginals": {"b": {"distribution": "normal(1, 2)", "mean": 1, "sd": 2}, "a": {"distribution": "labels"}}},
		"coefficients": {"y": {"1": 4, "a*b": 5}}}`))
	b, a := d.Law.Marginals[0], d.Law.Marginals[1]
	if b.Input != "b" || b.SD.Value != 2 || a.Input != "a" || a.Mean.Present() || d.Law.Tail.Above.Value != 3 || d.Coefficients["y"].Of("a*b").Value != 5 {
		t.Errorf("got %+v", d)
	}
}
