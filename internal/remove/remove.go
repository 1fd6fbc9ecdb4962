// Package remove deletes folders that programs have worked in.
package remove

import (
	"os"
	"path/filepath"
)

// All is [os.RemoveAll], which also removes what a program has made read-only, and works under Wine 8,
// which lacks the call that Go deletes with.
func All(path string) error {
	if os.RemoveAll(path) == nil {
		return nil
	}
	return oneByOne(path)
}

// oneByOne follows no link. What it cannot remove inside a folder shows in the folder's own error.
func oneByOne(path string) error {
	if info, err := os.Lstat(path); err == nil && info.IsDir() {
		_ = os.Chmod(path, 0o700)
		entries, _ := os.ReadDir(path)
		for _, entry := range entries {
			_ = oneByOne(filepath.Join(path, entry.Name()))
		}
	}
	return os.Remove(path)
}
