package engine

import "github.com/tailwise-uq/tailwise/store"

// firstReason is the reason of a stage that has never had an artifact: it is new,
// unless the study's last run tried for one.
func (c *cache) firstReason(n *node) string {
	if c.attempted == nil {
		c.attempted = map[store.Place]Status{}
		records, _ := c.store.LastStages(c.name) // A reason is not worth failing for.
		for _, r := range records {
			c.attempted[store.Place{Study: c.name, Address: r.Address, Replicate: r.Replicate}] = Status(r.Status)
		}
	}
	switch c.attempted[c.place(n)] {
	case Failed:
		return "failed last time"
	case Skipped:
		return "not finished last time"
	default:
		return "new"
	}
}
