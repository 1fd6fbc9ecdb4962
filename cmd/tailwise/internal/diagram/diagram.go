// Package diagram writes a study's graph as Mermaid or DOT. Nodes get made-up
// names, so a user's text stands only inside labels.
package diagram

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

// A Node is a stage, with the state of its least cached replicate.
type Node struct {
	Address  string        `json:"address"`
	Status   engine.Status `json:"status"`
	Reason   string        `json:"reason"`
	Upstream []string      `json:"upstream"`
}

// statuses are in order of urgency.
var (
	statuses = []engine.Status{engine.Cached, engine.Waiting, engine.Stale}
	fills    = map[engine.Status]string{engine.Cached: "#d9f0d3", engine.Waiting: "#eeeeee", engine.Stale: "#fdd9a8"}
)

// Nodes returns the stages in study order.
func Nodes(study *hclspec.Study, forecast *engine.Forecast) []Node {
	worst := map[string]engine.Outcome{}
	for _, o := range forecast.Stages {
		if slices.Index(statuses, o.Status) > slices.Index(statuses, worst[o.Address].Status) {
			worst[o.Address] = o
		}
	}
	nodes := []Node{}
	for _, stage := range study.Stages {
		o := worst[stage.Address()]
		n := Node{o.Address, o.Status, o.Reason, []string{}}
		for _, up := range stage.Upstream() {
			n.Upstream = append(n.Upstream, up.Address())
		}
		nodes = append(nodes, n)
	}
	return nodes
}

func (n Node) state() string {
	if n.Status == engine.Stale {
		return "stale: " + n.Reason
	}
	return string(n.Status)
}

// Mermaid returns a flowchart.
func Mermaid(nodes []Node) string {
	var text strings.Builder
	text.WriteString("flowchart TD\n")
	for i, n := range nodes {
		fmt.Fprintf(&text, "  n%d[\"%s<br>%s\"]:::%s\n", i, escapeMermaid(n.Address), escapeMermaid(n.state()), n.Status)
	}
	writeEdges(&text, nodes, "-->")
	for _, status := range statuses {
		fmt.Fprintf(&text, "  classDef %s fill:%s,color:#000\n", status, fills[status])
	}
	return text.String()
}

// DOT returns a graph for Graphviz.
func DOT(nodes []Node) string {
	var text strings.Builder
	text.WriteString("digraph study {\n  node [shape=box, style=\"rounded,filled\", fontname=\"Helvetica\"]\n")
	for i, n := range nodes {
		fmt.Fprintf(&text, "  n%d [label=\"%s\\n%s\", fillcolor=%q]\n", i, escapeDOT(n.Address), escapeDOT(n.state()), fills[n.Status])
	}
	writeEdges(&text, nodes, "->")
	return text.String() + "}\n"
}

func writeEdges(text *strings.Builder, nodes []Node, arrow string) {
	index := map[string]int{}
	for i, n := range nodes {
		index[n.Address] = i
		for _, up := range n.Upstream {
			fmt.Fprintf(text, "  n%d %s n%d\n", index[up], arrow, i)
		}
	}
}

func printable(r rune) rune {
	if unicode.IsGraphic(r) {
		return r
	}
	return unicode.ReplacementChar
}

// escapeMermaid writes all punctuation that could be markup as entity codes.
func escapeMermaid(text string) string {
	var safe strings.Builder
	for _, r := range strings.Map(printable, text) {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" .,-", r) {
			safe.WriteRune(r)
		} else {
			fmt.Fprintf(&safe, "#%d;", r)
		}
	}
	return safe.String()
}

// Graphviz reads entities in plain labels too.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

func escapeDOT(text string) string { return dotEscapes.Replace(strings.Map(printable, text)) }
