package engine

import (
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// prefetchBatch is how many keys one transaction looks up.
const prefetchBatch = 256

// A cached is a cache entry, checked and decoded.
type cached struct {
	artifact string
	summary  stages.Summary
}

// prefetch looks up the keys that nodes had last time, since most will have them
// again. It is only a short cut: a key that it misses is looked up singly, which
// also reports any fault.
func (c *cache) prefetch(nodes []*node) {
	if c.prefetched == nil {
		c.prefetched = make(map[string]cached, len(nodes))
	}
	var keys []string
	for _, n := range nodes {
		if last, seen := c.last[c.place(n)]; seen && c.prefetched[last.Key].artifact == "" {
			keys = append(keys, last.Key)
		}
	}
	fetchAll(c.store, keys, c.prefetched)
}

// fetchAll adds the sound entries of keys to into.
func fetchAll(st *store.Store, keys []string, into map[string]cached) {
	found := make([]cached, len(keys))
	var batches errgroup.Group
	batches.SetLimit(min(runtime.GOMAXPROCS(0), 2))
	for from := 0; from < len(keys); from += prefetchBatch {
		to := min(from+prefetchBatch, len(keys))
		batches.Go(func() error { return fetch(st, keys[from:to], found[from:to]) })
	}
	if batches.Wait() != nil {
		return
	}
	for i, key := range keys {
		if found[i].artifact != "" {
			into[key] = found[i]
		}
	}
}

func fetch(st *store.Store, keys []string, into []cached) error {
	entries, err := st.Entries(keys)
	for i, key := range keys {
		if entry := entries[key]; entry != nil {
			if summary, err := stages.DecodeSummary(entry.Summary); err == nil {
				into[i] = cached{entry.Artifact, summary}
			}
		}
	}
	return err
}

// entry returns what the store has for key. Its artifact is "" if that is nothing.
func (c *cache) entry(key string) (cached, error) {
	if found, ok := c.prefetched[key]; ok {
		return found, nil
	}
	entry, err := c.store.Lookup(key)
	if entry == nil {
		return cached{}, err
	}
	summary, err := stages.DecodeSummary(entry.Summary)
	if err != nil {
		return cached{}, &store.DamageError{Detail: err.Error()}
	}
	return cached{entry.Artifact, summary}, nil
}
