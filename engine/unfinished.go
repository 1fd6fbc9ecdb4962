package engine

import "slices"

// firstTime is the reason of a stage that has never had an artifact.
const firstTime = "new"

// recallAttempts rewords the reason of each stage that has never had an artifact
// although an earlier run tried for one.
func (c *cache) recallAttempts(nodes []*node) {
	if !slices.ContainsFunc(nodes, func(n *node) bool { return n.Reason == firstTime }) {
		return
	}
	type place struct {
		address   string
		replicate int
	}
	reasons := map[place]string{}
	runs, _ := c.store.Runs() // A reason is not worth failing for.
	for _, run := range runs {
		if run.Start.Study != c.name {
			continue
		}
		for _, r := range run.Stages() {
			switch at := (place{r.Address, r.Replicate}); {
			case r.Status == string(Failed):
				reasons[at] = "failed last time"
			case r.Status == string(Skipped):
				reasons[at] = "not finished last time"
			default:
				delete(reasons, at)
			}
		}
	}
	for _, n := range nodes {
		if reason, tried := reasons[place{n.Address, n.Replicate}]; tried && n.Reason == firstTime {
			n.Reason = reason
		}
	}
}
