package engine

import "sync"

// events passes progress to an observer, one event at a time.
type events struct {
	observe func(Event)
	mu      sync.Mutex
	last    []Status // by node index
}

func newEvents(observe func(Event), nodes int) *events {
	return &events{observe: observe, last: make([]Status, nodes)}
}

func (e *events) send(n *node, status Status, done, total int) {
	if e.observe == nil {
		return
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if status != Running && status == e.last[n.index] {
		return // An earlier pass said so already.
	}
	e.last[n.index] = status
	event := Event{Address: n.Address, Replicate: n.Replicate, Status: status, Done: done, Total: total, Stages: len(e.last)}
	if status != Running {
		event.Reason = n.Reason
		if a := n.attempt; a != nil && a.by == n.index {
			event.ModelRuns = a.runs
		}
	}
	e.observe(event)
}
