package simulator

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// otherSearchPaths are the variables by which a program may find code of the study that is not tracked.
var otherSearchPaths = []string{"CLASSPATH", "JULIA_LOAD_PATH", "LD_LIBRARY_PATH", "LD_PRELOAD", "MATLABPATH", "NODE_PATH", "OCTAVE_PATH", "PERL5LIB", "R_LIBS", "R_LIBS_USER", "RUBYLIB"}

// A search finds the study's files that a program reaches through PATH and PYTHONPATH. It goes by
// the words in the command and in its scripts, so it needs to know no launcher and no language.
type search struct {
	*loader
	// executables has the path of each that PATH finds in the study, by name.
	executables map[string]string
	// roots are the study's folders on PYTHONPATH.
	roots []string
	// relative has the folders that a search path names from the run's folder, so that what is found there must be copied.
	relative []string
	seen     map[string]bool
}

// loadReachedFiles adds those files to the identity.
func (l *loader) loadReachedFiles() {
	s := &search{loader: l, executables: map[string]string{}, seen: map[string]bool{}}
	s.roots = slices.DeleteFunc(s.folders("PYTHONPATH"), func(folder string) bool { return l.ownName(folder) == "" })
	s.findExecutables()
	l.warnOfOtherSearchPaths()
	if len(s.executables) == 0 && len(s.roots) == 0 {
		return
	}
	before := maps.Clone(l.files)
	s.scan("the command", " "+strings.Join(l.Spec.Command, " "), "", nil)
	for _, name := range slices.Sorted(maps.Keys(before)) {
		s.scanScript(before[name], nil)
	}
	for _, name := range slices.Sorted(maps.Keys(l.Templates)) {
		s.scanScript(file{Name: name, content: []byte(l.Templates[name].String())}, nil)
	}
	for name := range l.files {
		if _, listed := before[name]; !listed {
			l.Found = append(l.Found, name)
		}
	}
	slices.Sort(l.Found)
}

// folders returns the entries of a search path as absolute paths, however the program is given it.
func (s *search) folders(variable string) (folders []string) {
	value, set := lookupEnv(s.Spec.Env, variable)
	if !set {
		value = os.Getenv(variable)
	}
	assignment := regexp.MustCompile(`(?:^|[\s;,])` + variable + `=["']?([^\s;,"']+)`)
	for _, word := range s.Spec.Command {
		if m := assignment.FindStringSubmatch(word); m != nil {
			value = m[1] + listSeparator + value
		}
	}
	for _, entry := range filepath.SplitList(value) {
		if entry == "" {
			continue
		}
		if !isAbsolute(entry) {
			entry = filepath.Join(s.realDir, entry)
			s.relative = append(s.relative, entry)
		} else if name, inside := s.within(entry); inside {
			s.untracked = slices.DeleteFunc(s.untracked, func(other string) bool { return other == name })
		}
		folders = append(folders, entry)
	}
	return folders
}

// ownName returns the name of a path in the study's folder, or "" if it is none of the study's own. What is
// installed there, as in a virtual environment or a hidden folder, differs between machines as system files do.
func (l *loader) ownName(path string) string {
	name, inside := l.within(path)
	if resolved, err := filepath.EvalSymlinks(path); err != nil || filepath.Dir(l.realDir) == l.realDir {
		return ""
	} else if !inside {
		name, inside = l.within(resolved)
	}
	for folder := name; inside && folder != "."; folder = filepath.Dir(folder) {
		inside = filepath.Base(folder)[0] != '.' && regularOnly(l.path(folder+"/pyvenv.cfg"), l.path(folder+"/conda-meta/history")) == nil
	}
	if !inside {
		return ""
	}
	return name
}

func (s *search) findExecutables() {
	folders := s.folders("PATH")
	for _, folder := range folders {
		if s.ownName(folder) == "" {
			continue
		}
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			if path := lookPath(entry.Name(), strings.Join(folders, listSeparator), ""); filepath.Dir(path) == filepath.Clean(folder) {
				s.executables[foldCase(entry.Name())] = path
			}
			// On Windows the word sim starts sim.exe.
			stem := strings.TrimSuffix(entry.Name(), filepath.Ext(entry.Name()))
			if onWindows && filepath.Dir(lookPath(stem, strings.Join(folders, listSeparator), "")) == filepath.Clean(folder) {
				s.executables[foldCase(stem)] = withExtension(filepath.Join(folder, stem))
			}
		}
	}
}

