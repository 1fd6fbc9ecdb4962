package tree

import (
	"cmp"
	"slices"
	"strings"
)

// Arrange returns the result with inputs in the given order, both as keys and
// within keys such as "a,b". Artifacts sort inputs by name; people expect the
// order of their file.
func (r Result) Arrange(inputs []string) Result {
	position := make(map[string]int, len(inputs))
	for i, name := range inputs {
		position[name] = i
	}
	return r.arrange(position)
}

func (r Result) arrange(position map[string]int) Result {
	r.items = slices.Clone(r.items)
	for i := range r.items {
		r.items[i] = r.items[i].arrange(position)
	}
	if len(r.keys) == 0 {
		return r
	}
	type member struct {
		names []string
		value Result
	}
	byPosition := func(a, b string) int { return cmp.Compare(position[a], position[b]) }
	members := make([]member, len(r.keys))
	for i, key := range r.keys {
		members[i] = member{strings.Split(key, ","), r.items[i]}
		for _, name := range members[i].names {
			if _, isInput := position[name]; !isInput {
				return r
			}
		}
		slices.SortFunc(members[i].names, byPosition)
	}
	slices.SortFunc(members, func(a, b member) int {
		return cmp.Or(cmp.Compare(len(a.names), len(b.names)), slices.CompareFunc(a.names, b.names, byPosition))
	})
	arranged := Object()
	for _, m := range members {
		arranged.Set(strings.Join(m.names, ","), m.value)
	}
	return arranged
}
