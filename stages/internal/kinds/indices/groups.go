package indices

import (
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

func groupLines(g stage.Grouping, inputs []string) (lines []stage.KeyLine) {
	for k, group := range g.Members {
		for _, j := range group {
			lines = append(lines, stage.KeyLine{Label: "group." + inputs[j], Value: strconv.Quote(g.Names[k])})
		}
	}
	return lines
}

// ignoreGroups warns of declared groups, for a method that has no indices of them.
func (x *indices) ignoreGroups(c *stage.Checker) {
	inputs := stage.ShapeOf(x.From).Inputs
	if slices.ContainsFunc(c.Scope.Inputs, func(in stage.Input) bool { return in.Group != "" && slices.Contains(inputs, in.Name) }) {
		c.Ignore(`method = %q ignores the inputs' group, and gives a result for each input alone. For indices of groups, use method = "sobol".`, x.Method)
	}
}

// writeGroups adds "groups" to r, if there are any: first and total, times factor.
func (l writer) writeGroups(r *tree.Result, g stage.Grouping, first, total []float64, factor float64) {
	if g.Names == nil {
		return
	}
	firsts, totals, groups := tree.Object(), tree.Object(), tree.Object()
	for k, name := range g.Names {
		firsts.Set(name, l.value(factor*first[k]))
		totals.Set(name, l.value(factor*total[k]))
	}
	groups.Set("first", firsts)
	groups.Set("total", totals)
	r.Set("groups", groups)
}

// writeGroupSums is writeGroups for shares that list every set.
func (l writer) writeGroupSums(r *tree.Result, g stage.Grouping, shares sensitivity.Shares) {
	if g.Names != nil {
		first, total := g.Members.Sum(shares)
		l.writeGroups(r, g, first, total, 1)
	}
}
