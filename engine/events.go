package engine

import (
	"sync"

	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/stages"
)

// events passes progress to an observer, one event at a time.
type events struct {
	observe func(Event)
	mu      sync.Mutex
	last    []Status // by node index
	news    string   // of the whole run; it goes out with the first stage to start
}

func (e *events) send(n *node, status Status, progress stages.Progress) {
	if e.observe == nil {
		return
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if status != Running && status == e.last[n.index] {
		return // An earlier pass said so already.
	}
	e.last[n.index] = status
	event := outcome.NewEvent(n.Address, n.Replicate, len(e.last), status, progress)
	if status == Running && event.News == "" {
		event.News, e.news = e.news, ""
	}
	if status != Running {
		event.Reason = n.Reason
		if a := n.attempt; a != nil && a.by == n.index {
			event.ModelRuns = a.runs
		}
	}
	e.observe(event)
}
