package simulator

import (
	"path/filepath"
	"regexp"
	"strings"
)

var (
	// importStatement also matches in a one-line program after -c, and in comments, which errs on the safe side.
	importStatement = regexp.MustCompile(`(?m)(?:^|[;:"'])[ \t]*(?:from[ \t]+([.\w]+)[ \t]+)?import[ \t]*(\([^)]*\)|[ \t](?:[\w.,* \t]|\\\r?\n)+)`)
	namedModule     = regexp.MustCompile(`(?:\s-m\s+|(?:import_module|__import__)\(\s*["'])([\w.]+)`)
	computedModule  = regexp.MustCompile(`(?:import_module|__import__)\(\s*(?:[^"'\s]|["'][\w.]*["']\s*[^\s),])`)
	dottedName      = regexp.MustCompile(`(?m)(?:^|,|\()[\s\\]*([\w.]+)`)
	comment         = regexp.MustCompile(`#.*`)
)

// importedNames returns the dotted names that Python code may import. A relative one begins with points.
func importedNames(code string) (names []string) {
	for _, m := range importStatement.FindAllStringSubmatch(code, -1) {
		from := m[1]
		if from != "" {
			names = append(names, from)
			if !strings.HasSuffix(from, ".") {
				from += "."
			}
		}
		for _, name := range dottedName.FindAllStringSubmatch(comment.ReplaceAllString(m[2], ""), -1) {
			names = append(names, from+name[1])
		}
	}
	for _, m := range namedModule.FindAllStringSubmatch(code, -1) {
		names = append(names, m[1], m[1]+".__main__")
	}
	return names
}

// moduleFiles returns the files that importing a name runs: those of its packages and its own. It looks in
// the first of roots that has any or, for a relative name, from the folder of the importing file.
func moduleFiles(name, folder string, roots []string) (paths []string) {
	if plain := strings.TrimLeft(name, "."); plain != name {
		roots = []string{filepath.Join(folder, strings.Repeat("../", len(name)-len(plain)-1))}
		paths, name = regularOnly(filepath.Join(roots[0], "__init__.py")), plain
	}
	for _, path := range roots {
		for part := range strings.FieldsFuncSeq(name, func(r rune) bool { return r == '.' }) {
			path = filepath.Join(path, part)
			compiled, _ := filepath.Glob(path + ".*so") // A folder's name that is no pattern matches nothing.
			tagged, _ := filepath.Glob(path + ".*.pyd")
			compiled = append(compiled, tagged...)
			paths = append(paths, regularOnly(append(compiled, filepath.Join(path, "__init__.py"), path+".py", path+".pyd")...)...)
		}
		if paths != nil {
			break
		}
	}
	return paths
}

func regularOnly(paths ...string) (files []string) {
	for _, path := range paths {
		if isRegular(path) {
			files = append(files, path)
		}
	}
	return files
}
