package engine

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// openReplicates is how many replicates may hold artifacts in memory at once.
// With two, one's slow last stage does not leave the other cores idle.
const openReplicates = 2

// Reasons for which a stage is skipped.
const (
	interrupted = "interrupted"
	detached    = "its runs are on the cluster"
	waitsFor    = "waits for "
)

// A pass takes every node to its end, unless it meets a damaged artifact.
// One goroutine owns it; workers see only their attempt.
type pass struct {
	*run
	nodes      []*node
	ready      []*node // upstream has ended; not yet looked up
	queue      []*node // to be computed: earlier replicates first, then in study order
	unended    []int   // nodes, by replicate
	oldest     int     // no earlier replicate has unended nodes
	onPrograms []int   // nodes that wait for programs, by replicate
	running    int     // workers
	computing  int     // those of them that need a core, rather than wait for programs
	finished   chan *attempt
	unreadable map[string]*store.DamageError // by key
}

func newPass(r *run) *pass {
	p := &pass{
		run: r, nodes: r.nodes(), unended: make([]int, max(r.study.Replicates, 1)),
		onPrograms: make([]int, max(r.study.Replicates, 1)),
		finished:   make(chan *attempt), unreadable: map[string]*store.DamageError{},
	}
	for _, n := range p.nodes {
		p.unended[n.Replicate]++
		if n.blockers == 0 {
			p.ready = append(p.ready, n)
		}
	}
	return p
}

// schedule returns once no worker is left. An error is a fault of the store.
func (p *pass) schedule(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var fault error
	for {
		if fault == nil && len(p.unreadable) == 0 {
			fault = p.advance(ctx)
		}
		if fault != nil {
			cancel()
		}
		if p.running == 0 {
			return fault
		}
		a := <-p.finished
		p.collect(a)
		fault = cmp.Or(fault, a.fault)
	}
}

// advance does all that can be done without waiting for a worker.
func (p *pass) advance(ctx context.Context) error {
	for {
		switch {
		case len(p.ready) > 0:
			n := p.ready[0]
			p.ready = p.ready[1:]
			if err := p.resolve(ctx, n); err != nil {
				return err
			}
		case len(p.queue) > 0 && p.computing < p.jobs && p.isOpen(p.queue[0].Replicate):
			n := p.queue[0]
			p.queue = p.queue[1:]
			p.start(ctx, n)
		default:
			return nil
		}
	}
}

// isOpen reports whether replicate is among the first few that have not ended.
// Those that wait for programs do not count.
func (p *pass) isOpen(replicate int) bool {
	for p.unended[p.oldest] == 0 {
		p.oldest++
	}
	earlier := 0
	for r := p.oldest; r < replicate && earlier < openReplicates; r++ {
		if p.unended[r] > 0 && p.onPrograms[r] == 0 {
			earlier++
		}
	}
	return earlier < openReplicates
}

// resolve skips n, serves it from the cache, or queues it. A stage that runs a
// program starts at once, since its points queue for slots of their own.
func (p *pass) resolve(ctx context.Context, n *node) error {
	if n.fillKey(p.study.Seed); n.missingUpstream() != nil {
		n.Reason = whySkipped(n)
		p.end(n, Skipped)
		return nil
	}
	// A key that this run computed is in the store by now, but must be reported as computed.
	if p.attempts[n.Key] == nil {
		hit, err := p.lookup(n)
		if err != nil {
			return err
		}
		if hit {
			p.end(n, Cached)
			return nil
		}
	}
	if _, err := p.explain(n); err != nil {
		return err
	}
	if n.stage.RunsProgram() {
		p.start(ctx, n)
	} else {
		at, _ := slices.BinarySearchFunc(p.queue, n, func(a, b *node) int { return a.index - b.index })
		p.queue = slices.Insert(p.queue, at, n)
	}
	return nil
}