var wordOfName = regexp.MustCompile(`[\w./+-]+`)

// scan adds what a text names. folder is that of its file, and roots those that Python searches before PYTHONPATH.
func (s *search) scan(what, text, folder string, roots []string) {
	for _, word := range wordOfName.FindAllString(text, -1) {
		if path, found := s.executables[foldCase(word)]; found {
			s.add(path, []string{filepath.Dir(path)})
		}
	}
	all := slices.Concat(roots, s.roots)
	if len(all) == 0 {
		return
	}
	for _, name := range importedNames(text) {
		for _, path := range moduleFiles(name, folder, all) {
			s.add(path, roots)
		}
	}
	if computedModule.MatchString(text) {
		s.blindSpots = append(s.blindSpots, what+" imports a module whose name it computes, which is not tracked. If that is one of the study's, list it in the model's files.")
	}
}

// scanScript passes over what is no script, such as a deck or a compiled program.
func (s *search) scanScript(f file, roots []string) {
	if bytes.HasPrefix(f.content, []byte("#!")) || scriptName.MatchString(f.Name) || onWindows && isBatchFile(f.Name) || f.Executable && !bytes.ContainsRune(f.content, 0) {
		s.scan(f.Name, string(f.content), filepath.Dir(s.path(f.Name)), roots)
	}
}

func (s *search) add(path string, roots []string) {
	name := s.ownName(path)
	if name == "" || s.seen[name] || s.reserved[foldCase(name)] != "" {
		return
	}
	s.seen[name] = true
	if slices.ContainsFunc(s.relative, func(folder string) bool { return strings.HasPrefix(path, folder+string(filepath.Separator)) }) {
		s.addFile("env", name)
		s.scanScript(s.files[name], roots)
		return
	}
	f, copied := s.files[name]
	if !copied {
		f = file{Name: name, source: path}
		info, err := os.Stat(path)
		if err == nil {
			err = f.read(info.Size() <= heldBytes)
			f.Executable = s.isExecutable(f, info)
		}
		if err != nil {
			s.faults.add("command", "Cannot read a file", "%s: %v.", name, cause(err))
			return
		}
		s.InPlace = append(s.InPlace, f)
	}
	s.Watched = append(s.Watched, SystemFile{Name: name, Path: path, Hash: f.Hash})
	s.scanScript(f, roots)
}

func (l *loader) warnOfOtherSearchPaths() {
	for _, variable := range otherSearchPaths {
		if _, set := lookupEnv(l.Spec.Env, variable); set {
			continue // An absolute path there is turned to the run's copy, or warned of.
		}
		for _, entry := range filepath.SplitList(os.Getenv(variable)) {
			if name := l.ownName(entry); name != "" && isAbsolute(entry) && !l.hasCopy(name) && !l.hasCopyOfFolder(name) {
				l.blindSpots = append(l.blindSpots, fmt.Sprintf("%s leads to %q in the study's folder, and edits there rerun nothing. "+
					"If the program uses it, list it in the model's files.", variable, name))
			}
		}
	}
}

// BlindSpots returns a sentence on each way in which the program may reach files of the study that are in no key.
func (p *Program) BlindSpots() []string { return p.blindSpots }

// AsFirstReleased returns the program as the first release identified it, without the files that
// it reaches through search paths. It returns nil if there are none.
func (p *Program) AsFirstReleased() *Program {
	r := p.manifest
	if r.InPlace == nil && r.Found == nil || r.Spec.Python != "" {
		return nil
	}
	r.Files = slices.DeleteFunc(slices.Clone(r.Files), func(f file) bool { return slices.Contains(r.Found, f.Name) })
	r.InPlace, r.Found = nil, nil
	return newProgram(r, p.readers)
}
