package engine

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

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
