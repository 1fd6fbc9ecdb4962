package terminal

import (
	"strings"
	"testing"
)

func TestLawsWithoutASideAreNoTails(t *testing.T) {
	for law, want := range map[string]string{"copula": "with correlated inputs", "exact": "over the table's rows"} {
		got := render(t, Device{}, "indices", `{"y": {"method": "sobol", "law": "`+law+`", "first": {"a": 1}, "total": {"a": 1}, "structural": {"total": {"a": 1}}}}`)
		if !strings.Contains(got, want) || !strings.Contains(got, "inputs depend on each other") ||
			strings.Contains(got, "tail") || strings.Contains(got, "filtered") {
			t.Errorf("%s:\n%s", law, got)
		}
	}
}

func TestTableTakesOneLine(t *testing.T) {
	got := render(t, Device{}, "table", `{"y": {"rows": 50, "dropped": 2, "law": "copula", "law_origin": "estimated"}}`)
	if want := "table.x: y, 50 rows, 2 dropped, estimated distribution: correlated inputs\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
