package simulator

import (
	"os"
	"slices"
	"strings"
)

// Untracked returns the files and folders of the study, by their names in it, that
// the command or env gives by an absolute path and that are in no key. They are
// not copied unless listed in files, since the program may be meant to write there.
func (p *Program) Untracked() []string { return p.untracked }

// copyOf returns the name of the run's own copy of an absolute path into the study,
// if it has a whole one. Otherwise it notes the path as untracked.
func (l *loader) copyOf(path string) (name string, ok bool) {
	if !isAbsolute(path) {
		return "", false
	}
	name, inside := l.within(path)
	info, err := os.Stat(path)
	if !inside || err != nil {
		return "", false
	}
	if info.IsDir() && l.hasCopyOfFolder(name) || !info.IsDir() && l.hasCopy(name) {
		return name, true
	}
	if !slices.Contains(l.untracked, name) {
		l.untracked = append(l.untracked, name)
	}
	return "", false
}

func (l *loader) hasCopy(name string) bool {
	_, copied := l.files[name]
	return copied || l.reserved[foldCase(name)] != ""
}

func (l *loader) hasCopyOfFolder(name string) bool {
	// A path to the study's own folder is taken for an output folder, unless files lists ".".
	if len(l.Spec.Files) == 0 || name == "." && !slices.Contains(l.Spec.Files, ".") {
		return false
	}
	names, err := l.expand(name)
	return err == nil && len(names) > 0 && !slices.ContainsFunc(names, func(n string) bool { return !l.hasCopy(n) })
}

// redirectToCopies points the absolute paths in a variable's value, which may be a list
// like PATH, at the run's copies, so that what runs is what was hashed.
func (l *loader) redirectToCopies(value template) template {
	var out template
	for _, p := range value.Parts {
		if p.Input != "" {
			out.Parts = append(out.Parts, p)
			continue
		}
		for entry := range strings.SplitAfterSeq(string(p.Text), listSeparator) {
			path := strings.TrimSuffix(entry, listSeparator)
			if name, ok := l.copyOf(path); ok {
				out.Parts = append(out.Parts, part{Folder: true})
				entry = "/" + name + entry[len(path):]
			}
			out.addText(entry)
		}
	}
	return out
}
