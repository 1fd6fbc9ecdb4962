package engine

import (
	"context"
	"io"

	"github.com/tailwise-uq/tailwise/engine/internal/share"
	"github.com/tailwise-uq/tailwise/store"
)

type (
	// ExportOptions says what the store does not know of an export.
	ExportOptions = share.ExportOptions
	// Exported tells what a crate holds.
	Exported = share.Exported
	// A Crate is an exported run that has passed every check.
	Crate = share.Crate
	// Imported tells what a crate added to a store.
	Imported = share.Imported
)

// Export writes a run of the log to out as a Workflow Run RO-Crate, holding one
// artifact in memory at a time. The same run gives the same bytes.
func Export(ctx context.Context, st *store.Store, run store.Run, out io.Writer, opts ExportOptions) (Exported, error) {
	return share.Export(ctx, st, run, out, opts)
}

// OpenCrate checks a zip from [Export], or the folder that it was unpacked into:
// its size, every hash, and every artifact's structure. It writes and executes nothing.
func OpenCrate(ctx context.Context, path string) (*Crate, error) { return share.OpenCrate(ctx, path) }
