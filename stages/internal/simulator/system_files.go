package simulator

import (
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A SystemFile is an executable or a file outside the study that a program uses.
// It is in no key.
type SystemFile struct {
	// Name is as the command or a #! line gives it, and so is the same on every
	// machine. Path is where this machine has it.
	Name, Path, Hash string
}

// System returns the system files, by name, as this machine had them at the
// first call. Those that it lacks are left out.
func (p *Program) System() []SystemFile { return p.system() }

func (p *Program) findSystem() []SystemFile {
	search := os.Getenv("PATH")
	if value, set := p.manifest.Env["PATH"]; set {
		search, _ = value.literal()
	}
	var found []SystemFile
	for _, name := range p.manifest.systemNames() {
		path := name
		if !strings.Contains(name, "/") {
			path = lookPath(name, search, "")
		}
		if !filepath.IsAbs(path) || !isRegular(path) {
			continue
		}
		if hash, _, err := copyHashed(io.Discard, path); err == nil {
			found = append(found, SystemFile{name, path, hash})
		}
	}
	return found
}

// systemNames returns what may be a system file: the program, its interpreter,
// absolute paths, and the first word of each command in a shell's -c.
func (r *manifest) systemNames() []string {
	names := map[string]bool{}
	previous := ""
	for i, argument := range r.Command {
		for j, p := range argument.Parts {
			text := string(p.Text)
			for _, s := range pathSpans(text) {
				word, before := text[s.start:s.end], strings.TrimRight(text[:s.start], " \t")
				starts := before == "" && j == 0 || strings.HasSuffix(before, "exec") || strings.ContainsAny(before[max(0, len(before)-1):], ";|&(\n")
				if i == 0 && s.whole || filepath.IsAbs(word) && (j == 0 || s.start > 0) || starts && strings.HasPrefix(previous, "-") && strings.HasSuffix(previous, "c") {
					names[word] = true
				}
			}
		}
		previous, _ = argument.literal()
	}
	for _, f := range r.Files {
		if f.Executable {
			names[f.interpreter()] = true
		}
	}
	delete(names, "")
	return slices.Sorted(maps.Keys(names))
}

// interpreter returns the program on a script's #! line, or "".
func (f file) interpreter() string {
	line, _, _ := strings.Cut(string(f.content[:min(len(f.content), 256)]), "\n")
	line, isScript := strings.CutPrefix(line, "#!")
	for _, word := range strings.Fields(line) {
		if isScript && filepath.Base(word) != "env" && word[0] != '-' && !strings.Contains(word, "=") {
			return word
		}
	}
	return ""
}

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
