package indices

import (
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
