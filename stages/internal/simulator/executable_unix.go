//go:build unix

package simulator

import (
	"os"
	"path/filepath"
)

// lookPath finds an executable on a search path, or returns "". Relative entries
// are taken from dir, and skipped if that is "".
func lookPath(name, search, dir string) string {
	for _, entry := range filepath.SplitList(search) {
		if !filepath.IsAbs(entry) {
			if dir == "" {
				continue
			}
			entry = filepath.Join(dir, entry)
		}
		path := filepath.Join(entry, name)
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Mode()&0o111 != 0 {
			return path
		}
	}
	return ""
}
