package engine

import (
	"context"
	"errors"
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
		Stages    []Outcome        `json:"stages"`
	}{outcome.JSONFormat, f.ModelRuns, f.Exact, f.Uncounted, f.Time.Seconds(), f.Untimed, f.Stages})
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
	if err := c.addCosts(ctx, nodes, forecast); err != nil {
		return nil, err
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

// addCosts adds to a forecast the model runs of the nodes that are not cached.
func (c *cache) addCosts(ctx context.Context, nodes []*node, f *Forecast) error {
	var work, longest time.Duration
	var known map[*node]*stages.Artifact // of one replicate at a time
	for i, n := range nodes {
		if i%len(c.order) == 0 {
			known = map[*node]*stages.Artifact{}
		}
		if n.Status == Cached {
			continue
		}
		estimate, err := c.estimate(ctx, n, known)
		if err != nil {
			return err
		}
		if estimate.Uncounted && !slices.Contains(f.Uncounted, n.Address) {
			f.Uncounted = append(f.Uncounted, n.Address)
		}
		if n.Status == Waiting && estimate.Exact && estimate.Runs.New > 0 {
			n.Status, n.Reason = Stale, n.missingUpstream().Address+" changed"
		}
		n.ModelRuns = estimate.Runs
		addRuns(&f.ModelRuns, estimate.Runs)
		f.Exact = f.Exact && !estimate.Uncounted && (estimate.Exact || estimate.Runs.New == 0)
		if estimate.Runs.New == 0 || !n.stage.RunsProgram() {
			continue
		}
		if estimate.Each == 0 {
			f.Untimed += estimate.Runs.New
		}
		work, longest = work+estimate.Each*time.Duration(estimate.Runs.New), max(longest, estimate.Each)
	}
	f.Time = max(work/time.Duration(f.Jobs), longest)
	return nil
}

func (c *cache) estimate(ctx context.Context, n *node, known map[*node]*stages.Artifact) (stages.Estimate, error) {
	env := stages.Env{Programs: c.programs}
	if n.stage.RunsProgram() {
		var err error
		if env.Upstream, err = c.previewUpstream(ctx, n, known); err != nil {
			return stages.Estimate{}, err
		}
	}
	return n.stage.Estimate(ctx, env)
}

// previewUpstream returns the artifacts that n reads, or nil if one of them is
// neither stored nor cheap to compute. It writes nothing.
func (c *cache) previewUpstream(ctx context.Context, n *node, known map[*node]*stages.Artifact) (map[*stages.Stage]*stages.Artifact, error) {
	upstream := map[*stages.Stage]*stages.Artifact{}
	for _, up := range n.upstream {
		artifact, tried := known[up]
		if !tried {
			var err error
			if artifact, err = c.preview(ctx, up, known); err != nil {
				return nil, err
			}
			known[up] = artifact
		}
		if artifact == nil {
			return nil, nil
		}
		upstream[up.stage] = artifact
	}
	return upstream, nil
}

func (c *cache) preview(ctx context.Context, n *node, known map[*node]*stages.Artifact) (*stages.Artifact, error) {
	if n.Artifact != "" {
		artifact, err := outcome.Load(c.store, n.Artifact)
		if _, damaged := errors.AsType[*store.DamageError](err); !damaged {
			return artifact, err
		}
	}
	if !n.stage.Cheap() {
		return nil, nil
	}
	upstream, err := c.previewUpstream(ctx, n, known)
	if upstream == nil {
		return nil, err
	}
	// A stage that fails leaves the points unknown; the run will say why.
	artifact, _, _ := n.stage.Run(ctx, stages.Env{Seed: c.study.Seed, Replicate: n.Replicate, Upstream: upstream})
	return artifact, ctx.Err()
}
