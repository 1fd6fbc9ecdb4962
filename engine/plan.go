package engine

import (
	"context"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A Forecast is what a run would do.
type Forecast struct {
	Stages []Outcome // by replicate, then in study order
	// ModelRuns is the most that the stale and waiting stages can cost, apart from Uncounted.
	ModelRuns stages.ModelRuns
	// Uncounted holds the addresses of those whose cost depends on values not yet computed.
	Uncounted []string
}

// MarshalJSON gives the output of `tailwise plan --json`.
func (f *Forecast) MarshalJSON() ([]byte, error) {
	return marshal(struct {
		Format    int              `json:"format"`
		ModelRuns stages.ModelRuns `json:"model_runs"`
		Uncounted []string         `json:"uncounted,omitempty"`
		Stages    []Outcome        `json:"stages"`
	}{jsonFormat, f.ModelRuns, f.Uncounted, f.Stages})
}

// Plan says what Run would compute and why, and writes nothing. It knows keys as
// far as upstream artifacts are cached. Beyond that, a stage is Stale if it is
// new or its own settings changed, and otherwise Waiting.
func Plan(ctx context.Context, study *hclspec.Study, st *store.Store, opts Options) (*Forecast, error) {
	c, err := newCache(study, st, opts.Targets)
	if err != nil {
		return nil, err
	}
	nodes := c.nodes()
	if err := c.foresee(ctx, nodes); err != nil {
		return nil, err
	}
	forecast := &Forecast{}
	listed := map[*stages.Stage]bool{}
	for _, n := range nodes {
		if n.Status == Cached {
			continue
		}
		if runs, known := n.stage.Cost(); known {
			n.ModelRuns.New = runs
			forecast.ModelRuns.New += runs
		} else if !listed[n.stage] {
			listed[n.stage] = true
			forecast.Uncounted = append(forecast.Uncounted, n.Address)
		}
	}
	forecast.Stages = outcomes(nodes)
	return forecast, nil
}

// foresee gives each node the status that it has in a plan.
func (c *cache) foresee(ctx context.Context, nodes []*node) error {
	stale := map[string]*node{} // by key
	for _, n := range nodes {
		if err := ctx.Err(); err != nil {
			return err
		}
		n.fillKey(c.study.Seed)
		if first := stale[n.Key]; first != nil {
			n.Status, n.Reason = Cached, sameAs(first, n)
			continue
		}
		if err := c.foreseeOne(n); err != nil {
			return err
		}
		if n.Status == Stale && n.Key != "" {
			stale[n.Key] = n
		}
	}
	return nil
}

func (c *cache) foreseeOne(n *node) error {
	if n.Key != "" {
		if hit, err := c.lookup(n); hit || err != nil {
			n.Status = Cached
			return err
		}
	}
	sure, err := c.explain(n)
	if n.Status = Stale; !sure {
		n.Status, n.Reason = Waiting, "if "+n.lacking().Address+" changes"
	}
	return err
}
