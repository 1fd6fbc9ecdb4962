// Package crate reads and writes the zip in which a run is handed over: a Workflow
// Run RO-Crate with an inventory of hashes. docs/reference/sharing.md gives the format.
package crate

import "fmt"

const format = 1

// The crate's own files. All others are the study's.
const (
	Folder        = "tailwise-run/"
	inventoryName = Folder + "inventory.json"
	metadataName  = "ro-crate-metadata.json"
)

// Limits on what is unpacked.
const (
	maxEntries   = 200_000
	maxEntrySize = 8 << 30
	maxTotalSize = 64 << 30
	maxTextSize  = 256 << 20 // of a JSON file, which is decoded in memory
	maxRatio     = 200
	// freeSize may be unpacked at any ratio, since a table of zeros packs very well.
	freeSize = 256 << 20
)

// An inventory lists every file of a crate but itself.
type inventory struct {
	Format int     `json:"format"`
	Study  string  `json:"study"`
	Files  []entry `json:"files"`
}

type entry struct {
	Path string `json:"path"`
	Size uint64 `json:"size"`
	Hash string `json:"sha256"`
}

// checkLimits bounds a crate that takes packed bytes.
func checkLimits(files []entry, packed uint64) error {
	if len(files) > maxEntries {
		return fmt.Errorf("it has %d files, and the limit is %d", len(files), maxEntries)
	}
	var total uint64
	for _, f := range files {
		if f.Size > maxEntrySize {
			return fmt.Errorf("%q is larger than the limit of %d GiB", f.Path, maxEntrySize>>30)
		}
		total += f.Size
	}
	switch {
	case total > maxTotalSize:
		return fmt.Errorf("it unpacks to more than the limit of %d GiB", maxTotalSize>>30)
	case total > freeSize && total/maxRatio > packed:
		return fmt.Errorf("it unpacks to %d MiB, more than the limit of %d times its size", total>>20, maxRatio)
	}
	return nil
}
