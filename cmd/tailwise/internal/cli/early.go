package cli

import (
	"context"
	"os"
	"sync"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/store"
)

// An earlyStore is a store that is opened and read while its study loads.
type earlyStore struct {
	path    string
	opening sync.WaitGroup
	db      *store.Store
	head    *engine.HeadStart
	cancel  context.CancelFunc
}

// openEarly creates no store, for the study may prove wrong.
func openEarly(ctx context.Context, path, study string) *earlyStore {
	e := &earlyStore{path: path}
	ctx, e.cancel = context.WithCancel(ctx)
	e.opening.Go(func() {
		if info, err := os.Stat(path); err != nil || info.Size() == 0 {
			return
		}
		if db, err := store.Open(path); err == nil {
			e.db, e.head = db, engine.NewHeadStart(ctx, study, db)
		}
	})
	return e
}

// open returns the store, which it creates if need be.
func (e *earlyStore) open() (db *store.Store, err error) {
	if e.opening.Wait(); e.db == nil {
		e.db, err = store.Open(e.path)
	}
	return e.db, err
}

// close may be called again, and then does nothing.
func (e *earlyStore) close() error {
	e.cancel()
	if e.opening.Wait(); e.head != nil {
		e.head.Wait()
	}
	db := e.db
	if e.db = nil; db == nil {
		return nil
	}
	return db.Close()
}
