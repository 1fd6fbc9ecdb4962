package cli

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"slices"
	"sync"

	"github.com/tailwise-uq/tailwise/store"
)

// A storeMemo is a [stages.Memo] kept in the stage cache, so that loading a study
// need not parse a large data file again. The store may not exist yet, so new values
// stay in memory until save. Any fault of the store counts as a miss.
type storeMemo struct {
	path  string
	fresh map[string][]byte
}

// thisBuild is the hash of the executable, or "" if that cannot be read.
var thisBuild = sync.OnceValue(func() string {
	path, err := os.Executable()
	if err != nil {
		return ""
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return ""
	}
	return fmt.Sprintf("%x", sha256.Sum256(content))
})

func memoLines(key string) []store.Line {
	return []store.Line{{Label: "memo", Value: key}, {Label: "build", Value: thisBuild()}}
}

func (m *storeMemo) Recall(key string) []byte {
	db, err := store.OpenReadOnly(m.path)
	if err != nil {
		return nil
	}
	defer func() { _ = db.Close() }() // It was only read.
	if entry, _ := db.Lookup(store.Key(memoLines(key))); entry != nil {
		return entry.Summary
	}
	return nil
}

func (m *storeMemo) Keep(key string, value []byte) {
	if thisBuild() != "" {
		m.fresh[key] = value
	}
}

func (m *storeMemo) save(db *store.Store) error {
	for _, key := range slices.Sorted(maps.Keys(m.fresh)) {
		if _, err := db.Put(memoLines(key), [][]byte{m.fresh[key]}); err != nil {
			return err
		}
	}
	return nil
}
