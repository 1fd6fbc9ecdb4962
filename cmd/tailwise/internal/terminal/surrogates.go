package terminal

import (
	"fmt"
	"math"
	"slices"
)

// fact is one number of a result, in words.
type fact struct {
	key, phrase string
	format      func(float64) string
}

// facts puts into words those of the facts that the result has.
func facts(f finding, all ...fact) (phrases, done []string) {
	done = []string{"sd"}
	for _, one := range all {
		if has(f.result, one.key) {
			phrases = append(phrases, fmt.Sprintf(one.phrase, measure(f.result, one.format, one.key)))
			done = append(done, one.key)
		}
	}
	return phrases, done
}

func (s *Screen) fit(f finding) []string {
	phrases, done := facts(f,
		fact{"dimension", "ridge of dimension %s", general},
		fact{"degree", "degree %s", general},
		fact{"terms", "%s terms", general},
		fact{"candidates", "chosen from %s", general},
		fact{"runs", "%s runs", general},
		fact{"q2", "Q² %s", score},
		fact{"r2", "R² %s", score},
		fact{"lift_degree", "lifted to degree %s", general},
		fact{"lift_terms", "%s lifted terms", general},
		fact{"lift_loss", "lift loss %s", share},
	)
	if solver, ok := f.result.Get("solver").Text(); ok && solver != "lstsq" {
		phrases = slices.Insert(phrases, 0, "by "+solver)
	}
	if transform, ok := f.result.Get("transform").Text(); ok {
		if done = append(done, "transform"); transform != "none" {
			phrases = slices.Insert(phrases, min(1, len(phrases)), "on a "+transform+" scale")
		}
	}
	f.unit = ""
	s.heading(f, series(phrases))
	s.validation(f)
	s.trials(f)
	return append(done, "solver", "validate", "trials")
}

func (s *Screen) validation(f finding) {
	if f.result.Get("validate").IsNull() {
		return
	}
	of := func(key string, format func(float64) string) string {
		return measure(f.result, format, "validate", key)
	}
	s.flow(span{faint, "  on " + of("runs", general) + " held-out runs: "},
		series([]string{"Q² " + of("q2", score), "RMS error " + of("rmse", general), "worst error " + of("worst", general)}), 4)
}

// trials writes, if asked for all, the scores behind an automatic choice: a row for
// each that was tried, and a column for each thing noted of it.
func (s *Screen) trials(f finding) {
	trials := f.result.Get("trials").Items()
	if !f.full || len(trials) == 0 || len(trials[0].Keys()) == 0 {
		return
	}
	keys := trials[0].Keys()
	t := &table{header: append([]string{keys[0] + " tried"}, keys[1:]...)}
	for _, trial := range trials {
		var row []string
		for _, key := range keys {
			cell, isText := trial.Get(key).Text()
			if key == "q2" || key == "score" {
				cell = estimate(trial, score, key)
			} else if !isText {
				cell = estimate(trial, general, key)
			}
			row = append(row, cell)
		}
		t.add(row...)
	}
	s.table(2, t)
}

func (s *Screen) filter(f finding) []string {
	if !has(f.result, "kept") {
		return nil
	}
	phrases := []string{fmt.Sprintf("kept %s of %s points", measure(f.result, general, "kept"), measure(f.result, general, "of"))}
	for _, bound := range []string{"above", "below"} {
		if !f.result.Get(bound).IsNull() {
			phrases = append(phrases, bound+" "+measure(f.result, general, bound))
		}
	}
	s.heading(f, series(phrases))
	return []string{"kept", "of", "above", "below", "sd"}
}

func (s *Screen) subspace(f finding) []string {
	directions := f.result.Get("directions").Items()
	if len(directions) == 0 {
		return nil
	}
	phrases, done := facts(f,
		fact{"dimension", "dimension %s", general},
		fact{"degree", "degree %s", general},
		fact{"r2", "R² %s", score},
	)
	if method, ok := f.result.Get("method").Text(); ok {
		phrases = slices.Insert(phrases, 0, "by "+method)
	}
	f.unit = ""
	s.gap()
	s.heading(f, series(phrases))

	var rows []ranked
	for _, input := range directions[0].Keys() {
		row := ranked{name: input}
		for _, direction := range directions {
			weight, _ := direction.Get(input).Float()
			row.size = math.Hypot(row.size, weight)
		}
		rows = append(rows, row)
	}
	shown, folded := fold(rank(rows), negligibleWeight, f.full)
	for first := 0; first < len(directions); first += directionsPerTable {
		s.table(2, weights(f, shown, first, min(first+directionsPerTable, len(directions))))
	}
	s.folded(folded, "with weights below "+general(negligibleWeight))
	s.scores(f, "activity")
	s.eigenvalues(f)
	s.trials(f)
	s.gap()
	return append(done, "method", "directions", "activity", "eigenvalues", "trials")
}

const (
	negligibleWeight   = 0.03 // its square, a share of the variance, is about negligibleIndex
	directionsPerTable = 4
)

// weights tabulates the directions from first up to end.
func weights(f finding, inputs []ranked, first, end int) *table {
	t := &table{header: []string{"input"}}
	for k := first; k < end; k++ {
		t.header = append(t.header, fmt.Sprintf("direction %d", k+1))
	}
	directions, deviations := f.result.Get("directions").Items(), f.result.Get("sd", "directions").Items()
	for _, input := range inputs {
		row := []string{input.name}
		for k := first; k < end; k++ {
			cell := estimate(directions[k], share, input.name)
			if k < len(deviations) {
				cell += " ± " + estimate(deviations[k], share, input.name)
			}
			row = append(row, cell)
		}
		t.add(row...)
	}
	return t
}
