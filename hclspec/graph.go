package hclspec

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
)

// A node is something with a name, built on first use.
type node struct {
	name, address string
	at            hcl.Range
	// build returns false only after an error is reported, here or in a node
	// that this one needs. That is what keeps follow-on errors out.
	build func() (cty.Value, bool)

	started, finished, ok bool
	value                 cty.Value
}

// declare adds the node root.name. It returns nil for a duplicate.
func (l *loader) declare(root, name string, at hcl.Range, build func() (cty.Value, bool)) *node {
	n := &node{name: name, address: root + "." + name, at: at, build: build}
	if first, ok := l.nodes[n.address]; ok {
		l.duplicate(at, n.address, first.at)
		return nil
	}
	l.nodes[n.address] = n
	l.declared[root] = append(l.declared[root], n)
	return n
}

func (l *loader) duplicate(at hcl.Range, what string, first hcl.Range) {
	l.errorf(at, "Duplicate name", "%s is already declared on line %d. Rename or remove one of the two.", what, first.Start.Line)
}

func (l *loader) declareBroken(root, name string) {
	if l.nodes[root+"."+name] == nil {
		l.declare(root, name, hcl.Range{}, func() (cty.Value, bool) { return cty.NilVal, false })
	}
}

func namesOf(nodes []*node) []string {
	names := make([]string, len(nodes))
	for i, n := range nodes {
		names[i] = n.name
	}
	return names
}

// resolve builds a node once. The reference to it is at from.
func (l *loader) resolve(n *node, from hcl.Range) bool {
	switch {
	case n.finished:
		return n.ok
	case n.started:
		l.reportCycle(n, from)
		return false
	}
	key := l.key
	n.started, l.key, l.building = true, "", append(l.building, n)
	n.value, n.ok = n.build()
	n.finished, l.key, l.building = true, key, l.building[:len(l.building)-1]
	return n.ok
}

func (l *loader) resolveAll(nodes []*node) bool {
	ok := true
	for _, n := range nodes {
		ok = l.resolve(n, n.at) && ok
	}
	return ok
}

func (l *loader) reportCycle(n *node, from hcl.Range) {
	const longest = 30
	cycle := l.building[slices.Index(l.building, n):]
	var path []string
	for _, step := range cycle[:min(len(cycle), longest)] {
		path = append(path, step.address)
	}
	if len(cycle) > longest {
		path = append(path, "...")
	}
	l.errorf(from, "Cycle", "%s depends on itself: %s -> %[1]s.\nRemove one of these references.", n.address, strings.Join(path, " -> "))
}
