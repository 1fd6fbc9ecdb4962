package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/tailwise-uq/tailwise/engine/internal/history"
	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/engine/internal/runstore"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// mostRepairs bounds how often one run recomputes a key that reads back damaged.
const mostRepairs = 2

// A run is the state that lasts through all passes over the graph.
type run struct {
	*cache
	jobs     int
	opts     Options
	events   *events
	number   int                 // in the log
	attempts map[string]*attempt // by key: no key is computed twice
	spent    stages.ModelRuns
}

// Run computes what the store lacks of a study, and appends the run to the log.
// Failed stages and cancellation are in the Report, and all that finished is
// kept. An error is a [*TargetError] or a fault of the store.
func Run(ctx context.Context, study *hclspec.Study, st *store.Store, opts Options) (*Report, error) {
	c, err := newCache(study, st, opts.Targets)
	if err != nil {
		return nil, err
	}
	c.openPrograms(opts)
	defer c.programs.Close()
	r := &run{
		cache:    c,
		opts:     opts,
		jobs:     opts.jobs(),
		events:   &events{observe: opts.Observe, last: make([]Status, len(c.order)*max(study.Replicates, 1))},
		attempts: map[string]*attempt{},
	}
	if st.WasEmpty() {
		r.events.news = "The store was an empty file, so the study starts afresh. If it once held runs, stop and restore it from a backup."
	}
	moved, err := c.movedPoints()
	if err != nil {
		return nil, err
	}
	for _, stage := range c.order {
		r.events.news = cmp.Or(r.events.news, moved[stage])
	}
	if slices.ContainsFunc(c.order, (*stages.Stage).RunsProgram) {
		if text := c.programs.ClearLeftovers(); text != "" && opts.Notice != nil {
			opts.Notice(text)
		}
	}
	stranded := r.warnOfStranding(ctx)
	adopted, err := runstore.Adopt(st, study)
	if err != nil {
		return nil, err
	}
	if r.number, err = history.Start(ctx, st, study, opts.Version, opts.Notice, opts.Targets, adopted...); err != nil {
		return nil, err
	}
	nodes, fault := r.runPasses(ctx)
	if fault == nil {
		fault = c.warnOfPrograms(nodes)
	}
	report := r.report(nodes)
	report.Stranded = stranded
	if err := cmp.Or(fault, history.End(st, report, fault, r.newUses(nodes))); err != nil {
		return nil, err
	}
	return report, nil
}

// warnOfStranding plans the run if it may leave paid runs unused. Any fault is left for the run itself to meet.
func (r *run) warnOfStranding(ctx context.Context) []Stranding {
	if len(r.last) == 0 || !slices.ContainsFunc(r.order, (*stages.Stage).RunsProgram) {
		return nil
	}
	forecast, err := Plan(ctx, r.study, r.store, r.opts)
	if err != nil {
		return nil
	}
	if len(forecast.Stranded) > 0 && r.opts.Stranded != nil {
		r.opts.Stranded(forecast.Stranded)
	}
	return forecast.Stranded
}

// runPasses passes over the graph until no artifact proves damaged. A recomputed
// artifact may have other bytes, which voids every key made from the old ones,
// so each pass makes all keys afresh. Nothing finished is computed again.
func (r *run) runPasses(ctx context.Context) ([]*node, error) {
	repairs := map[string]int{}
	for {
		p := newPass(r)
		if err := p.schedule(ctx); err != nil {
			return p.nodes, err
		}
		if len(p.unreadable) == 0 {
			if freed, err := r.anyFreed(p.nodes); err != nil || !freed || ctx.Err() != nil {
				return p.nodes, err
			}
		}
		for key, damage := range p.unreadable {
			if repairs[key]++; repairs[key] > mostRepairs {
				return p.nodes, errors.Join(damage, fmt.Errorf(
					"It was recomputed %d times and is still damaged. Check the disk, or choose another file with --store.", mostRepairs))
			}
			if !damage.Absent { // An artifact that gc freed is a miss, not damage.
				r.damaged[key] = damage.Detail
			}
			delete(r.attempts, key)
		}
	}
}

// anyFreed reports whether gc has taken an artifact since it was looked up. The
// next pass computes it, and what a live run computes is safe from gc.
func (r *run) anyFreed(nodes []*node) (bool, error) {
	var keys []string
	for _, n := range nodes {
		if n.Status == Cached && r.attempts[n.Key] == nil {
			keys = append(keys, n.Key)
		}
	}
	return r.store.LacksAny(keys)
}

func (r *run) report(nodes []*node) *Report {
	creditAttempts(nodes)
	report := &Report{Run: r.number, ModelRuns: r.spent, Results: r.results(nodes)}
	for _, n := range nodes {
		if n.Status == "" {
			n.Status, n.Reason = Skipped, "the store failed"
		}
		report.Interrupted = report.Interrupted || n.Status == Skipped && n.Reason == interrupted
		report.Detached = report.Detached || n.Status == Skipped && n.Reason == detached
	}
	report.Stages = outcomes(nodes)
	return report
}

// creditAttempts gives each computation to the first node with its key, whichever
// happened to start it, so that timing does not reach the report.
func creditAttempts(nodes []*node) {
	first := map[*attempt]*node{}
	for _, n := range nodes {
		switch a := n.attempt; {
		case a == nil:
		case first[a] == nil:
			first[a], n.ModelRuns = n, a.runs
			n.Warnings = append(n.Warnings, a.notices...)
			if n.Artifact != "" {
				n.Status = Computed
			}
		case n.Artifact != "":
			n.Status, n.Reason = Cached, sameKeyReason(first[a], n)
		}
	}
}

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
