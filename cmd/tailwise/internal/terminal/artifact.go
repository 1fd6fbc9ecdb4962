package terminal

import (
	"fmt"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/numeral"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

// Artifacts writes what each stage computed, in full.
func (s *Screen) Artifacts(study *hclspec.Study, artifacts []*view.Artifact) {
	for _, a := range artifacts {
		s.gap()
		if len(a.Result.Keys()) == 0 {
			s.flow(span{bold, a.Address + ": "}, a.About, 2)
		}
		for _, output := range a.Result.Keys() {
			s.result(study, engine.StageResult{Address: a.Address, Kind: a.Kind, Result: a.Result}, output, true)
		}
		if a.Table != nil {
			s.gap()
			s.spreads(study, a.Table)
		}
		s.details(a.Details)
		s.gap()
		origin := fmt.Sprintf("  artifact %.12s, key %.12s", a.Hash, a.Key)
		if study.Replicates > 1 {
			origin += fmt.Sprintf(", replicate %d (of 0 to %d)", a.Replicate, study.Replicates-1)
		}
		s.line(span{faint, origin})
	}
}

func (s *Screen) spreads(study *hclspec.Study, points *view.Table) {
	units := map[string]string{}
	for _, input := range study.Inputs {
		units[input.Name] = input.Unit
	}
	t := &table{header: []string{"column", "min", "mean", "max"}}
	for _, column := range points.Columns {
		unit, isInput := units[column.Name]
		if !isInput {
			unit = outputUnit(study, column.Name)
		}
		name := column.Name
		if unit != "" {
			name += " (" + shorten(unit, 20) + ")"
		}
		t.add(name, general(column.Min), general(column.Mean), general(column.Max))
	}
	s.table(2, t)
	s.line(span{faint, "  " + numeral.Count(points.Rows, "row") + "; --csv prints them."})
}
