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

// A preview computes in memory what it takes to know a program's points. It writes nothing.
type preview struct {
	*cache
	// known has the artifacts of one replicate at a time, and nil for those that cannot be had.
	known map[*node]*stages.Artifact
	// points has what each estimated node would give its program, or nil.
	points map[*node]*stages.Artifact
}

func newPreview(c *cache) *preview {
	return &preview{cache: c, known: map[*node]*stages.Artifact{}, points: map[*node]*stages.Artifact{}}
}

// addCosts adds to a forecast the model runs of the nodes that are not cached.
func (p *preview) addCosts(ctx context.Context, nodes []*node, f *Forecast) error {
	var work, longest time.Duration
	for i, n := range nodes {
		if i%len(p.order) == 0 {
			clear(p.known)
		}
		if n.Status == Cached {
			continue
		}
		estimate, err := p.estimate(ctx, n)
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

func (p *preview) estimate(ctx context.Context, n *node) (stages.Estimate, error) {
	env := stages.Env{Programs: p.programs}
	if n.stage.RunsProgram() {
		var err error
		if env.Upstream, err = p.upstream(ctx, n); err != nil {
			return stages.Estimate{}, err
		}
		p.points[n] = env.Upstream[n.upstream[0].stage]
	}
	return n.stage.Estimate(ctx, env)
}

// pointsOf returns what a node gives its program, or nil if that is not known yet.
func (p *preview) pointsOf(ctx context.Context, n *node) (*stages.Artifact, error) {
	if points, estimated := p.points[n]; estimated {
		return points, nil
	}
	return p.artifact(ctx, n.upstream[0])
}

// upstream returns the artifacts that n reads, or nil if one of them is neither stored nor cheap to compute.
func (p *preview) upstream(ctx context.Context, n *node) (map[*stages.Stage]*stages.Artifact, error) {
	upstream := map[*stages.Stage]*stages.Artifact{}
	for _, up := range n.upstream {
		artifact, tried := p.known[up]
		if !tried {
			var err error
			if artifact, err = p.artifact(ctx, up); err != nil {
				return nil, err
			}
			p.known[up] = artifact
		}
		if artifact == nil {
			return nil, nil
		}
		upstream[up.stage] = artifact
	}
	return upstream, nil
}

func (p *preview) artifact(ctx context.Context, n *node) (*stages.Artifact, error) {
	if n.Artifact != "" {
		artifact, err := outcome.Load(p.store, n.Artifact)
		if _, damaged := errors.AsType[*store.DamageError](err); !damaged {
			return artifact, err
		}
	}
	if !n.stage.Cheap() && !n.stage.RunsProgram() {
		return nil, nil
	}
	env := stages.Env{Seed: p.study.Seed, Replicate: n.Replicate, Programs: p.programs, Ledger: &stages.Ledger{}, Preview: true}
	var err error
	if env.Upstream, err = p.upstream(ctx, n); env.Upstream == nil {
		return nil, err
	}
	if env.Precedent, err = p.precedent(n.stage, p.place(n), n.text.Lines); err != nil {
		return nil, err
	}
	// A stage that fails leaves the points unknown; the run will say why.
	artifact, _, _ := n.stage.Run(ctx, env)
	return artifact, ctx.Err()
}
