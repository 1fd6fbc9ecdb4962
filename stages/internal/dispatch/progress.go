package dispatch

import "time"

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

func (t *table) begin() {
	t.tally.stored, t.tally.began = t.tally.done, time.Now()
	t.report("")
}

func (t *table) report(news string) {
	if t.Progress == nil {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.Progress(Progress{Done: t.tally.done, Total: len(t.distinct), Failed: t.tally.failed, Left: t.timeLeft(), News: news})
}

// timeLeft goes by the pace so far, which allows for slots shared with other
// stages. Until every slot has had a turn, recorded durations are a better guide.
func (t *table) timeLeft() time.Duration {
	ended, rest := t.tally.done-t.tally.stored, len(t.distinct)-t.tally.done
	atOnce := t.pool.Jobs * t.Program.Batch()
	switch {
	case ended >= atOnce:
		return time.Since(t.tally.began) / time.Duration(ended) * time.Duration(rest)
	case t.pool.Slurm:
		return 0
	}
	return t.mean * time.Duration((rest+t.pool.Jobs-1)/t.pool.Jobs)
}
