//go:build integration

package main

import (
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// TestIntegrationTutorial follows the tutorial in an empty folder.
func TestIntegrationTutorial(t *testing.T) {
	d := perform(t, listings(t, "docs/tutorial/README.md"))
	d.want(d.sh("git ls-files; ls"), "cooling.lock", "cooling.html")
}

// TestIntegrationReadme runs what follows the README's installation.
func TestIntegrationReadme(t *testing.T) {
	var steps []listing
	for _, l := range listings(t, "README.md") {
		if l.language != "sh" || strings.HasPrefix(l.text, "tailwise ") {
			steps = append(steps, l)
		}
	}
	d := perform(t, steps)
	d.want(d.sh("ls"), "bracket.hcl", "bracket.html")
}

// TestIntegrationHowTo follows each how-to page in an empty folder.
func TestIntegrationHowTo(t *testing.T) {
	pages := slices.DeleteFunc(allPages(t), func(page string) bool { return path.Dir(page) != "docs/how-to" })
	if len(pages) == 0 {
		t.Fatal("docs/how-to has no pages")
	}
	for _, page := range pages {
		t.Run(path.Base(page), func(t *testing.T) {
			t.Parallel()
			steps := listings(t, page)
			if !slices.ContainsFunc(steps, func(l listing) bool { return l.language == "text" }) {
				t.Fatal("the page shows no output to check")
			}
			perform(t, steps)
		})
	}
}

// perform saves the listings that are files, runs those in sh, and looks for the
// lines of those in text in what the last commands wrote.
func perform(t *testing.T, steps []listing) desk {
	// Debian's Python has the packages that make installs; another on the PATH may not.
	bin := t.TempDir()
	if err := os.Symlink("/usr/bin/python3", filepath.Join(bin, "python3")); err != nil {
		t.Fatal(err)
	}
	d, output := newDesk(t, "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH")), ""
	for _, step := range steps {
		switch name := savedAs.FindStringSubmatch(step.lead); {
		case name != nil:
			step.save(t, filepath.Join(d.dir, name[1]))
		case step.language == "sh":
			output = d.sh(step.text)
		case step.language == "text":
			for line := range strings.Lines(step.text) {
				if line != "...\n" && !strings.Contains(wording(output), wording(line)) {
					t.Errorf("%s shows %q, but the commands wrote:\n%s", step.page, line, output)
				}
			}
		}
	}
	return d
}

// figures are what may differ between machines: numbers, and the bars drawn from them.
var figures = regexp.MustCompile(`-?\d[\d.,]*(e[-+]\d+)?|[█▏▎▍▌▋▊▉]`)

func wording(text string) string {
	return strings.Join(strings.Fields(figures.ReplaceAllString(text, "")), " ")
}
