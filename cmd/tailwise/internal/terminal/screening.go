package terminal

import (
	"cmp"
	"slices"
	"strconv"
)

// byValue ranks the inputs under key.
func byValue(f finding, key string) (rows []ranked) {
	values := f.result.Get(key).Items()
	for i, input := range f.result.Get(key).Keys() {
		v, _ := values[i].Float()
		rows = append(rows, ranked{input, v, v})
	}
	return rank(rows)
}

// scaledRanking tabulates the inputs by their values under key. A value of
// fullBar fills a bar, and cells gives what follows an input's name.
func (s *Screen) scaledRanking(f finding, key string, fullBar float64, header []string, cells func(input string) []string) {
	rows := byValue(f, key)
	shown, folded := fold(rows, negligibleIndex*fullBar, f.full)
	t := &table{header: append([]string{"input"}, header...)}
	for _, row := range shown {
		t.add(append([]string{row.name}, cells(row.name)...)...)
		t.bars = append(t.bars, row.value/fullBar)
	}
	if len(shown) > 0 {
		s.table(2, t)
	}
	if slices.ContainsFunc(rows, func(row ranked) bool { return !f.result.Get(key, row.name).IsNull() }) {
		s.folded(folded, "below "+brief(negligibleIndex*fullBar))
	} else {
		s.folded(folded, undefined)
	}
}

// brief writes three digits.
func brief(v float64) string { return strconv.FormatFloat(v, 'g', 3, 64) }

func (s *Screen) shapley(f finding) []string {
	phrases, done := facts(f, fact{"mean", "mean %s", general}, fact{"variance", "variance %s", general})
	s.indented(2, series(phrases))
	header := []string{"Shapley effect"}
	if has(f.result, "interval") {
		header = append(header, "interval")
	}
	s.scaledRanking(f, "shapley", 1, header, func(input string) []string {
		return []string{estimate(f.result, share, "shapley", input), interval(f.result.Get("interval", "shapley", input))}[:len(header)]
	})
	return append(done, "method", "shapley", "interval")
}

func (s *Screen) ks(f finding) []string {
	phrases, done := facts(f, fact{"inside", "%s points inside", general}, fact{"outside", "%s outside", general})
	s.indented(2, series(phrases))
	var labelled []string
	s.scaledRanking(f, "statistic", 1, []string{"distance", "p-value"}, func(input string) []string {
		if test, _ := f.result.Get("test", input).Text(); test == "chi_square" {
			labelled = append(labelled, input)
		}
		return []string{estimate(f.result, share, "statistic", input), measure(f.result, chance, "p_value", input)}
	})
	note := "Kolmogorov-Smirnov test of each input, inside the filter against outside."
	if labelled != nil {
		note += " For the labels of " + series(labelled) + ": total variation and a chi-square test."
	}
	s.indented(2, note)
	return append(done, "method", "statistic", "p_value", "test")
}

// chance writes a p-value, which is never truly 0.
func chance(p float64) string {
	if p < 1e-16 {
		return "<1e-16"
	}
	return strconv.FormatFloat(p, 'g', 2, 64)
}

func (s *Screen) morris(f finding) []string {
	phrases, done := facts(f, fact{"trajectories", "Morris screening on %s trajectories", general}, fact{"runs", "%s runs", general})
	s.indented(2, series(phrases))
	largest := 0.0
	for _, row := range byValue(f, "mu_star") {
		largest = max(largest, row.value)
	}
	largest = cmp.Or(largest, 1)
	effect := func(v float64) string {
		if rounded(v/largest) == 0 {
			return "0"
		}
		return brief(v)
	}
	header := []string{"mu*", "mu", "sigma", "interval of mu*"}
	if has(f.result, "sd") { // The deviations over replicates take its room.
		header = header[:3]
	}
	s.scaledRanking(f, "mu_star", largest, header, func(input string) []string {
		return []string{
			estimate(f.result, effect, "mu_star", input), estimate(f.result, effect, "mu", input),
			estimate(f.result, effect, "sigma", input), intervalIn(effect, f.result.Get("interval", "mu_star", input)),
		}[:len(header)]
	})
	s.indented(2, "An effect is the change in "+f.output+" per whole range of an input. A large sigma means curvature or interaction.")
	return append(done, "method", "mu", "mu_star", "sigma", "interval")
}
