package stage

import (
	"cmp"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
)

// A Grouping is the inputs' groups, in order of their first members. An input
// with no group stands for itself. It is empty where no input has a group.
type Grouping struct {
	Names   []string
	Members sensitivity.Groups
}

// Grouping returns the declared groups of inputs, which are sorted names.
func (c *Checker) Grouping(inputs []string) Grouping {
	declared := map[string]string{}
	for _, input := range c.Scope.Inputs {
		declared[input.Name] = input.Group
	}
	var g Grouping
	if !slices.ContainsFunc(inputs, func(name string) bool { return declared[name] != "" }) {
		return g
	}
	for j, input := range inputs {
		name := cmp.Or(declared[input], input)
		k := slices.Index(g.Names, name)
		if k < 0 {
			k, g.Names, g.Members = len(g.Names), append(g.Names, name), append(g.Members, nil)
		}
		g.Members[k] = append(g.Members[k], j)
	}
	for k, name := range g.Names {
		if len(g.Members[k]) > 1 && slices.Contains(inputs, name) && declared[name] == "" {
			c.Refuse("", "A group has an input's name", "The input %s has no group, so it stands for itself, but a group is called %[1]q too.\n"+
				"Rename the group, or put the input in it.", name)
		}
	}
	return g
}

// Joint returns the groups of two or more inputs.
func (g Grouping) Joint() (groups [][]int) {
	for _, group := range g.Members {
		if len(group) > 1 {
			groups = append(groups, group)
		}
	}
	return groups
}
