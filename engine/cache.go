package engine

import (
	"errors"
	"fmt"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A cache is a store as one run or plan of one study sees it.
type cache struct {
	study   *hclspec.Study
	store   *store.Store
	name    string                    // of the study, in the store
	order   []*stages.Stage           // the stages needed, dependencies first
	verify  map[*stages.Stage]bool    // stages whose artifacts are checked in full
	last    map[store.Place]store.Use // as it was at the start
	damaged map[string]string         // by key, what was wrong with its artifact
	// attempted is how each stage ended in the last run. It is read on first use.
	attempted map[store.Place]Status

	programs *stages.Programs
	// wantsRetry, if set, says whether an artifact's failed runs get another chance.
	wantsRetry func(store.StageRuns) bool
	retried    map[string]int // by key, how many those are
}

func newCache(study *hclspec.Study, st *store.Store, targets []string) (*cache, error) {
	c := &cache{study: study, store: st, name: st.StudyName(study.Path), damaged: map[string]string{}, retried: map[string]int{}}
	var err error
	if c.verify, c.order, err = selectStages(study, targets); err != nil {
		return nil, err
	}
	c.last, err = st.LastUses(c.name)
	return c, err
}

// nodes returns a fresh graph, by replicate and then in study order.
func (c *cache) nodes() []*node {
	var nodes []*node
	for replicate := range max(c.study.Replicates, 1) {
		nodes = appendReplicate(nodes, c.order, replicate)
	}
	return nodes
}

func (c *cache) use(n *node) store.Use {
	return store.Use{Place: c.place(n), Key: n.Key, Sources: n.sources}
}

func (c *cache) place(n *node) store.Place {
	return store.Place{Study: c.name, Address: n.Address, Replicate: n.Replicate}
}

// lookup gives n its artifact if the store has a sound one for its key.
func (c *cache) lookup(n *node) (hit bool, err error) {
	if _, damaged := c.damaged[n.Key]; damaged {
		return false, nil
	}
	hit, err = c.read(n)
	if damage, ok := errors.AsType[*store.DamageError](err); ok {
		if !damage.Absent { // What gc took is a plain miss.
			c.damaged[n.Key] = damage.Detail
		}
		return false, nil
	}
	return hit, err
}

func (c *cache) read(n *node) (hit bool, err error) {
	entry, err := c.store.Lookup(n.Key)
	if entry == nil {
		return false, err
	}
	summary, err := stages.DecodeSummary(entry.Summary)
	if err != nil {
		return false, &store.DamageError{Detail: err.Error()}
	}
	if retry, err := c.retries(n); retry || err != nil {
		return false, err
	}
	if c.verify[n.stage] {
		if _, err := c.load(entry.Artifact); err != nil {
			return false, err
		}
	}
	n.take(entry.Artifact, summary)
	return true, nil
}

// load reads a whole artifact. One that cannot be decoded counts as damaged,
// since the remedy is the same.
func (c *cache) load(hash string) (*stages.Artifact, error) {
	parts, err := c.store.Artifact(hash)
	if err != nil {
		return nil, err
	}
	artifact, err := stages.Decode(parts)
	if err != nil {
		return nil, &store.DamageError{Detail: err.Error()}
	}
	return artifact, nil
}

// explain sets the reason why n is not served from the cache. It reports whether
// that is known for sure, rather than hanging on an upstream artifact.
func (c *cache) explain(n *node) (sure bool, err error) {
	if detail, damaged := c.damaged[n.Key]; damaged {
		n.Reason = "its artifact was damaged"
		n.Warnings = append(n.Warnings, fmt.Sprintf(
			"The stored artifact was damaged (%s), so it is not used. If this recurs, check the store's disk.", detail))
		return true, nil
	}
	if c.retried[n.Key] > 0 {
		n.Reason = fmt.Sprintf("retrying %d dropped", c.retried[n.Key])
		return true, nil
	}
	last, seen := c.last[c.place(n)]
	if !seen {
		n.Reason = c.firstReason(n)
		return true, nil
	}
	lines, err := c.store.Lines(last.Key)
	if lines == nil {
		n.Reason = "no longer in the store"
		return true, err
	}
	n.Reason = describeChange(keyLines{lines, last.Sources}, keyLines{n.lines, n.sources})
	if n.Reason == "" && n.Key != "" {
		n.Reason = "its key changed" // The same lines in another order, or another process has just stored it.
	}
	return n.Reason != "", nil
}
