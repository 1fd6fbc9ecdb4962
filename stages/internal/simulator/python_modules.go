package simulator

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	pathChange = regexp.MustCompile(`(?m)^[^#\n]*(?:sys\.path(?:\.insert\(|\.append\(|\.extend\(|(?:\[.*\])?[ \t]*\+?=)|addsitedir\()(.*)`)
	quotedText = regexp.MustCompile(`["']([^"']+)["']`)
	parentStep = regexp.MustCompile(`\.parent\b|dirname\(`)
)

// addLocalModules adds what the model's Python files import from the folders that the worker puts on
// Python's search path, which are the function's and the study's, and from those that the files add.
func (l *loader) addLocalModules(main string) {
	roots := []string{filepath.Join(l.realDir, filepath.Dir(main)), l.realDir}
	queue := slices.Sorted(maps.Keys(l.files))
	add := func(paths []string) {
		for _, path := range paths {
			name, err := filepath.Rel(l.realDir, path)
			if name = filepath.ToSlash(name); err == nil && !slices.Contains(queue, name) {
				l.addFile("python", name)
				queue = append(queue, name)
			}
		}
	}
	for folder := filepath.Dir(main); folder != "." && filepath.IsLocal(folder); folder = filepath.Dir(folder) {
		add(regularOnly(filepath.Join(l.realDir, folder, "__init__.py")))
	}
	var modules [][2]string // a dotted name, and the folder of the file that imports it
	for i := 0; i < len(queue); i++ {
		name := queue[i]
		if _, copied := l.files[name]; !copied || filepath.Ext(name) != ".py" {
			continue
		}
		code, folder, from := l.source(name), filepath.Join(l.realDir, filepath.Dir(name)), len(modules)
		if added := l.addedFolders(name, code); added != nil {
			roots, from = append(roots, added...), 0
		}
		for _, module := range importedNames(code) {
			modules = append(modules, [2]string{module, folder})
		}
		// Which root comes first is known only when Python runs, so each is searched.
		for _, module := range modules[from:] {
			for _, root := range roots {
				add(moduleFiles(module[0], module[1], []string{root}))
			}
		}
	}
}

// addedFolders returns the folders that a file's changes to sys.path may name by a relative path. A module that
// it misses there is not copied, so its import fails. One that an absolute path reaches would go unnoticed.
func (l *loader) addedFolders(name, code string) (folders []string) {
	for _, change := range pathChange.FindAllStringSubmatch(code, -1) {
		var parts []string
		for _, m := range quotedText.FindAllStringSubmatch(change[1], -1) {
			parts = append(parts, m[1])
		}
		path, start := filepath.Join(parts...), l.realDir
		if strings.Contains(change[1], "__file__") {
			start = filepath.Join(l.realDir, name, strings.Repeat("../", len(parentStep.FindAllString(change[1], -1))))
		} else if isAbsolute(path) || strings.HasPrefix(path, "~") {
			l.blindSpots = append(l.blindSpots, fmt.Sprintf("%s adds %q to sys.path, and edits there rerun nothing. "+
				"Give a path relative to the study, or change the model's version after an edit.", name, path))
			continue
		}
		if info, err := os.Stat(filepath.Join(start, path)); err == nil && info.IsDir() {
			folders = append(folders, filepath.Join(start, path))
		}
	}
	return folders
}
