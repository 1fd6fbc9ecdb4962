package simulator

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

const (
	onWindows = runtime.GOOS == "windows"
	// listSeparator stands between the folders of a search path.
	listSeparator = string(filepath.ListSeparator)
)

// cleanName spells a file's name as keys and records have it on every system: with slashes.
func cleanName(name string) string { return filepath.ToSlash(filepath.Clean(name)) }

// foldCase gives one spelling for all that the system takes for the same file or environment variable.
func foldCase(name string) string {
	if onWindows {
		return strings.ToUpper(name)
	}
	return name
}

// isAbsolute also holds, on Windows, for a path with no drive, such as /usr/bin/env.
func isAbsolute(path string) bool {
	return filepath.IsAbs(path) || path != "" && os.IsPathSeparator(path[0])
}

// hasFolder reports whether a program's name is a path, and not a name for PATH to find.
func hasFolder(name string) bool { return strings.Contains(filepath.ToSlash(name), "/") }

// isBatchFile allows for the points and spaces that Windows drops from the end of a name.
func isBatchFile(name string) bool {
	extension := strings.ToLower(filepath.Ext(strings.TrimRight(name, ". ")))
	return extension == ".bat" || extension == ".cmd"
}

// lookupEnv returns the value that a model's env gives to an environment variable.
func lookupEnv[T any](env map[string]T, name string) (value T, set bool) {
	for other, value := range env {
		if foldCase(other) == foldCase(name) {
			return value, true
		}
	}
	return value, false
}
