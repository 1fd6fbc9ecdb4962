package cli

import (
	"sync"

	"github.com/tailwise-uq/tailwise/store"
)

// recordedBits gives [hclspec.Options.Executable] from a store's log, so that a study imported from Linux
// keeps its keys on Windows. The latest run that read a file counts. The store is read only if asked.
func recordedBits(storePath string) func(path, hash string) (executable, known bool) {
	read := sync.OnceValue(func() map[[2]string]bool {
		db, err := store.OpenReadOnly(storePath)
		if err != nil {
			return nil // The command reports it, when it opens the store itself.
		}
		defer func() { _ = db.Close() }() // It was only read.
		runs, _ := db.Runs()              // A damaged log still gives its sound records.
		bits := map[[2]string]bool{}
		for _, run := range runs {
			for _, file := range run.Start.Files {
				bits[[2]string{file.Path, file.Hash}] = file.Executable
			}
		}
		return bits
	})
	return func(path, hash string) (executable, known bool) {
		executable, known = read()[[2]string{path, hash}]
		return executable, known
	}
}
