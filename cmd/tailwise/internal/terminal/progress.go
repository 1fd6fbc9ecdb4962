package terminal

import (
	"context"
	"fmt"
	"math"
	"sync/atomic"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

// mostBars keeps the bars on one screen when every replicate waits for programs.
const mostBars = 12

// Progress follows a run on a terminal, with a bar for each stage at work and
// one for them all. Anywhere else it keeps a log.
type Progress struct {
	screen  *Screen
	study   *hclspec.Study
	log     *runLog       // nil on a terminal
	bars    *mpb.Progress // nil unless on a terminal
	overall *gauge
	running map[task]*gauge
	ended   map[task]bool
}

type task struct {
	address   string
	replicate int
}

func (t task) name(replicates int) string {
	return t.address + when(replicates > 1, fmt.Sprintf(" [%d]", t.replicate))
}

// Progress starts to follow a run. Nothing else may write to s until Close.
func (s *Screen) Progress(ctx context.Context, study *hclspec.Study) *Progress {
	if !s.device.Live {
		return &Progress{screen: s, study: study, log: newRunLog(s, study, time.Now)}
	}
	p := &Progress{
		bars:    mpb.New(mpb.WithOutput(s.w), mpb.WithWidth(14)),
		running: map[task]*gauge{},
		ended:   map[task]bool{},
		screen:  s,
		study:   study,
	}
	p.overall = p.addBar(math.MaxInt32, func() string {
		if ctx.Err() != nil {
			return "Stopping; Ctrl-C again quits"
		}
		return "Stages"
	})
	return p
}

// Observe takes the engine's events, one at a time.
func (p *Progress) Observe(event engine.Event) {
	if p.log != nil {
		p.log.observe(event)
		return
	}
	if event.News != "" {
		NewScreen(p.bars, p.screen.device).Paragraph(event.Address + ": " + event.News)
	}
	t := task{event.Address, event.Replicate}
	if event.Status == engine.Running {
		p.advance(t, event)
	} else {
		p.end(t)
	}
	p.overall.show(engine.Event{Done: len(p.ended), Total: event.Stages})
}

func (p *Progress) advance(t task, event engine.Event) {
	delete(p.ended, t) // a damaged artifact starts its stage again
	bar := p.running[t]
	if bar == nil {
		if len(p.running) >= mostBars {
			return
		}
		bar = p.addBar(len(p.ended)+len(p.running), func() string { return t.name(p.study.Replicates) })
		p.running[t] = bar
	}
	bar.show(event)
}

func (p *Progress) end(t task) {
	p.ended[t] = true
	if bar := p.running[t]; bar != nil {
		bar.Abort(true)
		delete(p.running, t)
	}
}

// A gauge is a progress bar and its latest event, which mpb's goroutine reads to draw it.
type gauge struct {
	*mpb.Bar
	last atomic.Pointer[engine.Event]
	due  atomic.Int64 // when it should end, in Unix nanoseconds
}

func (b *gauge) show(event engine.Event) {
	b.due.Store(time.Now().Add(event.Left).UnixNano())
	b.last.Store(&event)
	b.SetTotal(int64(event.Total), false)
	b.SetCurrent(int64(event.Done))
}

// addBar adds a bar that stays until it is aborted, below those of lower place.
func (p *Progress) addBar(place int, name func() string) *gauge {
	const nameWidth = 28
	label := decor.Any(func(decor.Statistics) string {
		text := shorten(name(), nameWidth)
		return text + spaces(nameWidth-columns(text))
	})
	b, start := &gauge{}, time.Now()
	b.last.Store(&engine.Event{})
	counter := decor.Any(func(decor.Statistics) string {
		event, elapsed := *b.last.Load(), time.Since(start).Truncate(time.Second).String()
		event.Left = time.Until(time.Unix(0, b.due.Load()))
		switch {
		case event.Total <= 0:
			return elapsed
		case event.Left > 0:
			return progressText(event)
		}
		return progressText(event) + " " + elapsed
	})
	b.Bar = p.bars.AddBar(0, mpb.BarPriority(place), mpb.PrependDecorators(label), mpb.AppendDecorators(counter))
	return b
}

// Close removes the bars.
func (p *Progress) Close() {
	if p.bars == nil {
		return
	}
	for t := range p.running {
		p.end(t)
	}
	p.overall.Abort(true)
	p.bars.Wait()
}
