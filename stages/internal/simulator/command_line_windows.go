package simulator

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/windows"

	"github.com/tailwise-uq/tailwise/internal/cmdexe"
)

// program returns the absolute path of what the command starts, or "" if there is none.
func (c Command) program(env []string) string {
	name := filepath.Clean(c.Args[0])
	switch {
	case !hasFolder(c.Args[0]):
		return lookPath(name, searchPath(env), c.Dir)
	case !isAbsolute(name):
		name = filepath.Join(c.Dir, name)
	}
	if path := withExtension(name); path != "" {
		return path
	} else if isRegular(name) {
		return name
	}
	return ""
}

// commandLine returns what Windows is to start for the program at path, and the one text that holds its arguments.
func (c Command) commandLine(path string) (program, line string, err error) {
	script, options, err := c.script(path)
	switch {
	case err != nil:
		return "", "", fmt.Errorf("%w; hand it over in env or in a template", err)
	case script == "":
		return path, windows.ComposeCommandLine(append([]string{path}, c.Args[1:]...)), nil
	case isBatchFile(path):
		system, err := windows.GetSystemDirectory()
		if err != nil {
			return "", "", err
		}
		path = filepath.Join(system, "cmd.exe")
	}
	// No AutoRun command and no !NAME!, whatever the registry says. With /s only the outer quotes are taken off.
	words := slices.Concat([]string{path, "/d", "/v:off"}, options, []string{"/s", "/c"})
	return path, windows.ComposeCommandLine(words) + ` "` + script + `"`, nil
}

// script returns the text for cmd.exe to run, with its options, or "" if the command is neither a batch file nor
// cmd /c. A single word after /c is a script, as after sh -c. Several are a command and its arguments.
func (c Command) script(path string) (script string, options []string, err error) {
	if isBatchFile(path) {
		script, err = cmdexe.BatchLine(append([]string{c.shortName(path)}, c.Args[1:]...))
		return script, nil, err
	}
	i := slices.IndexFunc(c.Args, func(word string) bool { return strings.EqualFold(word, "/c") })
	if !strings.EqualFold(filepath.Base(path), "cmd.exe") || i < 1 || i == len(c.Args)-1 {
		return "", nil, nil
	}
	if script = c.Args[i+1]; len(c.Args) > i+2 {
		script, err = cmdexe.BatchLine(append([]string{filepath.FromSlash(script)}, c.Args[i+2:]...))
	} else if !cmdexe.Typable(script) {
		err = fmt.Errorf("cmd.exe would run only the first line of %q", script)
	}
	return script, c.Args[1:i], err
}

// shortName names a program in the run's folder from there, which keeps that folder's path from cmd.exe.
func (c Command) shortName(path string) string {
	if name, err := filepath.Rel(c.Dir, path); err == nil && filepath.IsLocal(name) {
		return `.\` + name
	}
	return path
}

// String is the command as a line for cmd.exe, or a remark on why there is none.
func (c Command) String() string {
	if slices.ContainsFunc(slices.Concat(c.Env, c.Args), func(word string) bool { return !cmdexe.Typable(word) }) {
		return "rem The command or its env holds a line break, which cannot be typed."
	}
	steps := []string{"cd /d " + cmdexe.Line(c.Dir)}
	for _, entry := range c.Env {
		steps = append(steps, "set "+cmdexe.Escape(`"`+entry+`"`))
	}
	path := c.program(c.environment())
	if path == "" {
		path = filepath.FromSlash(c.Args[0])
	}
	call, _, err := c.script(path)
	switch {
	case err != nil:
		return "rem " + cmdexe.Escape(err.Error())
	case call == "":
		call = cmdexe.Line(append([]string{c.shortName(path)}, c.Args[1:]...)...)
	}
	if c.Stdin != "" {
		call += " < " + c.Stdin
	}
	return strings.Join(append(steps, call), " && ")
}
