package simulator

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// ignoredNames are never copied: tools rewrite them, which would change every run key.
var ignoredNames = []string{".tailwise", ".git", "__pycache__", ".DS_Store"}

// keptPoints matches STUDY.BLOCK.points.csv.
var keptPoints = regexp.MustCompile(`.\..+\.points\.csv$`)

// isIgnored also covers the files that exporting a study, unzipping a crate or keeping points puts beside it.
func isIgnored(name string) bool {
	return slices.Contains(ignoredNames, name) || name == "tailwise-run" || name == "ro-crate-metadata.json" || strings.HasSuffix(name, ".crate.zip") || keptPoints.MatchString(name)
}

// A globWalk finds the files that one entry of Spec.Files stands for. Run keys
// depend on them, so doublestar cannot replace it: that expands {a,b}, negates [!a],
// lets [^a] match a leading dot, and follows a cycle of links until it fails.
type globWalk struct {
	*loader
	excluded []os.FileInfo
	// open holds the folders being walked, to notice a link that leads back.
	open  []os.FileInfo
	names []string
}

// expand returns the files at or below whatever matches a pattern. As in a
// shell, a wildcard matches no leading dot, and ** matches any depth of folders.
func (l *loader) expand(pattern string) ([]string, error) {
	w := &globWalk{loader: l}
	for _, path := range l.Spec.Exclude {
		w.exclude(path)
	}
	var err error
	if _, missing := os.Stat(l.path(pattern)); missing == nil {
		err = w.visit(pattern, nil)
	} else {
		err = w.visit(".", strings.Split(pattern, "/"))
	}
	return w.names, err
}

// exclude leaves out a path and every PATH-SUFFIX beside it, such as SQLite's PATH-wal.
func (w *globWalk) exclude(path string) {
	dir, base := filepath.Dir(path), filepath.Base(path)
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if name := entry.Name(); name == base || strings.HasPrefix(name, base+"-") {
			if info, err := os.Stat(filepath.Join(dir, name)); err == nil {
				w.excluded = append(w.excluded, info)
			}
		}
	}
}

// isExcludedSibling catches a PATH-SUFFIX created after exclude ran, as when the store is being opened.
func (w *globWalk) isExcludedSibling(name string) bool {
	return slices.ContainsFunc(w.Spec.Exclude, func(path string) bool {
		if !strings.HasPrefix(filepath.Base(name), filepath.Base(path)+"-") {
			return false
		}
		here, _ := os.Stat(filepath.Dir(w.path(name)))
		there, _ := os.Stat(filepath.Dir(path))
		return os.SameFile(here, there)
	})
}

func (w *globWalk) visit(name string, rest []string) error {
	info, _ := os.Stat(w.path(name))
	same := func(other os.FileInfo) bool { return os.SameFile(info, other) }
	switch {
	case info == nil || isIgnored(filepath.Base(name)) || slices.ContainsFunc(w.excluded, same) || w.isExcludedSibling(name):
		return nil
	case len(w.names) > maxFiles:
		return fmt.Errorf("it holds more than %d files", maxFiles)
	case info.Mode().IsRegular() && (len(rest) == 0 || slices.Equal(rest, []string{"**"})):
		w.names = append(w.names, name)
		return nil
	case !info.IsDir():
		return nil
	case len(rest) > 0 && !strings.ContainsAny(rest[0], `*?[\`):
		return w.visit(path.Join(name, rest[0]), rest[1:])
	case slices.ContainsFunc(w.open, same):
		return nil
	}
	if len(rest) > 1 && rest[0] == "**" {
		if err := w.visit(name, rest[1:]); err != nil {
			return err
		}
	}
	w.open = append(w.open, info)
	defer func() { w.open = w.open[:len(w.open)-1] }()
	return w.descend(name, rest)
}

func (w *globWalk) descend(dir string, rest []string) error {
	entries, err := os.ReadDir(w.path(dir))
	if err != nil {
		return err
	}
	for _, entry := range entries {
		next := rest
		if len(rest) > 0 {
			matches, err := filepath.Match(rest[0], entry.Name())
			if err != nil {
				return err
			}
			if !matches || entry.Name()[0] == '.' && rest[0][0] != '.' {
				continue
			}
			if rest[0] != "**" {
				next = rest[1:]
			}
		}
		if err := w.visit(path.Join(dir, entry.Name()), next); err != nil {
			return err
		}
	}
	return nil
}
