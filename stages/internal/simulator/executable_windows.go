package simulator

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// startable has the extensions that Windows starts by itself, or through cmd.exe.
var startable = []string{".com", ".exe", ".bat", ".cmd"}

// withExtension returns the program that a path stands for: itself, or itself with an extension in PATHEXT. It returns "" if there is none.
func withExtension(path string) string {
	if slices.Contains(startable, strings.ToLower(filepath.Ext(path))) && isProgram(path) {
		return path
	}
	for _, extension := range filepath.SplitList(strings.ToLower(cmp.Or(os.Getenv("PATHEXT"), strings.Join(startable, ";")))) {
		if slices.Contains(startable, extension) && isProgram(path+extension) {
			return path + extension
		}
	}
	return ""
}

// isProgram also takes the alias of a Store app, which is no regular file.
func isProgram(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// lookPath finds a program on a search path, or returns "". Relative entries are taken from dir, and skipped if that is "".
func lookPath(name, search, dir string) string {
	var folders []string
	for _, entry := range filepath.SplitList(search) {
		if filepath.IsAbs(entry) {
			folders = append(folders, entry)
		} else if dir != "" {
			folders = append(folders, filepath.Join(dir, entry))
		}
	}
	finders := []func(folder string) string{func(folder string) string { return withExtension(filepath.Join(folder, name)) }}
	if name == defaultInterpreter {
		// The alias by that name comes last, since it may only offer to install Python.
		finders = slices.Insert(finders, 0, python3In, func(folder string) string { return withExtension(filepath.Join(folder, "py.exe")) })
	}
	for _, find := range finders {
		for _, folder := range folders {
			if path := find(folder); path != "" {
				return path
			}
		}
	}
	return ""
}

// python3In finds Python 3, which Windows mostly calls python. So it does Python 2, in which 1/2 is 0.
func python3In(folder string) string {
	if path := withExtension(filepath.Join(folder, "python3")); isRegular(path) {
		return path
	}
	if regularOnly(filepath.Join(folder, "python3.dll"), filepath.Join(folder, "..", "pyvenv.cfg")) == nil {
		return ""
	}
	return withExtension(filepath.Join(folder, "python.exe"))
}

// adoptProgram returns a command's first word, with ./ before the name of a program in the study's folder.
// It adds the file that PATHEXT leads to, and gives a file that is named in full the executable bit that Linux would need.
func (l *loader) adoptProgram(word string) string {
	name, path := cleanName(word), l.path(word)
	program := withExtension(path)
	for _, found := range regularOnly(path, program) {
		l.addNamedFile(word + found[len(path):])
	}
	f, copied := l.files[name]
	t, filled := l.Templates[name]
	if !hasFolder(word) {
		if program == "" && !f.Executable && (!filled || !isBatchFile(name)) {
			return word
		}
		word = "./" + word
	}
	if copied && (program == "" || program == path) {
		f.Executable = true
		l.files[name] = f
	}
	if filled {
		t.Executable = true
		l.Templates[name] = t
		source := slices.IndexFunc(l.sources, func(s Source) bool { return s.Name == t.source })
		l.sources[source].Executable = true
	}
	return word
}
