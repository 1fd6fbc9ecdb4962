package engine

import (
	"context"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/engine/internal/paid"
	"github.com/tailwise-uq/tailwise/engine/internal/runstore"
	"github.com/tailwise-uq/tailwise/stages"
)

// A Stranding is the runs that one block has paid for, and that the study no longer uses.
type Stranding = outcome.Stranding

// A census says which points today's study will give its programs.
type census struct {
	*cache
	batches []*paid.Batch
	// used has the IDs of the points by program, and unsure the blocks that have some not known yet.
	used   map[string]map[string]bool
	unsure map[string]bool
	// steady is whether a node that runs a program has the points that it had, or should have.
	steady map[*node]bool
}

// strandings compares the runs paid for since the study was last finished with the points
// that it has now. It follows addCosts.
func (p *preview) strandings(ctx context.Context, nodes []*node) ([]Stranding, error) {
	c := p.cache
	batches, err := paid.Read(c.store, c.study, paid.Blocks(c.study), false)
	if batches == nil {
		return nil, err
	}
	s := &census{cache: c, batches: batches, used: map[string]map[string]bool{}, unsure: map[string]bool{}, steady: map[*node]bool{}}
	for _, n := range nodes {
		if !n.stage.RunsProgram() {
			continue
		}
		points, err := p.pointsOf(ctx, n)
		if err == nil {
			err = s.count(n, points)
		}
		if err != nil {
			return nil, err
		}
	}
	programs := stages.NewPrograms(stages.ProgramOptions{Store: runstore.New(c.store, c.study), Spool: c.store.Spool()})
	defer programs.Close()
	var all []Stranding
	counted := map[string]bool{}
	for _, b := range batches {
		if b.Heir == nil || b.Replicate >= c.study.Replicates || !slices.Contains(c.order, b.Heir.Stages[0]) {
			continue
		}
		runs, err := b.Runs(ctx, c.store, programs)
		if err != nil {
			return nil, err
		}
		i := slices.IndexFunc(all, func(other Stranding) bool { return other.Block == b.Block })
		if i < 0 {
			i, all = len(all), append(all, Stranding{Block: b.Block})
		}
		for _, run := range runs {
			if !counted[run.Key] {
				counted[run.Key] = true
				s.judge(&all[i], b, run)
			}
		}
	}
	// Runs that all failed are no loss.
	return slices.DeleteFunc(all, func(s Stranding) bool { return s.Runs == s.Failed }), nil
}

// count notes the points of a node. Where they are not known and nothing should move them, it takes those that it had.
func (s *census) count(n *node, known *stages.Artifact) (err error) {
	var now, then []paid.Point
	if i := slices.IndexFunc(s.batches, func(b *paid.Batch) bool { return b.Address == n.Address && b.Replicate == n.Replicate }); i >= 0 {
		then = s.batches[i].Points
	}
	if known != nil {
		now = known.Points()
		s.steady[n] = slices.EqualFunc(now, then, slices.Equal)
	} else if s.steady[n], err = s.shouldStay(n); s.steady[n] {
		now = then
	} else if !n.upstream[0].stage.Steers() {
		s.unsure[n.Address] = true
	}
	if start := n.stage.Start(); start != nil {
		for _, p := range start.Points {
			if p.Instance == "" || p.Instance == start.Instance {
				now = append(now, p.Inputs)
			}
		}
	}
	program := n.stage.ProgramDigest()
	if s.used[program] == nil {
		s.used[program] = map[string]bool{}
	}
	for _, p := range now {
		s.used[program][paid.ID(p)] = true
	}
	return err
}

// shouldStay reports whether the points of n wait only for runs at unchanged points, and will
// be as they were if those give what they gave.
func (s *census) shouldStay(n *node) (bool, error) {
	for _, up := range ancestors(n) {
		if up.stage.RunsProgram() {
			if !s.steady[up] {
				return false, nil
			}
		} else if up.Status == Stale {
			if hashes, err := s.follows(up.stage, s.place(up), s.last[s.place(up)].Key); hashes == nil {
				return false, err
			}
		}
	}
	return true, nil
}

// judge adds a run to a stranding, unless it is used.
func (s *census) judge(to *Stranding, b *paid.Batch, run paid.Run) {
	heir := b.Heir.Stages[0]
	used := run.Point != nil && s.used[heir.ProgramDigest()][paid.ID(run.Point)]
	if used && run.Current {
		return
	}
	to.Runs, to.Seconds, to.AtMost = to.Runs+1, to.Seconds+run.Duration.Seconds(), to.AtMost || s.unsure[b.Address]
	if !run.Good {
		to.Failed++
	}
	start := heir.Start()
	switch {
	case run.Point == nil:
		return
	case used || b.Renamed: // accept keeps the points of a renamed input.
	case start != nil && start.Reaches(run.Point):
		to.Keep = true
	default:
		if from := heir.Upstream()[0]; start == nil && from.Address() != b.From && strings.HasPrefix(b.From, from.Kind()+".") {
			to.Stream, to.Renamed = b.From, from.Address()
		}
		return
	}
	to.Savable, to.Accept = to.Savable+1, to.Accept || !run.Current
}
