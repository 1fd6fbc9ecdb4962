package engine

import (
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/engine/internal/cachekey"
	"github.com/tailwise-uq/tailwise/stages"
)

// movedPoints returns a warning for each stage that has run its program before, at
// points that depend on a setting to which a newer release gives another default.
func (c *cache) movedPoints() (map[*stages.Stage]string, error) {
	warnings := map[*stages.Stage]string{}
	for _, n := range appendReplicate(nil, c.order, 0) {
		if _, ranBefore := c.last[c.place(n)]; !ranBefore || !n.stage.RunsProgram() {
			continue
		}
		for _, up := range ancestors(n) {
			last, seen := c.last[c.place(up)]
			block := c.study.Shorthand(up.stage)
			if !seen || block == "" || block == c.study.Shorthand(n.stage) {
				continue
			}
			lines, err := c.store.Lines(last.Key)
			if err != nil {
				return nil, err
			}
			up.fillKey(c.study.Seed)
			for _, change := range cachekey.NewDefaults(cachekey.Text{Lines: lines}, up.text) {
				warnings[n.stage] = fmt.Sprintf("A newer release computes %s with %s = %s, which may move the points of %s and cost new runs. "+
					"To keep the stored runs, set %[2]s = %[5]s in %[6]s.", up.Address, change.Subject, change.After, n.Address, change.Before, block)
			}
		}
	}
	return warnings, nil
}

// ancestors returns every node that n needs, each once.
func ancestors(n *node) []*node {
	all := slices.Clone(n.upstream)
	for i := 0; i < len(all); i++ {
		for _, up := range all[i].upstream {
			if !slices.Contains(all, up) {
				all = append(all, up)
			}
		}
	}
	return all
}
