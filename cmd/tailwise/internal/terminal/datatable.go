package terminal

import "cmp"

var tableLaws = map[string]string{"independent": "independent inputs", "copula": "correlated inputs", "exact": "the rows themselves"}

// dataTable writes the one line of a table stage.
func (s *Screen) dataTable(f finding) []string {
	if !has(f.result, "rows") {
		return nil
	}
	phrases, done := facts(f, fact{"rows", "%s rows", general})
	if dropped, _ := f.result.Get("dropped").Float(); dropped > 0 {
		phrases = append(phrases, general(dropped)+" dropped")
	}
	law, _ := f.result.Get("law").Text()
	origin, _ := f.result.Get("law_origin").Text()
	s.heading(f, series(append(phrases, origin+" law: "+cmp.Or(tableLaws[law], law))))
	return append(done, "dropped", "law", "law_origin")
}
