package terminal

import (
	"fmt"
	"time"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

// longSilence is the pause after which a stage is logged again, in a later replicate.
const longSilence = 30 * time.Second

// runLog writes what a run computes as it goes. To stay short, it names a stage
// once and then sums up each replicate.
type runLog struct {
	screen     *Screen
	now        func() time.Time
	lastLine   time.Time
	longest    int // address
	named      map[string]bool
	ended      map[task]bool
	replicates []replicateTally
	budgets    *budgets
}

type replicateTally struct{ ended, computed, runs int }

func newRunLog(s *Screen, study *hclspec.Study, now func() time.Time) *runLog {
	l := &runLog{
		screen: s, now: now, lastLine: now(), named: map[string]bool{}, ended: map[task]bool{},
		replicates: make([]replicateTally, study.Replicates), budgets: newBudgets(study),
	}
	for _, stage := range study.Stages {
		l.longest = max(l.longest, columns(stage.Address()))
	}
	return l
}

func (l *runLog) observe(event engine.Event) {
	if event.Status == engine.Running {
		l.advance(event)
		return
	}
	tally := &l.replicates[event.Replicate]
	tally.runs += event.ModelRuns.New
	if event.Status == engine.Computed {
		tally.computed++
		l.computed(event)
	}
	t := task{event.Address, event.Replicate}
	if l.ended[t] {
		return // a damaged artifact made it end twice
	}
	l.ended[t] = true
	tally.ended++
	if n := len(l.replicates); n > 1 && tally.ended == event.Stages/n && tally.computed > 0 {
		l.write(fmt.Sprintf("replicate %d ended: %s computed, %s; %s of %s ended", event.Replicate, view.Thousands(tally.computed),
			view.Count(tally.runs, "model run"), view.Thousands(len(l.ended)), view.Count(event.Stages, "stage")))
	}
}

// advance says how far a stage has got, if nothing has been said for a while.
func (l *runLog) advance(event engine.Event) {
	if event.News != "" {
		l.write(event.Address + ": " + event.News)
	}
	if event, _ = l.budgets.whole(event); event.Total == 0 || l.now().Sub(l.lastLine) < longSilence {
		return
	}
	l.write("running  " + task{event.Address, event.Replicate}.name(len(l.replicates)) + "  " + progressText(event))
}

func (l *runLog) computed(event engine.Event) {
	if l.named[event.Address] && len(l.replicates) > 1 && l.now().Sub(l.lastLine) < longSilence {
		return
	}
	l.named[event.Address] = true
	text := event.Reason + inBrackets(modelRunsIfAny(event.ModelRuns.New), when(len(l.replicates) > 1, fmt.Sprintf("replicate %d", event.Replicate)))
	l.screen.message(span{plain, "computed " + event.Address + spaces(l.longest-columns(event.Address)+gutter)}, text, 0)
	l.lastLine = l.now()
}

func (l *runLog) write(text string) {
	l.screen.line(span{plain, text})
	l.lastLine = l.now()
}
