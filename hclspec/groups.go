package hclspec

import (
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// group returns an input's group, or "" if it has none or a wrong one.
func (l *loader) group(b *hclsyntax.Block) string {
	name := l.text(b, "group")
	if name != "" && (len(name) > maxNameBytes || !hclsyntax.ValidIdentifier(name)) {
		l.errorf(rangeOf(b, "group"), "Invalid group",
			"%q cannot be a group's name. Start with a letter, go on with letters, digits or underscores, and use at most %d bytes.", abridge(name), maxNameBytes)
		return ""
	}
	return name
}

// checkGroups refuses a group with the name of an input outside it, since results
// list an input of no group under its own name.
func (l *loader) checkGroups() {
	reported := map[string]bool{}
	for _, input := range l.study.Inputs {
		if namesake, ok := l.inputs[input.Group]; ok && namesake.Group != input.Group && !reported[input.Group] {
			reported[input.Group] = true
			l.errorf(rangeOf(l.inputs[input.Name].block, "group"), "Group has an input's name",
				"%s is an input outside this group, so results could not tell the two apart. Rename the group, or put %[1]s in it.", input.Group)
		}
	}
}
