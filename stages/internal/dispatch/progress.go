package dispatch

import (
	"cmp"
	"time"
)

// Progress is how far a request has got, in distinct points.
type Progress struct {
	Done, Total int
	// Failed counts those of Done that failed.
	Failed int
	// Left is the time that the rest should take, or 0 if that is not known.
	Left time.Duration
	// News is a sentence for the user, such as that jobs were submitted, or "".
	News string
}

type tally struct {
	done, failed int
	stored       int // those of done that needed no run
	began        time.Time
}

func (e *evaluation) begin() {
	e.tally.stored, e.tally.began = e.tally.done, time.Now()
	e.report("")
}

func (e *evaluation) report(news string) {
	if e.Progress == nil {
		return
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	e.Progress(Progress{Done: e.tally.done, Total: len(e.distinct), Failed: e.tally.failed, Left: e.timeLeft(), News: news})
}

// timeLeft goes by the pace so far, which allows for slots shared with other
// stages. Until every slot has had a turn, recorded durations are a better guide.
func (e *evaluation) timeLeft() time.Duration {
	ended, rest := e.tally.done-e.tally.stored, len(e.distinct)-e.tally.done
	slots := e.executor.Slots()
	switch {
	case ended >= cmp.Or(slots, e.pool.Jobs)*e.Program.Batch():
		return time.Since(e.tally.began) / time.Duration(ended) * time.Duration(rest)
	case slots == 0:
		return 0
	}
	return e.mean * time.Duration((rest+slots-1)/slots)
}
