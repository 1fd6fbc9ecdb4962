package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/hclspec"
)

// root is the top of the checkout.
const root = "../.."

// A listing is a fenced block of a page; lead is the last line of text before it.
type listing struct{ page, lead, language, text string }

func readPage(t *testing.T, page string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(root, page))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func allPages(t *testing.T) []string {
	pages := []string{"README.md"}
	err := fs.WalkDir(os.DirFS(root), "docs", func(page string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(page, ".md") {
			pages = append(pages, page)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return pages
}

var fenced = regexp.MustCompile("(?m)^(.*)\n+ *```(\\w*)\n((?s:.*?))^ *```$")

func listings(t *testing.T, page string) (all []listing) {
	for _, m := range fenced.FindAllStringSubmatch(readPage(t, page), -1) {
		all = append(all, listing{page, m[1], m[2], m[3]})
	}
	return all
}

// A listing with inputs, a model and a stage is a whole study, and must validate
// beside the files that its page has the reader save.
func TestDocsStudiesAreValid(t *testing.T) {
	whole := 0
	for _, page := range allPages(t) {
		folder := t.TempDir()
		for _, l := range listings(t, page) {
			if name := savedAs.FindStringSubmatch(l.lead); name != nil {
				l.save(t, filepath.Join(folder, name[1]))
			}
			if l.language != "hcl" {
				continue
			}
			path := filepath.Join(folder, "listing.hcl")
			l.save(t, path)
			_, _, err := hclspec.FormatFile(path) // It checks only the syntax.
			if regexp.MustCompile(`(?ms)^input ".*^model ".*^(evaluate|extremum) "`).MatchString(l.text) {
				whole++
				_, err = hclspec.Load(path, hclspec.Options{})
			}
			if err != nil {
				t.Errorf("%s:\n%v", page, err)
			}
		}
	}
	if whole < 2 {
		t.Errorf("found %d whole studies; the tutorial and the language page have one each", whole)
	}
}

// savedAs finds the file's name in a line such as "Save this as `model.py`:".
var savedAs = regexp.MustCompile("as `([\\w.]+)`:$")

func (l listing) save(t *testing.T, path string) {
	if err := os.WriteFile(path, []byte(l.text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestDocsShowTheGoExample(t *testing.T) {
	shown := listings(t, "docs/reference/install.md")
	i := slices.IndexFunc(shown, func(l listing) bool { return l.language == "go" })
	source := strings.ReplaceAll(readPage(t, "pipelines/example_test.go"), "\n\t", "\n")
	if i < 0 || !strings.Contains(source, shown[i].text) {
		t.Error("docs/reference/install.md should show the body of pipelines/example_test.go")
	}
}

func TestDocsLinksResolve(t *testing.T) {
	link := regexp.MustCompile(`\]\(([^)#\s]*)(?:#([^)\s]+))?\)`)
	for _, page := range allPages(t) {
		for _, m := range link.FindAllStringSubmatch(prose(t, page), -1) {
			target := page
			if strings.Contains(m[1], "://") {
				continue
			} else if m[1] != "" {
				target = filepath.Join(filepath.Dir(page), m[1])
			}
			if _, err := os.Stat(filepath.Join(root, target)); err != nil {
				t.Errorf("%s links to %s, which is missing", page, target)
			} else if m[2] != "" && !slices.Contains(anchors(t, target), m[2]) {
				t.Errorf("%s links to #%s, which %s lacks", page, m[2], target)
			}
		}
	}
}

func prose(t *testing.T, page string) string { return fenced.ReplaceAllString(readPage(t, page), "$1") }

// anchors returns the names that GitHub gives to a page's headings.
func anchors(t *testing.T, page string) (names []string) {
	punctuation := regexp.MustCompile(`[^\pL\pN _-]`)
	for _, m := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(prose(t, page), -1) {
		names = append(names, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(m[1]), ""), " ", "-"))
	}
	return names
}

// Users search warnings.md for the words on their screen, so each quotation must be in the source.
func TestDocsQuoteRealWarnings(t *testing.T) {
	var source strings.Builder
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") || strings.HasSuffix(name, ".py") {
			source.WriteString(readPage(t, name))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	messages := strings.ReplaceAll(regexp.MustCompile("[\"`]\\s*\\+\\s*[\"`]").ReplaceAllString(source.String(), ""), "%%", "%")
	rows := regexp.MustCompile(`(?m)^\|.*`).FindAllString(readPage(t, "docs/reference/warnings.md"), -1)
	quoted := regexp.MustCompile(`"([^"]+)"`).FindAllStringSubmatch(regexp.MustCompile("`[^`]*`").ReplaceAllString(strings.Join(rows, "\n"), ""), -1)
	if len(quoted) == 0 {
		t.Fatal("the page quotes no message")
	}
	for _, m := range quoted {
		for words := range strings.SplitSeq(m[1], "…") {
			if !strings.Contains(messages, strings.TrimSpace(words)) {
				t.Errorf("no message says %q", m[1])
			}
		}
	}
}
