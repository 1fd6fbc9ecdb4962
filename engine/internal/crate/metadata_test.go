package crate

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"testing"
	"time"
)

// A graph is a crate's metadata, by @id.
type graph map[string]map[string]any

// values gives a property's texts, or the ids that it refers to.
func values(property any) (all []string) {
	switch p := property.(type) {
	case string:
		return []string{p}
	case map[string]any:
		return values(p["@id"])
	case []any:
		for _, item := range p {
			all = append(all, values(item)...)
		}
	}
	return all
}

func readGraph(t *testing.T, files map[string]string) graph {
	var document struct {
		Context []string         `json:"@context"`
		Graph   []map[string]any `json:"@graph"`
	}
	must(t, json.Unmarshal([]byte(files["ro-crate-metadata.json"]), &document))
	if document.Context[0] != "https://w3id.org/ro/crate/1.1/context" {
		t.Errorf("the context is %v", document.Context)
	}
	g := graph{}
	for _, e := range document.Graph {
		id := values(e)[0]
		if g[id] != nil || e["@type"] == nil {
			t.Errorf("%s is repeated or has no type", id)
		}
		g[id] = e
	}
	return g
}

// TestProfiles goes through the MUSTs of RO-Crate 1.1, Workflow RO-Crate 1.0,
// Process Run Crate 0.5 and Workflow Run Crate 0.5.
func TestProfiles(t *testing.T) {
	files := unzip(t, example(t, ""))
	g := readGraph(t, files)
	has := func(id, property string, want ...string) []string {
		t.Helper()
		got := values(g[id][property])
		if len(got) == 0 || got[0] == "" || slices.ContainsFunc(want, func(w string) bool { return !slices.Contains(got, w) }) {
			t.Fatalf("%s of %s is %q, want %q", property, id, got, want)
		}
		return got
	}

	// RO-Crate: the descriptor, the root and the data entities.
	has("ro-crate-metadata.json", "@type", "CreativeWork")
	has("ro-crate-metadata.json", "about", "./")
	has("ro-crate-metadata.json", "conformsTo", "https://w3id.org/ro/crate/1.1")
	has("./", "@type", "Dataset")
	has("./", "name")
	has("./", "description")
	has(has("./", "license")[0], "name")
	_, err := time.Parse(time.RFC3339, has("./", "datePublished")[0])
	must(t, err)
	for id, e := range g {
		if !slices.Contains(values(e["@type"]), "File") {
			continue
		}
		has("./", "hasPart", id)
		address, err := url.Parse(id)
		must(t, err)
		has(id, "sha256", fmt.Sprintf("%x", sha256.Sum256([]byte(files[address.Path]))))
	}

	// Workflow RO-Crate, and RO-Crate on workflows.
	workflow := has("./", "mainEntity")[0]
	has(workflow, "@type", "File", "SoftwareSourceCode", "ComputationalWorkflow")
	has(workflow, "name")
	for _, property := range []string{"name", "url", "version"} {
		has(has(workflow, "programmingLanguage")[0], property)
	}

	// The two run profiles.
	for _, profile := range has("./", "conformsTo", "https://w3id.org/ro/wfrun/process/0.5", "https://w3id.org/ro/wfrun/workflow/0.5") {
		has(profile, "@type", "CreativeWork")
	}
	action := has("./", "mentions")[0]
	has(action, "@type", "CreateAction")
	has(action, "instrument", workflow)
	has(action, "result", "tailwise-run/results.csv")
	for _, slot := range has(workflow, "input") {
		has(slot, "@type", "FormalParameter")
		has(slot, "additionalType")
	}
	for _, object := range has(action, "object") {
		if slices.Contains(has(object, "@type"), "PropertyValue") {
			has(workflow, "input", has(object, "exampleOfWork")...)
		} else if g[object]["exampleOfWork"] != nil {
			t.Errorf("%s fills no slot, but names one", object)
		}
	}
}

func TestGraphIsFlatAndClosed(t *testing.T) {
	g := readGraph(t, unzip(t, example(t, "")))
	for id, e := range g {
		for property, value := range e {
			items, isList := value.([]any)
			if !isList {
				items = []any{value}
			}
			for _, item := range items {
				if ref, ok := item.(map[string]any); ok && (len(ref) != 1 || g[values(ref)[0]] == nil && ref["@id"] != specification) {
					t.Errorf("%s of %s is %v", property, id, ref)
				}
			}
		}
	}
}

func TestLicenceIsOnlyWhatWasGiven(t *testing.T) {
	for given, want := range map[string][2]string{
		"":                          {"#license", "No licence given"},
		"proprietary":               {"#license", "proprietary"},
		"CC-BY-4.0":                 {"https://spdx.org/licenses/CC-BY-4.0", "CC-BY-4.0"},
		"https://example.org/terms": {"https://example.org/terms", "https://example.org/terms"},
	} {
		g := readGraph(t, unzip(t, example(t, given)))
		if id := values(g["./"]["license"])[0]; id != want[0] || g[id]["name"] != want[1] {
			t.Errorf("%q gives %v", given, g[id])
		}
	}
}
