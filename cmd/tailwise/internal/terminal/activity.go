package terminal

import "fmt"

// mostEigenvalues bounds the eigenvalues that run prints.
const mostEigenvalues = 6

// activity lays out the activity scores of an indices stage.
func (s *Screen) activity(f finding) []string {
	phrases, done := facts(f, fact{"dimension", "activity scores in a subspace of dimension %s", general})
	s.indented(2, series(phrases))
	s.scores(f, "scores")
	s.eigenvalues(f)
	return append(done, "method", "scores", "eigenvalues")
}

// scores ranks the inputs by their shares under key, if the result has it.
func (s *Screen) scores(f finding, key string) {
	var rows []ranked
	for _, input := range f.result.Get(key).Keys() {
		v, _ := f.result.Get(key, input).Float()
		rows = append(rows, ranked{input, rounded(v), rounded(v)})
	}
	shown, folded := fold(rank(rows), negligibleIndex, f.full)
	t := &table{header: []string{"input", "activity"}}
	for _, row := range shown {
		t.add(row.name, estimate(f.result, share, key, row.name))
		t.bars = append(t.bars, row.value)
	}
	if len(shown) > 0 {
		s.table(2, t)
	}
	s.folded(folded, "below "+general(negligibleIndex))
}

func (s *Screen) eigenvalues(f finding) {
	values, deviations := f.result.Get("eigenvalues").Items(), f.result.Get("sd", "eigenvalues").Items()
	var phrases []string
	for k, value := range values {
		if k == mostEigenvalues && !f.full {
			phrases = append(phrases, fmt.Sprintf("and %d more", len(values)-k))
			break
		}
		phrase := estimate(value, share)
		if k < len(deviations) {
			phrase += " ± " + estimate(deviations[k], share)
		}
		phrases = append(phrases, phrase)
	}
	if phrases != nil {
		s.flow(span{faint, "  eigenvalues, as shares: "}, series(phrases), 4)
	}
}
