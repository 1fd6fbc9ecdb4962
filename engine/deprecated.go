package engine

import (
	"context"

	"github.com/tailwise-uq/tailwise/store"
)

// A HeadStart does nothing.
//
// Deprecated: [Run] needs no preparation.
type HeadStart struct{}

// NewHeadStart returns an empty HeadStart.
//
// Deprecated: [Run] needs no preparation.
func NewHeadStart(_ context.Context, _ string, _ *store.Store) *HeadStart { return &HeadStart{} }

// Wait returns at once.
func (*HeadStart) Wait() {}