// whySkipped names the failure upstream of n, if there is one.
func whySkipped(n *node) string {
	for _, up := range n.upstream {
		if up.Status == Failed {
			return up.Address + " failed"
		}
		if up.Status == Skipped && strings.HasSuffix(up.Reason, " failed") {
			return up.Reason
		}
	}
	switch up := n.missingUpstream(); {
	case up.Reason == detached:
		return waitsFor + up.Address
	case strings.HasPrefix(up.Reason, waitsFor):
		return up.Reason
	}
	return interrupted
}

// start computes n, unless another node with its key has already been started.
func (p *pass) start(ctx context.Context, n *node) {
	a := p.attempts[n.Key]
	switch {
	case a != nil && a.collected:
		p.adopt(n, a)
	case a != nil:
		a.waiting = append(a.waiting, n)
		p.occupy(n, 0)
	case ctx.Err() != nil:
		n.Reason = interrupted
		p.end(n, Skipped)
	default:
		a = &attempt{by: n.index, waiting: []*node{n}}
		p.attempts[n.Key] = a
		p.running++
		p.events.send(n, Running, stages.Progress{})
		task := p.newTask(n)
		p.occupy(n, 1)
		go func() {
			a.taskResult = task.perform(ctx)
			p.finished <- a
		}()
	}
}

// occupy notes that n has begun to wait for an attempt that takes so many cores.
// A replicate that waits for programs lets others open, so it leaves its
// artifacts in the store meanwhile.
func (p *pass) occupy(n *node, cores int) {
	if !n.stage.RunsProgram() {
		p.computing += cores
		return
	}
	p.onPrograms[n.Replicate]++
	for _, other := range p.nodes[n.Replicate*len(p.order):][:len(p.order)] {
		if other.load != nil {
			other.load = p.loader(other.Artifact)
		}
	}
}

func (p *pass) loader(hash string) func() (*stages.Artifact, error) {
	return sync.OnceValues(func() (*stages.Artifact, error) { return outcome.Load(p.store, hash) })
}

// collect hands a finished attempt to the nodes that wait for it.
func (p *pass) collect(a *attempt) {
	p.running--
	if a.waiting[0].stage.RunsProgram() {
		for _, n := range a.waiting {
			p.onPrograms[n.Replicate]--
		}
	} else {
		p.computing--
	}
	addRuns(&p.spent, a.runs)
	if a.unreadable != nil {
		p.unreadable[a.unreadable.key] = a.unreadable.damage
		delete(p.attempts, a.waiting[0].Key)
		return
	}
	for _, n := range a.waiting {
		p.adopt(n, a)
	}
	a.collected, a.waiting, a.artifact = true, nil, nil
}

// adopt ends n as the attempt at its key ended.
func (p *pass) adopt(n *node, a *attempt) {
	n.attempt = a
	switch {
	case a.interrupted:
		n.Reason = interrupted
		p.end(n, Skipped)
	case a.detached:
		n.Reason = detached
		p.end(n, Skipped)
	case a.err != nil:
		n.Err, n.Error = a.err, a.err.Error()
		p.end(n, Failed)
	default:
		n.take(a.hash, a.summary)
		if artifact := a.artifact; artifact != nil && p.onPrograms[n.Replicate] == 0 {
			n.load = func() (*stages.Artifact, error) { return artifact, nil }
		}
		if a.by == n.index {
			p.end(n, Computed)
		} else {
			p.end(n, Cached)
		}
	}
}

// end gives n its status, readies its dependants and drops the artifacts that
// nothing needs any more.
func (p *pass) end(n *node, status Status) {
	n.Status, n.text.Lines = status, nil
	p.unended[n.Replicate]--
	p.events.send(n, status, stages.Progress{})
	if n.readers == 0 {
		n.load = nil
	} else if n.load == nil {
		n.load = p.loader(n.Artifact)
	}
	for _, up := range n.upstream {
		if up.readers--; up.readers == 0 {
			up.load = nil
		}
	}
	for _, down := range n.dependants {
		if down.blockers--; down.blockers == 0 {
			p.ready = append(p.ready, down)
		}
	}
}
