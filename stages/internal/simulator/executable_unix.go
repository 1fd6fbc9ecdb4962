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

// adoptProgram returns a command's first word, with ./ before the name of a program in the study's folder.
func (l *loader) adoptProgram(word string) string {
	if info, err := os.Stat(l.path(word)); err == nil && !hasFolder(word) && info.Mode().IsRegular() && info.Mode()&0o100 != 0 {
		return "./" + word
	}
	return word
}

// withExtension returns the program that a path stands for, or "". Only Windows adds an extension.
func withExtension(path string) string {
	if isRegular(path) {
		return path
	}
	return ""
}
