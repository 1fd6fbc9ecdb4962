package terminal

import (
	"fmt"
	"time"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/numeral"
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
}

type replicateTally struct{ ended, computed, runs int }

func newRunLog(s *Screen, study *hclspec.Study, now func() time.Time) *runLog {
	l := &runLog{
		screen: s, now: now, lastLine: now(), named: map[string]bool{}, ended: map[task]bool{},
		replicates: make([]replicateTally, study.Replicates),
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
		l.write(fmt.Sprintf("replicate %d ended: %s computed, %s; %s of %s ended", event.Replicate, numeral.Thousands(tally.computed),
			numeral.Count(tally.runs, "model run"), numeral.Thousands(len(l.ended)), numeral.Count(event.Stages, "stage")))
	}
}

// advance says how far a stage has got, if nothing has been said for a while.
func (l *runLog) advance(event engine.Event) {
	if event.News != "" {
		l.write(event.Address + ": " + event.News)
	}
	if event.Total == 0 || l.now().Sub(l.lastLine) < longSilence {
		return
	}
	name := event.Address
	if len(l.replicates) > 1 {
		name += fmt.Sprintf(" [%d]", event.Replicate)
	}
	l.write("running  " + name + "  " + standing(event))
}

func (l *runLog) computed(event engine.Event) {
	if l.named[event.Address] && len(l.replicates) > 1 && l.now().Sub(l.lastLine) < longSilence {
		return
	}
	l.named[event.Address] = true
	var phrases []string
	if event.ModelRuns.New > 0 {
		phrases = append(phrases, numeral.Count(event.ModelRuns.New, "model run"))
	}
	if len(l.replicates) > 1 {
		phrases = append(phrases, fmt.Sprintf("replicate %d", event.Replicate))
	}
	text := event.Reason
	if phrases != nil {
		text += " (" + series(phrases) + ")"
	}
	l.screen.message(span{plain, "computed " + event.Address + spaces(l.longest-columns(event.Address)+gutter)}, text, 0)
	l.lastLine = l.now()
}

func (l *runLog) write(text string) {
	l.screen.line(span{plain, text})
	l.lastLine = l.now()
}
