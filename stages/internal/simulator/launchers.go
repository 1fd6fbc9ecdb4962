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

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
)

// launchers start the program that follows their own options.
var launchers = []string{"env", "exec", "ionice", "mpiexec", "mpirun", "nice", "nohup", "numactl", "setsid", "srun", "stdbuf", "taskset", "time", "timeout", "xvfb-run"}

func isLauncher(word string) bool {
	return slices.Contains(launchers, strings.TrimSuffix(filepath.Base(word), ".exe"))
}

// Mentions reports whether the pattern occurs in the command, the env, a template or a small text file.
func (k *Kit) Mentions(pattern *regexp.Regexp) bool {
	const largestScript = 1 << 20
	for _, t := range slices.Concat(k.manifest.Command, slices.Collect(maps.Values(k.manifest.Env)), slices.Collect(maps.Values(k.manifest.Templates))) {
		if slices.ContainsFunc(t.Parts, func(p part) bool { return len(p.Text) <= largestScript && pattern.Match(p.Text) }) {
			return true
		}
	}
	return slices.ContainsFunc(k.files, func(f file) bool {
		return f.Size <= largestScript && !bytes.ContainsRune(f.content, 0) && pattern.Match(f.content)
	})
}

var (
	interpreterName = regexp.MustCompile(`^(?:python[\d.]*|(?:ba|da|z)?sh|Rscript|julia|node|octave|perl|ruby)(?:\.exe)?$`)
	scriptName      = regexp.MustCompile(`(?i)^[^-].*\.(?:py|sh|bash|r|jl|js|m|pl|rb)$`)
	launcherValue   = regexp.MustCompile(`^(?:\d[\d.,:-]*[smhd]?|\w+=.*)$`)
)

// checkScript refuses a command that starts a script, or a program by its path, which the study lacks.
// Where it cannot be sure what a word is, it says nothing.
func (l *loader) checkScript(words []string) {
	launched := false
	for len(words) > 1 && (isLauncher(words[0]) || launched && (launcherValue.MatchString(words[0]) || strings.HasPrefix(words[0], "-"))) {
		option, valued := strings.HasPrefix(words[0], "-"), strings.Contains(words[0], "=") || launcherValue.MatchString(words[1]) || strings.HasPrefix(words[1], "-")
		if option && (!valued || strings.Contains(words[0], "dir")) {
			return
		}
		words, launched = words[1:], true
	}
	name := words[0]
	if interpreterName.MatchString(filepath.Base(name)) {
		rest := slices.DeleteFunc(slices.Clone(words[1:]), func(word string) bool { return word == "-u" || word == "-B" })
		switch {
		case len(rest) > 1 && rest[0] == "-c" && strings.HasSuffix(name, "sh"):
			if first := strings.Fields(rest[1][:strings.IndexAny(rest[1]+";", ";|&\n<>")]); len(first) > 0 && !strings.ContainsAny(strings.Join(first, ""), "\"'`$*?~\\()") {
				l.checkScript(append([]string{"exec"}, first...))
			}
			return
		case len(rest) == 0 || !scriptName.MatchString(rest[0]) || lookPath(rest[0], os.Getenv("PATH"), "") != "":
			return
		}
		name = rest[0]
	} else if !launched || !hasFolder(name) {
		return
	}
	if _, err := os.Stat(l.path(name)); err != nil && !isAbsolute(name) && !strings.Contains(name, "$") && l.reserved[foldCase(cleanName(name))] == "" {
		l.faults.add("command", "No such script", "%s", l.describeMissing(name))
	}
}

func (l *loader) describeMissing(name string) string {
	folder, _ := filepath.Split(name)
	entries, _ := os.ReadDir(l.path(folder))
	var names []string
	for _, entry := range entries {
		names = append(names, folder+entry.Name())
	}
	return fmt.Sprintf("There is no %s in the study's folder. Correct the path, which is relative to the study.%s", name, phrase.DidYouMean(name, names))
}
