package engine

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// Artifact returns one stage's artifact for the study as it is now. It never
// computes: if the artifact is stale, missing or damaged, the error says what to
// run. A wrong address or replicate is a [*TargetError].
func Artifact(ctx context.Context, study *hclspec.Study, st *store.Store, address string, replicate int) (*stages.Artifact, Outcome, error) {
	_, nodes, err := planUpTo(ctx, study, st, address, replicate)
	if err != nil {
		return nil, Outcome{}, err
	}
	target := nodes[len(nodes)-1]
	for _, n := range nodes {
		if n.Artifact == "" {
			return nil, target.Outcome, fmt.Errorf(
				"There is no result for %s as the study is now: %s has to run (%s).\nUse `tailwise run` first, with the same variables and seed.",
				target.Address, n.Address, n.Reason)
		}
	}
	artifact, err := outcome.LoadCurrent(st, target.Outcome)
	return artifact, target.Outcome, err
}

// Point returns one point of a stage that runs a program, with its run if the
// store has one. Rows count from 1. It runs no program and writes nothing.
// A wrong address, replicate or row is a [*TargetError].
//
// Deprecated: Only the tailwise command needs it. Use `tailwise point --json`.
func Point(ctx context.Context, study *hclspec.Study, st *store.Store, address string, replicate, row int) (*stages.Point, error) {
	c, nodes, err := planUpTo(ctx, study, st, address, replicate)
	if err != nil {
		return nil, err
	}
	target := nodes[len(nodes)-1]
	if !target.stage.RunsProgram() {
		return nil, &TargetError{Err: fmt.Errorf("%s runs no program. Name an evaluate stage whose model has a command.", address)}
	}
	c.openPrograms(Options{})
	defer c.programs.Close()
	upstream, err := newPreview(c).upstream(ctx, target)
	if err != nil {
		return nil, err
	} else if upstream == nil {
		return nil, fmt.Errorf("The points of %s are not known yet.\nUse `tailwise run` first, with the same variables and seed.", address)
	}
	point, err := target.stage.Point(stages.Env{Upstream: upstream, Programs: c.programs}, row)
	if problem, ok := errors.AsType[*stages.Problem](err); ok {
		err = &TargetError{Err: errors.New(problem.Detail)}
	}
	return point, err
}

// planUpTo plans one replicate of one stage, which is the last node, and of all that it needs.
func planUpTo(ctx context.Context, study *hclspec.Study, st *store.Store, address string, replicate int) (*cache, []*node, error) {
	selected, err := study.Select(address)
	if last := max(study.Replicates, 1) - 1; err == nil && len(selected) != 1 {
		var addresses []string
		for _, stage := range selected {
			addresses = append(addresses, stage.Address())
		}
		err = fmt.Errorf("%s has %d instances. Name one of them: %s.", address, len(selected), strings.Join(addresses, ", "))
	} else if err == nil && (replicate < 0 || replicate > last) {
		err = fmt.Errorf("There is no replicate %d. The study's replicates are numbered from 0 to %d.", replicate, last)
	}
	if err != nil {
		return nil, nil, &TargetError{Err: err}
	}
	c, err := newCache(study, st, []string{address})
	if err != nil {
		return nil, nil, err
	}
	c.checkInFull = nil // The caller reads in full what it needs.
	nodes := appendReplicate(nil, c.order, replicate)
	return c, nodes, c.plan(ctx, nodes)
}
