package simulator

import (
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// A SystemFile is an executable or a file outside the study that a program uses.
// It is in no key.
type SystemFile struct {
	// Name is as the command or a #! line gives it, and so is the same on every
	// machine. Path is where this machine has it.
	Name, Path, Hash string
}

// System returns the system files, by name, as this machine has them now. Those that it lacks are left out.
func (p *Program) System() []SystemFile { return p.system().now() }

// checkInPlace returns an error if a file that is in the program's key, and is used where it lies, has changed.
func (p *Program) checkInPlace() error {
	for _, f := range p.inPlace().now() {
		if !slices.Contains(p.manifest.Watched, f) {
			return fmt.Errorf("%s has changed since the study was read, so runs would mix two versions of it. Those that ended before are kept. "+
				"Undo the edit and run again, or use `tailwise accept` if it changes no result", f.Name)
		}
	}
	return nil
}

// A watchList knows the hashes of some files, and reads one again only if it seems to have changed.
type watchList struct {
	mu    sync.Mutex
	files []SystemFile
	seen  []os.FileInfo
}

func newWatchList(files []SystemFile) *watchList {
	return &watchList{files: slices.Clone(files), seen: make([]os.FileInfo, len(files))}
}

// now leaves out the files that cannot be read.
func (w *watchList) now() (files []SystemFile) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for i, was := range w.seen {
		f := &w.files[i]
		is, err := os.Stat(f.Path)
		if err == nil && (was == nil || !os.SameFile(was, is) || !was.ModTime().Equal(is.ModTime()) || was.Size() != is.Size()) {
			f.Hash, _, err = copyHashed(io.Discard, f.Path)
		}
		if w.seen[i] = nil; err == nil {
			w.seen[i], files = is, append(files, *f)
		}
	}
	return files
}

func (p *Program) findSystem() []SystemFile {
	search := os.Getenv("PATH")
	if value, set := lookupEnv(p.manifest.Env, "PATH"); set {
		search, _ = value.literal()
	}
	var found []SystemFile
	for _, name := range p.manifest.systemNames() {
		path := name
		if !hasFolder(name) {
			path = lookPath(name, search, "")
		} else if !isRegular(path) {
			path = withExtension(path)
		}
		if isAbsolute(path) && isRegular(path) {
			found = append(found, SystemFile{Name: name, Path: path})
		}
	}
	return found
}

// systemNames returns what may be a system file: the program, its interpreter,
// absolute paths, the first word of each command in a shell's -c, and every word after a launcher.
func (r *manifest) systemNames() []string {
	names := map[string]bool{}
	previous, launched := "", false
	for i, argument := range r.Command {
		for j, p := range argument.Parts {
			text := string(p.Text)
			for _, s := range pathSpans(text) {
				word, before := text[s.start:s.end], strings.TrimRight(text[:s.start], " \t")
				starts := before == "" && j == 0 || strings.HasSuffix(before, "exec") || strings.ContainsAny(before[max(0, len(before)-1):], ";|&(\n")
				if launched && !hasFolder(word) || i == 0 && s.whole || isAbsolute(word) && (j == 0 || s.start > 0) || starts && strings.HasPrefix(previous, "-") && strings.HasSuffix(previous, "c") {
					names[word], launched = true, launched || isLauncher(word)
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
