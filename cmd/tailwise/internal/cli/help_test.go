package cli

import (
	"io"
	"os"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/spf13/cobra"
)

func help(t *testing.T, command string) string {
	t.Helper()
	var out strings.Builder
	if code := Main([]string{command, "--help"}, &out, io.Discard); code != exitDone {
		t.Fatalf("%s --help gave exit code %d", command, code)
	}
	return out.String()
}

func visibleCommands() (visible []*cobra.Command) {
	for _, cmd := range (&app{}).rootCommand().Commands() {
		if !cmd.Hidden {
			visible = append(visible, cmd)
		}
	}
	return visible
}

var flagName = regexp.MustCompile(`\s(--[a-z][a-z-]*)`)

func TestEveryCommandHasGroupAndExamples(t *testing.T) {
	for _, cmd := range visibleCommands() {
		text := help(t, cmd.Name())
		if cmd.GroupID == "" {
			t.Errorf("%s is in no group of the help", cmd.Name())
		}
		if !strings.Contains(text, "Examples:\n") || !strings.Contains(cmd.Example, "tailwise "+cmd.Name()) {
			t.Errorf("%s has no example", cmd.Name())
		}
		for _, call := range regexp.MustCompile(`tailwise `+cmd.Name()+`[^|>&\n]*`).FindAllString(cmd.Example, -1) {
			for _, flag := range flagName.FindAllStringSubmatch(call, -1) {
				if cmd.Flags().Lookup(flag[1][2:]) == nil {
					t.Errorf("the example %q has an unknown flag", call)
				}
			}
		}
		for line := range strings.SplitSeq(text, "\n") {
			if utf8.RuneCountInString(line) > 80 {
				t.Errorf("the help of %s has a line of over 80 columns: %s", cmd.Name(), line)
			}
		}
	}
}

// The page's first table has a row for each command, which names all its flags.
func TestDocsListEveryCommandAndFlag(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/reference/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, cmd := range visibleCommands() {
		row := regexp.MustCompile("(?m)^\\| \\[`" + cmd.Name() + "`\\].*").FindString(string(page))
		if row == "" {
			t.Errorf("docs/reference/commands.md has no row for %s", cmd.Name())
		}
		row = strings.Replace(row, "study flags", "`--var` `--seed` `--replicates` `--store`", 1)
		for _, flag := range regexp.MustCompile(`(?m)^ +(?:-\w, )?(--[a-z-]+)`).FindAllStringSubmatch(cmd.LocalFlags().FlagUsages(), -1) {
			if !strings.Contains(row, "`"+flag[1]+"`") {
				t.Errorf("the row of %s in docs/reference/commands.md lacks %s", cmd.Name(), flag[1])
			}
		}
	}
}
