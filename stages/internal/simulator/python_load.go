package simulator

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
)

const defaultInterpreter = "python3"

var (
	pythonTarget = regexp.MustCompile(`^([^\x00]+\.py):([\pL_][\pL\pN_]*(?:\.[\pL_][\pL\pN_]*)*)$`)
	// pythonDefinition finds the functions at the top of a file.
	pythonDefinition = regexp.MustCompile(`(?m)^\x{FEFF}?def[ \t]+([\pL\pN_]+)`)
	// hiddenDefinitions may define a name that the file does not spell out.
	hiddenDefinitions = regexp.MustCompile(`import[ \t]*\*|\bglobals\(\)|\bexec\(|(?m:^def __getattr__)`)
)

// loadPython stands in for loadCommand where the model is a Python function.
func (l *loader) loadPython() {
	s := &l.Spec
	if s.Command != nil {
		l.faults.add("python", "Both python and command", "A model is either a Python function or a command. Remove one of them.")
	}
	if s.Batch > 0 {
		l.faults.add("batch", "Batch with a Python function", "Python stays alive between points, so there is no start-up to share. Remove batch.")
	}
	if s.dakota() {
		l.faults.add("protocol", "Protocol with a Python function", "The function is called with the inputs as keywords. Remove protocol, or run a Dakota driver with command.")
	}
	interpreter := l.findInterpreter()
	name, function, ok := l.findFunction()
	if !ok {
		return
	}
	s.Python = name + ":" + function
	for _, word := range []string{interpreter, workerFile, name, function, s.integerList()} {
		var t template
		t.addText(word)
		l.Command = append(l.Command, t)
	}
	l.addLocalModules(name)
}

// findInterpreter returns a name for PATH to find, or an absolute path. The interpreter is never
// copied, since one in a virtual environment works only where it lies.
func (l *loader) findInterpreter() string {
	name := cmp.Or(l.Spec.Interpreter, defaultInterpreter)
	l.Spec.Interpreter = name
	switch {
	case strings.Contains(name, "\x00") || filepath.Base(name) == name && strings.ContainsAny(name, " \t"):
		l.faults.add("interpreter", "Invalid interpreter", `%q is not one program. Give a name or a path with no arguments, such as ".venv/bin/python".`, name)
	case filepath.Base(name) == name || isAbsolute(name):
	case isRegular(l.path(name)) || withExtension(l.path(name)) != "":
		return filepath.Join(l.realDir, name)
	default:
		l.faults.add("interpreter", "No such interpreter", "%s", l.describeMissing(name))
	}
	return name
}

// findFunction adds the function's file, and returns its name in the run's folder.
func (l *loader) findFunction() (name, function string, ok bool) {
	path, function := l.Spec.Python, ""
	if m := pythonTarget.FindStringSubmatch(path); m != nil {
		path, function = m[1], m[2]
	} else if !strings.HasSuffix(path, ".py") {
		l.faults.add("python", "Invalid python", `python takes a file and a function, as in "model.py:simulate", not %q.`, path)
		return "", "", false
	}
	if name = cleanName(path); isAbsolute(name) {
		if name, ok = l.within(name); !ok {
			l.faults.add("python", "Invalid python", "%s has no place in a run's folder. Give a path relative to the study, which may start with ../.", path)
			return "", "", false
		}
	}
	if what := l.reserved[foldCase(name)]; what != "" {
		l.faults.add("python", "Invalid python", "%s is %s, but the function's file is imported once for many points. Take the inputs as parameters.", name, what)
		return "", "", false
	}
	if !isRegular(l.path(name)) {
		l.faults.add("python", "No such Python file", "%s", l.describeMissing(name))
		return "", "", false
	}
	l.addFile("python", name)
	_, added := l.files[name]
	return name, function, added && l.checkFunction(name, function)
}

// checkFunction reads the source and runs none of it, so it passes any name that the file may bind.
func (l *loader) checkFunction(name, function string) bool {
	code := l.source(name)
	var defined []string
	for _, m := range pythonDefinition.FindAllStringSubmatch(code, -1) {
		defined = append(defined, m[1])
	}
	if function == "" {
		l.faults.add("python", "No function named", `Name the function after the file, as in "%s:%s".`, name, append(defined, "simulate")[0])
		return false
	}
	first, _, _ := strings.Cut(function, ".")
	binding := regexp.MustCompile(`(?m)\b(?:def|class|as)[ \t]+` + first + `(?:[^\pL\pN_]|$)|^[ \t(]*(?:\w+[ \t]*[,=][ \t]*)*` + first + `[ \t]*(?:[:,][^=\n]*)?=`)
	imported := slices.ContainsFunc(importedNames(code), func(dotted string) bool { return slices.Contains(strings.Split(dotted, "."), first) })
	if imported || binding.MatchString(code) || hiddenDefinitions.MatchString(code) {
		return true
	}
	hint := phrase.DidYouMean(first, defined)
	if len(defined) == 0 {
		hint = " Define one that takes the inputs as keywords, or run the file as a script with command."
	} else if hint == "" {
		hint = " It defines " + quoteList(defined) + "."
	}
	l.faults.add("python", "No such function", "%s has no function %s.%s", name, first, hint)
	return false
}

// source returns the text of a file that has been added.
func (l *loader) source(name string) string {
	content := l.files[name].content
	if content == nil {
		content, _ = os.ReadFile(l.path(name)) // It is hashed, but too much came before it to be held.
	}
	return strings.TrimPrefix(string(content), "\uFEFF")
}

// pythonIdentity replaces the command in a program's identity, which thereby holds neither the
// worker nor the place of the study.
func (s *Spec) pythonIdentity() []Line {
	lines := []Line{{"python", strconv.Quote(s.Python)}, {"interpreter", strconv.Quote(s.Interpreter)}}
	if len(s.Integers) > 0 {
		lines = append(lines, Line{"python.integers", s.integerList()})
	}
	return lines
}

func (s *Spec) integerList() string {
	return strings.Join(slices.Sorted(slices.Values(s.Integers)), ",")
}
