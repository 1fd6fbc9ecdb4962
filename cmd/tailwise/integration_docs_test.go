//go:build integration

package main

import (
	"path/filepath"
	"regexp"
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
	d.want(d.sh("ls"), "flow.hcl", "flow.html")
}

// perform saves the listings that are files, runs those in sh, and looks for the
// lines of those in text in what the last commands wrote.
func perform(t *testing.T, steps []listing) desk {
	d, output := newDesk(t), ""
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
