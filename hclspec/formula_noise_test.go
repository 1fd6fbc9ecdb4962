package hclspec

import (
	"slices"
	"strings"
	"testing"
)

const noisyInputs = `input "a" { distribution = uniform(0, 1) } | input "c" { distribution = uniform(0, 1) } | `

func TestNoiseInFormulas(t *testing.T) {
	for _, formula := range []string{
		"a + noise(0.1 * a)", "noise(1) == 0", "(true ? noise(1) : 0) != a", "sum(noise(1), a)",
		"sum([for i in range(3) : noise(i)])", "sum([for e in [noise(1), noise(1)] : a * e])",
	} {
		if _, err := Parse("study.hcl", []byte(lines(noisyInputs+model(formula))), Options{}); err != nil {
			t.Errorf("%s: %v", formula, err)
		}
	}
}

func TestFaultsAreReportedTogether(t *testing.T) {
	for src, want := range map[string][]string{
		local("noise(1)"):                               {"Noise outside a formula"},
		local("try(noise(1), 0)"):                       {"Noise outside a formula"},
		model("[noise(1), 2][0]"):                       {"Noise outside a formula"},
		model("noise()"):                                {"Wrong number of arguments"},
		model("sum([for x in [a + noise(1)] : x * x])"): {"Noise used twice"},
		model("a-c + c^2 + .5"):                         {"Minus sign inside a name", "No ^ operator", "Number starts with a point"},
		model("a-sin(c) + c^2"):                         {"Minus sign inside a name", "No ^ operator"},
		`study { replicates = 1000 } | sample "s" { | for_each = range(501) | n = 9 | }`: {"Too many stages and replicates"},
	} {
		var got []string
		for _, d := range diagnose(t, lines(noisyInputs+src), Options{}) {
			got = append(got, d.Summary)
		}
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Errorf("%s: got %s", src, strings.Join(got, "; "))
		}
	}
}
