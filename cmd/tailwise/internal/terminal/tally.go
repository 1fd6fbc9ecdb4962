package terminal

import (
	"fmt"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
)

// Tally writes the last line of a run: "Run 2: 0 computed, 19 cached; no model runs."
func (s *Screen) Tally(report *engine.Report) {
	title := fmt.Sprintf("Run %d", report.Run)
	if report.Interrupted {
		title += " interrupted"
	}
	counts := statusCounts(report.Stages, engine.Computed, engine.Cached, engine.Failed, engine.Skipped)
	s.message(span{}, fmt.Sprintf("%s: %s; %s.", title, counts, modelRuns(report.ModelRuns)), 2)
	if report.Interrupted {
		s.Paragraph("What was finished is kept. Run again to go on.")
	} else if report.Detached {
		s.Paragraph("Jobs are on the cluster. Run again to collect their results and go on.")
	}
}

// statusCounts counts outcomes by status. The first two are given even if zero.
func statusCounts(outcomes []engine.Outcome, statuses ...engine.Status) string {
	counts := map[engine.Status]int{}
	for _, outcome := range outcomes {
		counts[outcome.Status]++
	}
	var phrases []string
	for i, status := range statuses {
		if i < 2 || counts[status] > 0 {
			phrases = append(phrases, view.Thousands(counts[status])+" "+string(status))
		}
	}
	return strings.Join(phrases, ", ")
}

func modelRuns(runs stages.ModelRuns) string {
	text := "no model runs"
	if runs.New > 0 {
		text = view.Count(runs.New, "model run")
	} else if runs.Failed > 0 && runs.Reused > 0 { // The failures may be stored ones, with nothing run.
		return view.Count(runs.Reused, "model run") + " reused (" + view.Thousands(runs.Failed) + " failed)"
	} else if runs.Failed > 0 {
		text = "no model run succeeded"
	}
	if runs.Reused > 0 {
		text += ", " + view.Thousands(runs.Reused) + " reused"
	}
	if runs.Failed > 0 {
		text += " (" + view.Thousands(runs.Failed) + " failed)"
	}
	return text
}

// Valid says that a study has no errors, and how large it is.
func (s *Screen) Valid(study *hclspec.Study) {
	s.Paragraph(fmt.Sprintf("%s is valid: %s, %s.", study.Path, view.Count(len(stages.InputOrder(study.Inputs, study.Stages)), "input"), view.Count(len(study.Stages), "stage")))
}
