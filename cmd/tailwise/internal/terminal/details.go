package terminal

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages"
)

// details writes what an artifact holds beyond its result. Of coefficients and
// correlations, which can run to thousands, it picks the largest.
func (s *Screen) details(details stages.Result) {
	for _, key := range details.Keys() {
		s.gap()
		switch value := details.Get(key); {
		case key == "coefficients":
			for _, output := range value.Keys() {
				s.largest("term of "+output, "coefficient", value.Get(output).Keys(), value.Get(output).Items(), general)
			}
		case key == "law" && has(value, "copula"):
			s.line(span{faint, "  law:"})
			s.fields(4, value, slices.DeleteFunc(value.Keys(), func(key string) bool { return key == "copula" }))
			s.correlations(value.Get("copula"))
		default:
			s.fields(2, details, []string{key})
		}
	}
}

func (s *Screen) correlations(matrix stages.Result) {
	var pairs []string
	var values []stages.Result
	inputs := matrix.Keys()
	for i, row := range matrix.Items() {
		columns := row.Keys()
		for j, value := range row.Items()[:i] {
			pairs, values = append(pairs, columns[j]+", "+inputs[i]), append(values, value)
		}
	}
	if len(pairs) > 0 {
		s.gap()
		s.largest("pair in the copula", "correlation", pairs, values, share)
	}
}

// largest tabulates the values of greatest magnitude, and counts the rest.
func (s *Screen) largest(nameTitle, valueTitle string, names []string, values []stages.Result, format func(float64) string) {
	rows := make([]ranked, len(names))
	byName := make(map[string]stages.Result, len(names))
	for i, name := range names {
		v, _ := values[i].Float()
		rows[i], byName[name] = ranked{name: name, size: math.Abs(v)}, values[i]
	}
	t := &table{header: []string{nameTitle, valueTitle}}
	for _, row := range rank(rows)[:min(len(rows), mostItems)] {
		t.add(row.name, estimate(byName[row.name], format))
	}
	s.table(2, t)
	if rest := len(rows) - len(t.rows); rest > 0 {
		s.line(span{faint, "  " + more(rest)})
	}
}
