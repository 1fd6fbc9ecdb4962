package terminal

import (
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

// Computed writes a line for each stage that a run computed, with the reason,
// unless the log has done so already. It follows Close.
func (p *Progress) Computed(outcomes []engine.Outcome) {
	if p.log != nil {
		p.screen.gap()
		return
	}
	p.screen.stageList(p.study, outcomes, engine.Computed)
}

// Forecast writes the stages that a run would or might compute, and the cost.
func (s *Screen) Forecast(study *hclspec.Study, forecast *engine.Forecast) {
	s.stageList(study, forecast.Stages, engine.Stale, engine.Waiting)
	cost := modelRuns(forecast.ModelRuns)
	if forecast.ModelRuns.New > 0 && !forecast.Exact {
		cost = "at most " + cost
	}
	if forecast.Time > 0 {
		cost += fmt.Sprintf(", about %s with %s", roughly(forecast.Time), view.Count(forecast.Jobs, "job"))
	}
	if forecast.Untimed > 0 && forecast.Untimed == forecast.ModelRuns.New {
		cost += ", duration not known yet"
	} else if forecast.Untimed > 0 {
		cost += ", duration not known yet for " + view.Thousands(forecast.Untimed)
	}
	if len(forecast.Uncounted) > 0 {
		cost += ", not counting " + commas(forecast.Uncounted...) + ", whose size is not known yet"
	}
	s.Paragraph(fmt.Sprintf("Plan: %s; %s.", statusCounts(forecast.Stages, engine.Stale, engine.Cached, engine.Waiting), cost))
}

// stageList writes the stages of the given statuses and then an empty line.
// Replicates with one reason share a line.
func (s *Screen) stageList(study *hclspec.Study, outcomes []engine.Outcome, statuses ...engine.Status) {
	list := view.Gather(outcomes, func(o engine.Outcome) []string {
		if !slices.Contains(statuses, o.Status) {
			return nil
		}
		return []string{o.Reason}
	}, func(m view.Message) string { return m.Address + " " + m.Text })
	longest := 0
	for _, stage := range list {
		longest = max(longest, columns(stage[0].Address))
	}
	for _, stage := range list {
		status, address := stage[0].Status, stage[0].Address
		lead := span{plain, fmt.Sprintf("%-8s %s%s  ", status, address, spaces(longest-columns(address)))}
		if status == engine.Waiting {
			lead.style = faint
		}
		s.message(lead, stage[0].Text+notes(study, stage), min(columns(lead.text), width/2))
	}
	s.gap()
}

// notes gives a stage's cost, and its replicates unless it is all of them.
func notes(study *hclspec.Study, stage []view.Message) string {
	runs := 0
	for _, m := range stage {
		runs += m.ModelRuns.New
	}
	return inBrackets(modelRunsIfAny(runs), when(len(stage) < study.Replicates, replicates(study, stage)))
}

func modelRunsIfAny(n int) string { return when(n > 0, view.Count(n, "model run")) }
