package simulator

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// A loader holds the state of one call of Load.
type loader struct {
	manifest
	faults SpecErrors
	// dir is the study's folder as an absolute path, and realDir that without links.
	dir, realDir string
	// reserved says, of each name that is never copied from the study, what it is. Its keys are from foldCase.
	reserved map[string]string
	files    map[string]file
	sources  []Source
	// untracked holds what is named by an absolute path into the study, and not copied.
	untracked  []string
	blindSpots []string
	size       int64
	overLimit  bool // a limit on files is passed
}

// Load checks a Spec and reads its files. Its error, if any, is a SpecErrors.
// A missing system executable is no error: it may exist only on a cluster.
func Load(spec Spec) (*Program, error) {
	spec.Keep = cmp.Or(spec.Keep, defaultKeep)
	l := &loader{manifest: manifest{Format: kitFormat, Spec: spec}, reserved: map[string]string{}, files: map[string]file{}}
	var err error
	if l.dir, err = filepath.Abs(spec.Dir); err == nil {
		l.realDir, err = filepath.EvalSymlinks(l.dir)
	}
	if err != nil {
		l.faults.add("", "Cannot read the study's folder", "%v.", err)
		return nil, l.faults
	}
	spec.check(&l.faults)
	readers := spec.readReturn(newReaders(&spec, &l.faults))
	l.reserve(readers)
	l.loadTemplates()
	for _, pattern := range spec.Files {
		l.loadFiles(pattern)
	}
	if spec.UMBridge != nil {
		l.loadUMBridge(readers)
	} else {
		l.loadCommand()
	}
	l.loadEnv()
	l.loadReachedFiles()
	if len(l.faults) > 0 {
		return nil, l.faults
	}
	for _, name := range slices.Sorted(maps.Keys(l.files)) {
		l.Files = append(l.Files, l.files[name])
	}
	s := &l.Spec
	s.Dir, s.Command, s.Env, s.Templates, s.Files, s.Exclude = "", nil, nil, nil, nil, nil
	s.Resolve, s.Executable = nil, nil
	p := newProgram(l.manifest, readers)
	p.sources, p.untracked, p.blindSpots = l.allSources(), l.untracked, l.blindSpots
	return p, nil
}

// reserve keeps a result left in the study's folder from being read as fresh.
func (l *loader) reserve(readers []reader) {
	for _, r := range readers {
		if r.File != "" {
			l.reserved[foldCase(r.File)] = "the file of output " + r.Name
		}
	}
	for _, name := range l.Spec.generated() {
		l.reserved[foldCase(name)] = "written for each run"
	}
}

func (l *loader) loadTemplates() {
	l.Templates = map[string]template{}
	for _, target := range slices.Sorted(maps.Keys(l.Spec.Templates)) {
		name, source := cleanName(target), l.Spec.Templates[target]
		if !filepath.IsLocal(name) || name == "." {
			l.faults.add("templates", "Invalid template", "%q is not a file inside the run's folder. Write templates = { TARGET = SOURCE }, with a relative TARGET.", target)
			continue
		}
		if what := l.reserved[foldCase(name)]; what != "" {
			l.faults.add("templates", "Invalid template", "%s is %s, so a template cannot have that name.", name, what)
			continue
		}
		l.reserved[foldCase(name)] = "a template's target"
		text, info, err := readTemplate(l.path(source))
		if err != nil {
			l.faults.add("templates", "Cannot read a template", "%s: %v. Write templates = { TARGET = SOURCE }, with SOURCE relative to the study.", source, cause(err))
			continue
		}
		executable := l.noteTemplate(source, text, info)
		t, errs := parseTemplate(text, &l.Spec)
		for _, s := range errs {
			l.faults.add("templates", "Invalid template", "%s line %d: %s", source, s.line, s.detail)
		}
		t.Executable, t.source = executable, source
		t.placeCalculations(source)
		l.Templates[name] = t
		l.checkBatch("templates", t)
	}
}

func (l *loader) loadEnv() {
	l.Env = map[string]template{}
	for _, name := range slices.Sorted(maps.Keys(l.Spec.Env)) {
		l.Env[name] = l.redirectToCopies(l.inline("env", l.Spec.Env[name]))
	}
}

// inline parses a template that stands in the study file.
func (l *loader) inline(attribute, text string) template {
	if strings.Contains(text, "\x00") {
		l.faults.add(attribute, "Invalid "+attribute, "%q holds a zero byte, which no program can be handed.", text)
	}
	t, errs := parseTemplate(text, &l.Spec)
	for _, s := range errs {
		l.faults.add(attribute, "Invalid "+attribute, "%s", s.detail)
	}
	l.checkBatch(attribute, t)
	return t
}

func (l *loader) checkBatch(attribute string, t template) {
	if i := slices.IndexFunc(t.Parts, func(p part) bool { return p.Input != "" }); i >= 0 && l.Spec.Batch > 0 {
		l.faults.add(attribute, "Input in a batch", "A batch has many values of %s, so %s cannot use it. Read it from %s, or remove batch.",
			t.Parts[i].Input, attribute, inputsCSV)
	}
}

// path finds a file that the study names.
func (l *loader) path(name string) string {
	if isAbsolute(name) {
		return name
	}
	// Not Join: the system takes ".." from where a link leads.
	return l.realDir + "/" + name
}

// within returns an absolute path's name in the study's folder, if it lies there.
func (l *loader) within(path string) (string, bool) {
	for _, dir := range []string{l.dir, l.realDir} {
		if name, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(name) {
			return filepath.ToSlash(name), true
		}
	}
	return "", false
}
