package engine

import (
	"context"
	"errors"
	"fmt"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// Point returns one point of a stage that runs a program, with its run if the
// store has one. Rows count from 1. It runs no program and writes nothing.
// A wrong address, replicate or row is a [*TargetError].
func Point(ctx context.Context, study *hclspec.Study, st *store.Store, address string, replicate, row int) (*stages.Point, error) {
	if err := checkOne(study, address, replicate); err != nil {
		return nil, &TargetError{err}
	}
	c, err := newCache(study, st, []string{address})
	if err != nil {
		return nil, err
	}
	c.verify = nil
	nodes := appendReplicate(nil, c.order, replicate)
	target := nodes[len(nodes)-1]
	if !target.stage.RunsProgram() {
		return nil, &TargetError{fmt.Errorf("%s runs no program. Name an evaluate stage whose model has a command.", address)}
	}
	if err := c.foresee(ctx, nodes); err != nil {
		return nil, err
	}
	upstream, err := c.imagineUpstream(ctx, target, map[*node]*stages.Artifact{})
	if err != nil {
		return nil, err
	} else if upstream == nil {
		return nil, fmt.Errorf("The points of %s are not known yet.\nUse `tailwise run` first, with the same variables and seed.", address)
	}
	c.openPrograms(Options{})
	defer c.programs.Close()
	point, err := target.stage.Point(stages.Env{Upstream: upstream, Programs: c.programs}, row)
	if problem, ok := errors.AsType[*stages.Problem](err); ok {
		err = &TargetError{errors.New(problem.Detail)}
	}
	return point, err
}
