package terminal

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

// Progress follows a run on a terminal, with a bar for each stage at work and
// one for them all. Anywhere else it keeps a log.
type Progress struct {
	screen  *Screen
	study   *hclspec.Study
	log     *runLog       // nil on a terminal
	bars    *mpb.Progress // nil unless on a terminal
	overall *mpb.Bar
	running map[task]*mpb.Bar
	ended   map[task]bool
}

type task struct {
	address   string
	replicate int
}

// Progress starts to follow a run. Nothing else may write to s until Close.
func (s *Screen) Progress(ctx context.Context, study *hclspec.Study) *Progress {
	if !s.device.Live {
		return &Progress{screen: s, study: study, log: newRunLog(s, study, time.Now)}
	}
	p := &Progress{
		bars:    mpb.New(mpb.WithOutput(s.w), mpb.WithWidth(20)),
		running: map[task]*mpb.Bar{},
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
	t := task{event.Address, event.Replicate}
	if event.Status == engine.Running {
		p.advance(t, event.Done, event.Total)
	} else {
		p.end(t)
	}
	p.overall.SetTotal(int64(event.Stages), false)
	p.overall.SetCurrent(int64(len(p.ended)))
}

func (p *Progress) advance(t task, done, total int) {
	bar := p.running[t]
	if bar == nil {
		name := t.address
		if p.study.Replicates > 1 {
			name += fmt.Sprintf(" [%d]", t.replicate)
		}
		bar = p.addBar(len(p.ended)+len(p.running), func() string { return name })
		p.running[t] = bar
		delete(p.ended, t) // a damaged artifact starts its stage again
	}
	bar.SetTotal(int64(total), false)
	bar.SetCurrent(int64(done))
}

func (p *Progress) end(t task) {
	p.ended[t] = true
	if bar := p.running[t]; bar != nil {
		bar.Abort(true)
		delete(p.running, t)
	}
}

// addBar adds a bar that stays until it is aborted, below those of lower place.
func (p *Progress) addBar(place int, name func() string) *mpb.Bar {
	const nameWidth = 28
	label := decor.Any(func(decor.Statistics) string {
		text := shorten(name(), nameWidth)
		return text + spaces(nameWidth-columns(text))
	})
	counter := decor.Any(func(s decor.Statistics) string {
		if s.Total <= 0 {
			return ""
		}
		return thousands(int(s.Current)) + "/" + thousands(int(s.Total)) + " "
	})
	return p.bars.AddBar(0, mpb.BarPriority(place), mpb.PrependDecorators(label),
		mpb.AppendDecorators(counter, decor.Elapsed(decor.ET_STYLE_GO)))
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
