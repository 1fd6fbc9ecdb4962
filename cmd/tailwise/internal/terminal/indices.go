package terminal

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages"
)

const (
	negligibleIndex  = 0.001
	mostInteractions = 3
)

// indices lays out the methods that it knows. Of others it writes just the heading.
func (s *Screen) indices(f finding) []string {
	s.gap()
	law := lawInWords(f.result)
	if fraction, ok := f.result.Get("fraction").Float(); ok {
		law = strings.Replace(law, " tail", " tail ("+general(100*fraction)+"%)", 1)
	}
	s.heading(f, law)
	done := []string{}
	if law != "" {
		done = []string{"law", "side", "fraction", "inside_tail"}
	}
	if inside, ok := f.result.Get("inside_tail").Float(); ok && !isExact(f.result) {
		s.indented(2, fmt.Sprintf("%s%% of this law's points lie inside the tail.", fixed(100*inside, 1)))
	}
	switch method, _ := f.result.Get("method").Text(); {
	case method == "sobol" && has(f.result, "total"):
		return append(done, s.sobol(f)...)
	case momentHints[method] != "" && has(f.result, "contributions"):
		return append(done, s.moment(f, method)...)
	case method == "shapley" && has(f.result, "shapley"):
		return append(done, s.shapley(f)...)
	case method == "ks" && has(f.result, "statistic"):
		return append(done, s.ks(f)...)
	case method == "morris" && has(f.result, "mu_star"):
		return append(done, s.morris(f)...)
	case method == "activity":
		return append(done, s.activity(f)...)
	}
	return done
}

func (s *Screen) sobol(f finding) []string {
	moments, done := facts(f, fact{"mean", "mean %s", general}, fact{"variance", "variance %s", general}, fact{"runs", "%s runs", general},
		fact{"tail_q2", "Q² in the tail %s", score}, fact{"tail_points", "taken on %s points", general})
	if estimator, ok := f.result.Get("estimator").Text(); ok {
		moments = append(moments, "by Monte Carlo ("+estimator+")")
	}
	s.indented(2, series(moments))
	s.ranking(f)
	s.interactions(f)
	s.groups(f)
	if f.full && has(f.result, "structural") {
		s.split(f)
	}
	return append(done, "method", "estimator", "interval", "first", "total", "second", "higher", "groups", "structural", "correlative")
}

func isExact(result stages.Result) bool {
	law, _ := result.Get("law").Text()
	return law == "exact"
}

// lawInWords says what the indices are taken over, or "" for an unknown law.
func lawInWords(result stages.Result) string {
	region := "filtered region"
	side, isTail := result.Get("side").Text()
	if side == "bottom" || side == "top" {
		region = side + " tail"
	}
	switch law, _ := result.Get("law").Text(); {
	case has(result, "p_value") && isTail:
		return "the " + region + " against the rest"
	case law == "independent":
		return "over the whole input range"
	case law == "copula" && !isTail:
		return "over the whole input range, with correlated inputs"
	case law == "exact" && !isTail:
		return "over the table's rows"
	case law == "copula":
		return "over the " + region + " by KDE and copula"
	case law == "exact":
		return "over the exact " + region
	}
	return ""
}

func byTotal(result stages.Result) (rows []ranked, defined bool) {
	for _, input := range result.Get("total").Keys() {
		total, ok := result.Get("total", input).Float()
		first, _ := result.Get("first", input).Float()
		defined = defined || ok
		rows = append(rows, ranked{input, rounded(max(math.Abs(total), math.Abs(first))), rounded(total)})
	}
	// Totals that read the same keep the file's order, so that noise does not shuffle them.
	slices.SortStableFunc(rows, func(a, b ranked) int { return cmp.Compare(printed(b.value), printed(a.value)) })
	return rows, defined
}

// printed is an index to the digits that share writes.
func printed(index float64) float64 { return math.RoundToEven(index*1e3) / 1e3 }

func rounded(index float64) float64 { return math.Round(index*1e9) / 1e9 }

func (s *Screen) ranking(f finding) {
	rows, defined := byTotal(f.result)
	shown, folded := fold(rows, negligibleIndex, f.full)
	// Long names leave room for the interval of the total alone.
	t := rankingTable(f, shown, "first", "total")
	if !t.fits(2) {
		t = rankingTable(f, shown, "total")
	}
	if len(shown) > 0 {
		s.table(2, t)
	}
	if defined {
		s.folded(folded, "below "+general(negligibleIndex))
	} else {
		s.folded(folded, undefined)
	}
}

// rankingTable has the intervals of the given orders, where the result has them.
func rankingTable(f finding, rows []ranked, intervals ...string) *table {
	t := &table{header: []string{"input"}}
	for _, row := range rows {
		t.add(row.name)
		t.bars = append(t.bars, row.value)
	}
	for _, order := range []string{"first", "total"} {
		bounded := slices.Contains(intervals, order) && showsInterval(f, order)
		if t.header = append(t.header, order); bounded {
			t.header = append(t.header, "interval")
		}
		for i, row := range rows {
			if t.rows[i] = append(t.rows[i], estimate(f.result, share, order, row.name)); bounded {
				t.rows[i] = append(t.rows[i], interval(f.result.Get("interval", order, row.name)))
			}
		}
	}
	return t
}

// showsInterval leaves room for the deviations over replicates, by keeping only
// the interval of the total beside them.
func showsInterval(f finding, order string) bool {
	return has(f.result.Get("interval"), order) && (order == "total" || !has(f.result, "sd"))
}

func interval(bounds stages.Result) string { return intervalIn(share, bounds) }

func intervalIn(format func(float64) string, bounds stages.Result) string {
	ends := bounds.Items()
	if len(ends) != 2 || ends[0].IsNull() || ends[1].IsNull() {
		return undefined
	}
	return "[" + estimate(ends[0], format) + ", " + estimate(ends[1], format) + "]"
}

// interactions writes the largest indices of two or more inputs together.
func (s *Screen) interactions(f finding) {
	var rows []ranked
	for _, order := range []string{"second", "higher"} {
		values := f.result.Get(order).Items()
		for i, set := range f.result.Get(order).Keys() {
			if v, ok := values[i].Float(); ok && math.Abs(v) >= negligibleIndex {
				rows = append(rows, ranked{name: set, size: printed(math.Abs(v))})
			}
		}
	}
	if rows = rank(rows); !f.full {
		rows = rows[:min(len(rows), mostInteractions)]
	}
	var phrases []string
	for _, row := range rows {
		order := "second"
		if strings.Count(row.name, ",") > 1 {
			order = "higher"
		}
		phrase := strings.ReplaceAll(row.name, ",", " × ") + " " + estimate(f.result, share, order, row.name)
		if showsInterval(f, order) {
			phrase += " " + interval(f.result.Get("interval", order, row.name))
		}
		phrases = append(phrases, phrase)
	}
	if len(phrases) > 0 {
		s.flow(span{faint, "  largest interactions: "}, series(phrases), 4)
	}
}

// split writes the two parts of each total under a dependent law.
func (s *Screen) split(f finding) {
	rows, _ := byTotal(f.result)
	t := &table{header: []string{"total of", "structural", "correlative"}}
	for _, row := range rows {
		t.add(row.name, estimate(f.result, share, "structural", "total", row.name), estimate(f.result, share, "correlative", "total", row.name))
	}
	s.gap()
	s.table(2, t)
}
