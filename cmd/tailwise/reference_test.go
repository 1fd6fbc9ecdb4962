package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
)

// probes hold an unknown attribute or block wherever a block that is no stage can
// have one. The loader answers with those that it knows.
var probes = map[string][]string{
	"study":       {"study { zzzzzzzz = 1 }"},
	"variable":    {`variable "a" { zzzzzzzz = 1 }`},
	"locals":      nil,
	"input":       {`input "a" { zzzzzzzz = 1 }`},
	"correlation": {"correlation { zzzzzzzz = 1 }"},
	"constraint":  {"constraint { zzzzzzzz = 1 }"},
	"executor":    {`executor "slurm" { zzzzzzzz = 1 }`},
	"model": {
		"model \"a\" {\n zzzzzzzz {}\n output \"y\" { zzzzzzzz = 1 }\n}",
		"model \"a\" {\n command = [\"a\"]\n zzzzzzzz = 1\n output \"y\" { zzzzzzzz = 1 }\n}",
	},
}

// blockTypes reads the types that are no stage from the loader's table, which is not exported.
func blockTypes(t *testing.T) []string {
	sources, _ := filepath.Glob(root + "/hclspec/*.go")
	var types []string
	for _, source := range sources {
		text := readPage(t, "hclspec/"+filepath.Base(source))
		for _, m := range regexp.MustCompile(`\{"(\w+)", "\w*", \(\*loader\)\.declare`).FindAllStringSubmatch(text, -1) {
			types = append(types, m[1])
		}
	}
	if len(types) != len(probes) {
		t.Fatalf("the loader has the blocks %v; probes should have the same", types)
	}
	return slices.Concat(types, stages.Kinds(), stages.Shorthands())
}

func attributes(t *testing.T, block string) []string {
	names := stages.Attributes(block)
	for _, probe := range probes[block] {
		_, err := hclspec.Parse("probe.hcl", []byte(probe), hclspec.Options{})
		lists := regexp.MustCompile(`Choose\s+from:([^.]+)`).FindAllStringSubmatch(fmt.Sprint(err), -1)
		if len(lists) != strings.Count(probe, "zzzzzzzz") {
			t.Fatalf("no list of names for %s in: %v", block, err)
		}
		for _, list := range lists {
			names = append(names, strings.Fields(strings.ReplaceAll(list[1], ",", ""))...)
		}
	}
	return names
}

// section returns the text under an anchor, with its subsections, or else the page.
func section(t *testing.T, page, anchor string) string {
	text := prose(t, page)
	i := slices.Index(anchors(t, page), anchor)
	if i < 0 {
		return text
	}
	headings := regexp.MustCompile(`(?m)^#+ `).FindAllStringIndex(text, -1)
	for _, next := range headings[i+1:] {
		if next[1]-next[0] <= headings[i][1]-headings[i][0] {
			return text[headings[i][0]:next[0]]
		}
	}
	return text[headings[i][0]:]
}

// Each block has a row in the index, and what the row links to names all its attributes.
func TestDocsListEveryBlockAndAttribute(t *testing.T) {
	index := section(t, "docs/reference/language.md", "blocks")
	for _, block := range blockTypes(t) {
		row := regexp.MustCompile("(?m)^\\| \\[`" + block + "`\\].*").FindString(index)
		if row == "" {
			t.Errorf("the index in docs/reference/language.md lacks %s", block)
			continue
		}
		var reference string
		for _, link := range regexp.MustCompile(`\]\(([\w./-]+)#?([^)]*)\)`).FindAllStringSubmatch(row, -1) {
			reference += section(t, "docs/reference/"+link[1], link[2])
		}
		for _, name := range attributes(t, block) {
			if !regexp.MustCompile("`" + name + "[` ]").MatchString(reference) {
				t.Errorf("the reference of %s lacks `%s`", block, name)
			}
		}
	}
}
