package terminal

import (
	"fmt"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// Artifacts writes what each stage computed, in full.
func (s *Screen) Artifacts(study *hclspec.Study, artifacts []*view.Artifact) {
	for _, a := range artifacts {
		s.gap()
		if len(a.Result.Keys()) == 0 {
			s.flow(span{bold, a.Address + ": "}, a.About, 2)
		}
		for _, subject := range a.Stage.Subjects() {
			s.result(study, subject, true)
		}
		if a.Table != nil {
			s.gap()
			s.spreads(study, a.Table)
		}
		s.details(result.Decode[result.Details](a.Details))
		s.gap()
		origin := fmt.Sprintf("  artifact %.12s, key %.12s", a.Hash, a.Key)
		if study.Replicates > 1 {
			origin += fmt.Sprintf(", replicate %d (of 0 to %d)", a.Replicate, study.Replicates-1)
		}
		s.line(span{faint, origin})
	}
}

func (s *Screen) spreads(study *hclspec.Study, points *view.Table) {
	t := &table{header: []string{"column", "min", "mean", "max"}}
	columns, left := fewSteps(points.Columns, func(c view.Spread) string { return c.Name })
	var labelled []view.Spread
	for _, column := range columns {
		if column.Labels != nil {
			labelled = append(labelled, column)
			continue
		}
		t.add(view.WithUnit(column.Name, shorten(view.Unit(study, column.Name), 20)), view.General(column.Min), view.General(column.Mean), view.General(column.Max))
	}
	if t.rows != nil {
		s.table(2, t)
	}
	if left > 0 {
		s.line(span{faint, "  and " + view.Count(left, "more step") + "."})
	}
	for _, column := range labelled {
		var counts []string
		for k, label := range column.Labels {
			counts = append(counts, fmt.Sprintf("%s (%s)", label, view.Thousands(column.Counts[k])))
		}
		s.flow(span{plain, "  " + column.Name + ": "}, commas(counts...), 4)
	}
	s.line(span{faint, "  " + view.Count(points.Rows, "row") + "; --csv prints them."})
}
