package simulator

import (
	"os"
	"regexp"
	"slices"
	"strings"
)

func (l *loader) loadCommand() {
	if l.Spec.Python != "" {
		l.loadPython()
		return
	}
	if l.Spec.Interpreter != "" {
		l.faults.add("interpreter", "Interpreter with a command", "interpreter goes with python. Name it as the first word of command.")
	}
	words := slices.Clone(l.Spec.Command)
	if len(words) == 0 || words[0] == "" {
		l.faults.add("command", "Empty command", `command needs a program to run, as in ["python3", "sim.py"].`)
		return
	}
	if l.Spec.dakota() && !slices.Equal(words[max(0, len(words)-2):], []string{dakotaParams, dakotaResults}) {
		words = append(words, dakotaParams, dakotaResults)
	}
	words[0] = l.adoptProgram(words[0])
	for _, word := range words {
		l.Command = append(l.Command, l.addNamedFiles(l.inline("command", word)))
	}
	if name, fixed := l.Command[0].literal(); fixed {
		l.checkExecutable(name)
	}
	l.checkScript(words)
}

func (l *loader) checkExecutable(name string) {
	clean := cleanName(name)
	f, copied := l.files[clean]
	// On Windows, ./sim may stand for sim.exe.
	extended := onWindows && withExtension(l.path(name)) != ""
	t, filled := l.Templates[clean]
	switch {
	case isAbsolute(name) || f.Executable || t.Executable || extended || l.overLimit:
	case copied && !hasFolder(name) && lookPath(name, os.Getenv("PATH"), "") != "":
	case onWindows && (copied || filled):
		l.faults.add("command", "Program is not executable", `Windows starts only .exe, .com, .bat and .cmd files. Name the interpreter of %s first, as in ["python3", %[1]q].`, name)
	case copied || filled:
		l.faults.add("command", "Program is not executable", `Make %s executable with chmod +x, or name its interpreter first, as in ["sh", %[1]q].`, name)
	case strings.ContainsAny(name, " \t"):
		l.faults.add("command", "Arguments in the program's name", "No shell splits %q. Give each argument as an item of the list.", name)
	case hasFolder(name):
		l.faults.add("command", "No such program", "There is no %s in the study's folder. Build it first, or correct the path.", name)
	}
}

// addNamedFiles adds the files that an argument names. An absolute path into
// the study is redirected to the run's copy, so that what runs is what was hashed.
func (l *loader) addNamedFiles(argument template) template {
	var out template
	for _, p := range argument.Parts {
		if p.Input != "" {
			out.Parts = append(out.Parts, p)
			continue
		}
		text, done := string(p.Text), 0
		for _, s := range pathSpans(text) {
			path := text[s.start:s.end]
			if s.start < done {
				continue
			}
			if isRegular(l.path(path)) {
				l.addNamedFile(path)
			}
			if name, ok := l.copyOf(path); ok {
				out.addText(text[done:s.start])
				// Inside a script, the folder's path would need quoting.
				if s.whole && len(argument.Parts) == 1 {
					out.Parts = append(out.Parts, part{Folder: true})
				} else {
					out.addText(".")
				}
				out.addText("/" + name)
				done = s.end
			}
		}
		out.addText(text[done:])
	}
	return out
}

func (l *loader) addNamedFile(path string) {
	if !isAbsolute(path) {
		l.addFile("command", cleanName(path))
	} else if name, ok := l.within(path); ok {
		l.addFile("command", name)
	}
}

// A span is a stretch of an argument that may be a path.
type span struct {
	start, end int
	// whole is set for the argument itself, or the value of its option.
	whole bool
}

var (
	optionPrefix = regexp.MustCompile(`^(?:[-\w.]+=|-\w|@)`)
	// droppedEnd matches what Windows ignores at the end of a name, so that "sim.exe " would pass for a file.
	droppedEnd   = regexp.MustCompile(`(?: |[^./\\]\.+)$`)
	wordPatterns = []*regexp.Regexp{
		regexp.MustCompile(`"([^"]+)"`),
		regexp.MustCompile(`'([^']+)'`),
		regexp.MustCompile("([^\\s\"'`;|&<>(),=]+)"),
	}
)

// pathSpans returns possible paths from left to right, longer ones first. A file
// after a shell's > is an output, and is left out.
func pathSpans(text string) []span {
	spans := []span{{0, len(text), true}}
	if prefix := optionPrefix.FindString(text); prefix != "" {
		spans = append(spans, span{len(prefix), len(text), true})
	}
	for _, pattern := range wordPatterns {
		for _, m := range pattern.FindAllStringSubmatchIndex(text, -1) {
			if !strings.HasSuffix(strings.TrimRight(text[:m[2]], " \t\"'"), ">") {
				spans = append(spans, span{start: m[2], end: m[3]})
			}
		}
	}
	if onWindows {
		spans = slices.DeleteFunc(spans, func(s span) bool { return droppedEnd.MatchString(text[s.start:s.end]) })
	}
	slices.SortStableFunc(spans, func(a, b span) int { return a.start - b.start })
	return spans
}
