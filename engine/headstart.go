package engine

import (
	"context"
	"sync"

	"github.com/tailwise-uq/tailwise/store"
)

// A HeadStart is the work of a run that does not need the study to be loaded.
type HeadStart struct {
	git     func() *store.Git
	entries func() map[string]cached
}

// NewHeadStart begins to ask git about the study file at path, and to read from
// st the results that it had last. It can be given to one [Run] of that study on
// that store. Call Wait before closing the store.
func NewHeadStart(ctx context.Context, path string, st *store.Store) *HeadStart {
	h := &HeadStart{
		git:     sync.OnceValue(func() *store.Git { return gitState(ctx, path) }),
		entries: sync.OnceValue(func() map[string]cached { return lastEntries(st, path) }),
	}
	go h.git()
	go userName() // Package user remembers the answer.
	go h.entries()
	return h
}

// Wait returns once the work has ended.
func (h *HeadStart) Wait() {
	h.git()
	h.entries()
}

// lastEntries keeps to the first replicate, since the study may now have no other.
func lastEntries(st *store.Store, path string) map[string]cached {
	uses, _ := st.LastUses(st.StudyName(path)) // The run reads them too, and reports any fault.
	var keys []string
	for place, use := range uses {
		if place.Replicate == 0 {
			keys = append(keys, use.Key)
		}
	}
	entries := make(map[string]cached, len(keys))
	fetchAll(st, keys, entries)
	return entries
}
