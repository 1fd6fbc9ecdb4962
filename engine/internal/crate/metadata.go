package crate

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	specification   = "https://w3id.org/ro/crate/1.1"
	processProfile  = "https://w3id.org/ro/wfrun/process/0.5"
	runProfile      = "https://w3id.org/ro/wfrun/workflow/0.5"
	workflowProfile = "https://w3id.org/workflowhub/workflow-ro-crate/1.0"
	homepage        = "https://github.com/tailwise-uq/tailwise"
)

// About is what a crate's metadata is made from.
type About struct {
	*Contents
	Study   string // its path in the crate
	Command string // repeats the run
	License string // a URL, an SPDX identifier, any other text, or "" for none
}

// An entity is a node of the flattened JSON-LD graph.
type entity map[string]any

type link struct {
	ID string `json:"@id"`
}

// describe gives the content of ro-crate-metadata.json.
func describe(a About, files []entry) entity {
	action, license := a.action(), a.license()
	var data []entity
	var parts, objects, results []link
	for _, f := range files {
		e := fileEntity(f)
		data, parts = append(data, e), append(parts, e.link())
		switch {
		case f.Path == a.Study:
			inputs, values, more := a.parameters()
			e["@type"] = []string{"File", "SoftwareSourceCode", "ComputationalWorkflow"}
			e["programmingLanguage"], e["input"] = link{"#tailwise"}, inputs
			action["instrument"] = e.link()
			objects, data = append(objects, values...), append(data, more...)
		case !strings.HasPrefix(f.Path, Folder) || strings.HasPrefix(f.Path, outsideFolder):
			objects = append(objects, e.link())
		case f.Path == contentsName || f.Path == GuideName:
			e["about"] = action.link()
		default:
			results = append(results, e.link())
		}
	}
	action["object"], action["result"] = objects, results
	root := entity{
		"@id": "./", "@type": "Dataset", "name": fmt.Sprintf("Run %d of %s", a.Run, path.Base(a.Study)),
		"description":   "A tailwise sensitivity study as it ran, with the files that it read, its model runs and its results.",
		"datePublished": stamp(a.End.Time), "license": license.link(), "hasPart": parts,
		"conformsTo": []link{{processProfile}, {runProfile}, {workflowProfile}},
		"mainEntity": action["instrument"], "mentions": action.link(),
	}
	return entity{
		"@context": []string{specification + "/context", "https://w3id.org/ro/terms/workflow-run/context"},
		"@graph": append([]entity{
			{"@id": metadataName, "@type": "CreativeWork", "about": root.link(), "conformsTo": []link{{specification}, {workflowProfile}}},
			root, action, license,
			profile(processProfile, "Process Run Crate"), profile(runProfile, "Workflow Run Crate"), profile(workflowProfile, "Workflow RO-Crate"),
			{"@id": "#tailwise", "@type": []string{"ComputerLanguage", "SoftwareApplication"}, "name": "tailwise", "url": homepage, "version": a.Start.Version},
			{"@id": "#user", "@type": "Person", "name": a.Start.User},
		}, data...),
	}
}

func (e entity) link() link { return link{fmt.Sprint(e["@id"])} }

func stamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }

func profile(id, name string) entity {
	return entity{"@id": id, "@type": "CreativeWork", "name": name, "version": path.Base(id)}
}

var mediaTypes = map[string]string{".csv": "text/csv", ".json": "application/json", ".md": "text/markdown", ".hcl": "text/plain"}

func fileEntity(f entry) entity {
	// A colon would read as a scheme, and an at sign as a keyword of JSON-LD.
	id := strings.NewReplacer(":", "%3A", "@", "%40").Replace((&url.URL{Path: f.Path}).EscapedPath())
	e := entity{"@id": id, "@type": "File", "name": path.Base(f.Path), "contentSize": strconv.FormatUint(f.Size, 10), "sha256": f.Hash}
	if e["encodingFormat"] = mediaTypes[path.Ext(f.Path)]; e["encodingFormat"] == "" {
		e["encodingFormat"] = "application/octet-stream"
	}
	return e
}

func (a About) action() entity {
	id := sha256.Sum256(fmt.Appendf(nil, "%d\n%s", a.Start.Time.UnixNano(), a.Start.Text))
	e := entity{
		"@id": fmt.Sprintf("#run-%x", id[:16]), "@type": "CreateAction", "name": fmt.Sprintf("Run %d", a.Run), "description": a.Command,
		"startTime": stamp(a.Start.Time), "endTime": stamp(a.End.Time), "agent": link{"#user"},
		"actionStatus": "http://schema.org/CompletedActionStatus",
	}
	if a.End.Outcome != "done" {
		e["actionStatus"], e["error"] = "http://schema.org/FailedActionStatus", "The run's outcome was: "+a.End.Outcome
	}
	return e
}

// parameters describes the seed, the replicates and each variable as a slot and its value.
func (a About) parameters() (slots, values []link, all []entity) {
	add := func(name, kind, text string) {
		slot := entity{"@id": "#parameter/" + url.PathEscape(name), "@type": "FormalParameter", "name": name, "additionalType": kind}
		value := entity{"@id": "#value/" + url.PathEscape(name), "@type": "PropertyValue", "name": name, "value": text, "exampleOfWork": slot.link()}
		slots, values, all = append(slots, slot.link()), append(values, value.link()), append(all, slot, value)
	}
	add("seed", "Integer", strconv.FormatInt(a.Start.Seed, 10))
	add("replicates", "Integer", strconv.Itoa(a.Start.Replicates))
	for _, name := range slices.Sorted(maps.Keys(a.Start.Variables)) {
		add("var."+name, "Text", a.Start.Variables[name])
	}
	return slots, values, all
}

// spdxLike matches the form of the usual SPDX identifiers, and not a word such as "proprietary".
var spdxLike = regexp.MustCompile(`^(MIT|ISC|Unlicense|(CC|CC0|BSD|Apache|[AL]?GPL|MPL|EPL|EUPL|ODbL)-[\w.-]*\d[\w.-]*)$`)

func (a About) license() entity {
	e := entity{"@id": "#license", "@type": "CreativeWork", "name": a.License, "description": "The terms that the exporter gave: " + a.License}
	switch address, err := url.Parse(a.License); {
	case a.License == "":
		e["name"], e["description"] = "No licence given", "The exporter granted no licence. Ask the owner before you reuse this work."
	case spdxLike.MatchString(a.License):
		e["@id"] = "https://spdx.org/licenses/" + a.License
	case err == nil && address.Scheme != "" && address.Host != "":
		e["@id"] = address.String()
	}
	return e
}
