package hclspec

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

const dependent = `input "a" { distribution = uniform(1, 2) }
input "b" { distribution = lognormal(0, 1) }
input "c" { distribution = normal(0, 1) }
input "coin" { distribution = discrete(["heads", "tails"]) }
input "die" { distribution = discrete([1, 2, 9], [5, 1, 2]) }
input "m" { distribution = discrete(["steel", "oak", "glass"]) }
sample "train" { n = 8192 }
`

func pair(a, b, rank string) string {
	return `correlation { | inputs = ["` + a + `", "` + b + `"] | rank = ` + rank + ` | } | `
}

func wantOneError(t *testing.T, text string, line int, parts ...string) {
	t.Helper()
	found := diagnose(t, dependent+lines(text), Options{})
	got := found[0].Summary + ": " + found[0].Detail
	if len(found) != 1 || found[0].Line != strings.Count(dependent, "\n")+line ||
		slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(got, part) }) {
		t.Errorf("%s:\ngot %v\nwant %q on line %d", text, found, parts, line)
	}
}

func TestCorrelationErrors(t *testing.T) {
	matrix := func(rows string) string { return `correlation "x" { | inputs = ["a", "b"] | matrix = ` + rows + ` | }` }
	wantOneError(t, pair("a", "dei", "0.5"), 2, `Did you mean "die"`)
	wantOneError(t, pair("a", "a", "0.5"), 2, "listed twice")
	wantOneError(t, pair("a", "b", "0")+pair("b", "a", "0.5"), 6, "Pair given twice")
	wantOneError(t, pair("a", "b", "-1"), 3, "strictly between")
	wantOneError(t, pair("a", "b", "sample.train"), 1, "Cycle")
	wantOneError(t, pair("a", "m", "0.5"), 2, "more than two labels")
	wantOneError(t, pair("a", "coin", "0.9"), 3, "between -0.866 and 0.866") // √3/2
	wantOneError(t, matrix("[[1, 0.5]]"), 3, "1 row for 2")
	wantOneError(t, matrix("[1, 0.5]"), 3, "list of rows")
	wantOneError(t, matrix("[[1, 0.5], [0.4, 1]]"), 3, "not symmetric")
	wantOneError(t, matrix("[[2, 0.5], [0.5, 1]]"), 3, "Diagonal")
	// With r = 2 sin(0.15π), a and c need 2r² − 1 = 0.6489, which is the rank 0.6310.
	chain := pair("die", "coin", "0.2") + pair("a", "b", "0.9") + pair("b", "c", "0.9")
	wantOneError(t, chain, 11, "gives a, b and c these", "a and c: 0, as no block", "between 0.632 and 0.999")
	parse(t, dependent+lines(chain+pair("a", "c", "0.632")), Options{})
	wantOneError(t, pair("a", "b", "0.5")+`sample "g" { | method = "gauss" | degree = 2 | }`, 6, "independent inputs")
}

func midRanks(x []float64) []float64 {
	sorted, ranks := slices.Sorted(slices.Values(x)), make([]float64, len(x))
	for i, v := range x {
		from, _ := slices.BinarySearch(sorted, v)
		to, _ := slices.BinarySearch(sorted, math.Nextafter(v, math.Inf(1)))
		ranks[i] = float64(from + to)
	}
	return ranks
}

func TestSamplesHaveTheirRankCorrelation(t *testing.T) {
	plain := table(t, dependent)
	for _, p := range [][2]string{{"a", "b"}, {"b", "die"}, {"coin", "die"}} {
		got := table(t, dependent+lines(pair(p[0], p[1], "-0.7")))
		if rank := stat.Correlation(midRanks(got[p[0]]), midRanks(got[p[1]]), nil); math.Abs(rank+0.7) > 0.005 {
			t.Errorf("%v have the rank correlation %v", p, rank)
		}
		for name, column := range plain {
			if !slices.Contains(p[:], name) && !slices.Equal(column, got[name]) {
				t.Errorf("correlating %v moved %s", p, name)
			}
		}
	}
}

func TestCorrelationKeys(t *testing.T) {
	same := func(a, b string) bool {
		return slices.Equal(parse(t, dependent+lines(a), Options{}).Stages[0].Key(1, 0), parse(t, dependent+lines(b), Options{}).Stages[0].Key(1, 0))
	}
	blocks := pair("a", "b", "0.5") + pair("die", "b", "0.2")
	matrix := `correlation { | inputs = ["die", "a", "b"] | matrix = [[1, 0, 0.2], [0, 1, 0.5], [0.2, 0.5, 1]] | }`
	if !same(blocks, pair("b", "die", "0.2")+pair("b", "a", "0.5")) || !same(blocks, matrix) || !same("", pair("a", "b", "0")) {
		t.Error("one law has two keys")
	}
	if same(pair("a", "b", "0.5"), pair("a", "b", "0.51")) {
		t.Error("two laws have one key")
	}
}
