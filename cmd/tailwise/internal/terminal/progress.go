package terminal

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

const (
	// mostBars keeps the bars on one screen when every replicate waits for programs.
	mostBars  = 12
	framePace = 150 * time.Millisecond
)

// Progress follows a run on a terminal, with a bar for each stage or budget at work and
// one for all the stages. Anywhere else it keeps a log.
type Progress struct {
	screen  *Screen
	study   *hclspec.Study
	log     *runLog // nil on a terminal
	budgets *budgets
	stop    func()

	mu      sync.Mutex
	overall gauge
	running []*gauge
	ended   map[task]bool
	drawn   int // lines on the screen
}

type task struct {
	address   string
	replicate int
}

func (t task) name(replicates int) string {
	return t.address + when(replicates > 1, fmt.Sprintf(" [%d]", t.replicate))
}

// A gauge is what a bar shows.
type gauge struct {
	task
	last       engine.Event
	began, due time.Time
}

// Progress starts to follow a run. From the first event until Close, nothing else may write to s.
func (s *Screen) Progress(ctx context.Context, study *hclspec.Study) *Progress {
	p := &Progress{screen: s, study: study, stop: func() {}}
	if !s.device.Live {
		p.log = newRunLog(s, study, time.Now)
		return p
	}
	p.budgets, p.ended, p.overall.began = newBudgets(study), map[task]bool{}, time.Now()
	var drawing sync.WaitGroup
	closed := make(chan struct{})
	drawing.Go(func() {
		for {
			select {
			case <-closed:
				return
			case <-time.After(framePace):
				p.draw(ctx.Err() != nil)
			}
		}
	})
	p.stop = sync.OnceFunc(func() {
		close(closed)
		drawing.Wait()
		p.replace(nil)
	})
	return p
}

// Observe takes the engine's events, one at a time.
func (p *Progress) Observe(event engine.Event) {
	if p.log != nil {
		p.log.observe(event)
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if event.News != "" {
		p.replace(nil)
		p.screen.Paragraph(event.Address + ": " + event.News)
	}
	if stage := (task{event.Address, event.Replicate}); event.Status == engine.Running {
		delete(p.ended, stage) // a damaged artifact starts its stage again
	} else {
		p.ended[stage] = true
	}
	p.overall.last = engine.Event{Done: len(p.ended), Total: event.Stages}
	event, goesOn := p.budgets.whole(event)
	t := task{event.Address, event.Replicate}
	i := slices.IndexFunc(p.running, func(g *gauge) bool { return g.task == t })
	switch {
	case event.Status == engine.Running:
		if i < 0 {
			i, p.running = len(p.running), append(p.running, &gauge{task: t, began: time.Now()})
		}
		p.running[i].last, p.running[i].due = event, time.Now().Add(event.Left)
	case i >= 0 && !goesOn:
		p.running = slices.Delete(p.running, i, i+1)
	}
}

// draw keeps every line within the window, since one that wraps or scrolls away cannot be drawn over.
func (p *Progress) draw(stopping bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.overall.last.Total == 0 {
		return
	}
	wide, high := width, mostBars+2
	if file, ok := p.screen.w.(*os.File); ok {
		if w, h, err := term.GetSize(int(file.Fd())); err == nil && w > 0 && h > 0 {
			wide, high = w, h
		}
	}
	var lines []string
	for _, g := range p.running[:max(0, min(len(p.running), mostBars, high-2))] {
		lines = append(lines, g.line(g.name(p.study.Replicates), wide-1))
	}
	name := "Stages"
	if stopping {
		name = "Stopping; Ctrl-C again quits"
	}
	p.replace(append(lines, p.overall.line(name, wide-1)))
}

// replace draws lines over the last frame, and leaves the cursor below them. It clears line
// by line: some terminals answer "clear the rest of the screen" by saving it in the scrollback.
func (p *Progress) replace(lines []string) {
	var frame bytes.Buffer
	frame.WriteString(when(p.drawn > 0, "\r\x1b[K")) // the echo of Ctrl-C
	frame.WriteString(strings.Repeat("\x1b[A\x1b[K", p.drawn))
	for _, line := range lines {
		frame.WriteString(line + "\n")
	}
	p.drawn = len(lines)
	_, _ = p.screen.w.Write(frame.Bytes()) // Progress is not worth failing for.
}

func (g *gauge) line(name string, room int) string {
	const nameWidth, barWidth, ample = 28, 12, 72
	event, counter := g.last, time.Since(g.began).Truncate(time.Second).String()
	if event.Left = time.Until(g.due); event.Total > 0 {
		counter = progressText(event) + when(event.Left <= 0, " "+counter)
	}
	name = shorten(clean(name), max(1, min(nameWidth, room/3+4)))
	bar := ""
	if room >= ample {
		filled := min(barWidth, barWidth*event.Done/max(event.Total, 1))
		bar = spaces(nameWidth-columns(name)) + " [" + strings.Repeat("=", filled) + strings.Repeat("-", barWidth-filled) + "]"
	}
	return shorten(name+bar+" "+counter, max(room, 1))
}

// Close removes the bars.
func (p *Progress) Close() { p.stop() }
