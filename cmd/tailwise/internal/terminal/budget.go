package terminal

import (
	"time"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
)

// budgets turns the progress of one round into that of its block's whole budget.
type budgets struct {
	study  *hclspec.Study
	rounds map[string]*stages.Stage // by address
	// pace is the time that a run of each block takes, and failed counts the failures of each round.
	pace   map[task]time.Duration
	failed map[task]map[string]int
}

func newBudgets(study *hclspec.Study) *budgets {
	b := &budgets{study: study, rounds: map[string]*stages.Stage{}, pace: map[task]time.Duration{}, failed: map[task]map[string]int{}}
	for _, stage := range study.Stages {
		if stage.Start() != nil && stage.RunsProgram() {
			b.rounds[stage.Address()] = stage
		}
	}
	return b
}

// whole returns the event as one of the stage's block, if it is of a round. goesOn is set if a later round follows one that has ended.
func (b *budgets) whole(event engine.Event) (_ engine.Event, goesOn bool) {
	round := b.rounds[event.Address]
	if round == nil {
		return event, false
	}
	start, block := round.Start(), task{b.study.Shorthand(round), event.Replicate}
	before := start.Before[event.Address]
	for _, other := range start.Before {
		goesOn = goesOn || other > before && event.Status != engine.Failed && event.Status != engine.Skipped
	}
	if rest := event.Total - event.Done; rest > 0 && event.Left > 0 {
		b.pace[block] = event.Left / time.Duration(rest)
	}
	if b.failed[block] == nil {
		b.failed[block] = map[string]int{}
	}
	b.failed[block][event.Address], event.Failed = max(event.Failed, event.ModelRuns.Failed), 0
	for _, count := range b.failed[block] {
		event.Failed += count
	}
	event.Address, event.Done, event.Total = block.address, before+event.Done, start.Budget
	event.Left = b.pace[block] * time.Duration(event.Total-event.Done)
	return event, goesOn
}
