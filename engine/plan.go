package engine

import (
	"context"
	"slices"
	"time"

	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A Forecast is what a run would do.
type Forecast struct {
	Stages []Outcome // by replicate, then in study order
	// ModelRuns is the most that the stale and waiting stages can cost, apart from
	// Uncounted. Failed counts the recorded failures that would not be run again.
	ModelRuns stages.ModelRuns
	// Exact is set if the point of every run is known, so that ModelRuns is no mere bound.
	Exact bool
	// Uncounted holds the addresses of those whose cost depends on values not yet computed.
	Uncounted []string
	// Time is how long the new runs of programs should take, Jobs at a time,
	// apart from Untimed: those of programs that have no good run to go by.
	Time          time.Duration
	Jobs, Untimed int
	// Stranded holds the paid runs that the study no longer uses, if it would pay for new ones.
	Stranded []Stranding
}

// MarshalJSON gives the output of `tailwise plan --json`.
func (f *Forecast) MarshalJSON() ([]byte, error) {
	return outcome.Marshal(struct {
		Format    int              `json:"format"`
		ModelRuns stages.ModelRuns `json:"model_runs"`
		Exact     bool             `json:"exact"`
		Uncounted []string         `json:"uncounted,omitempty"`
		Seconds   float64          `json:"expected_seconds,omitempty"`
		Untimed   int              `json:"untimed,omitempty"`
		Stranded  []Stranding      `json:"stranded,omitempty"`
		Stages    []Outcome        `json:"stages"`
	}{outcome.JSONFormat, f.ModelRuns, f.Exact, f.Uncounted, f.Time.Seconds(), f.Untimed, f.Stranded, f.Stages})
}

// Plan says what Run would compute and why, and writes nothing. It knows keys as
// far as upstream artifacts are cached. Beyond that, a stage is Stale if it is
// new or its own settings changed, and otherwise Waiting.
func Plan(ctx context.Context, study *hclspec.Study, st *store.Store, opts Options) (*Forecast, error) {
	c, err := newCache(study, st, opts.Targets)
	if err != nil {
		return nil, err
	}
	c.openPrograms(opts)
	defer c.programs.Close()
	nodes := c.nodes()
	if err := c.plan(ctx, nodes); err != nil {
		return nil, err
	}
	forecast := &Forecast{Exact: true, Jobs: opts.jobs()}
	p := newPreview(c)
	if err := p.addCosts(ctx, nodes, forecast); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(nodes, func(n *node) bool { return n.stage.RunsProgram() && n.ModelRuns.New > 0 }) {
		if forecast.Stranded, err = p.strandings(ctx, nodes); err != nil {
			return nil, err
		}
	}
	if err := c.warnOfPrograms(nodes); err != nil {
		return nil, err
	}
	moved, err := c.movedPoints()
	if err != nil {
		return nil, err
	}
	for _, n := range nodes {
		if warning := moved[n.stage]; warning != "" && n.Status != Cached {
			n.Warnings = append(n.Warnings, warning)
		}
	}
	forecast.Stages = outcomes(nodes)
	return forecast, nil
}

// planWhole returns every node of a study, with the status that it has in a plan.
func planWhole(ctx context.Context, study *hclspec.Study, st *store.Store) (*cache, []*node, error) {
	c, err := newCache(study, st, nil)
	if err != nil {
		return nil, nil, err
	}
	nodes := c.nodes()
	return c, nodes, c.plan(ctx, nodes)
}

// plan gives each node the status that it has in a plan.
func (c *cache) plan(ctx context.Context, nodes []*node) error {
	stale := map[string]*node{} // by key
	for _, n := range nodes {
		if err := ctx.Err(); err != nil {
			return err
		}
		n.fillKey(c.study.Seed)
		if first := stale[n.Key]; first != nil {
			n.Status, n.Reason = Cached, sameKeyReason(first, n)
			continue
		}
		if err := c.planOne(n); err != nil {
			return err
		}
		if n.Status == Stale && n.Key != "" {
			stale[n.Key] = n
		}
	}
	return nil
}

func (c *cache) planOne(n *node) error {
	if n.Key != "" {
		if hit, err := c.lookup(n); hit || err != nil {
			n.Status = Cached
			return err
		}
	}
	sure, err := c.explain(n)
	if n.Status = Stale; !sure {
		n.Status, n.Reason = Waiting, "if "+n.missingUpstream().Address+" changes"
	}
	return err
}
