package engine

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// Artifact returns one stage's artifact for the study as it is now. It never
// computes: if the artifact is stale, missing or damaged, the error says what to
// run. A wrong address or replicate is a [*TargetError].
func Artifact(ctx context.Context, study *hclspec.Study, st *store.Store, address string, replicate int) (*stages.Artifact, Outcome, error) {
	if err := checkOne(study, address, replicate); err != nil {
		return nil, Outcome{}, &TargetError{err}
	}
	c, err := newCache(study, st, []string{address})
	if err != nil {
		return nil, Outcome{}, err
	}
	c.verify = nil // It is read in full below.
	nodes := appendReplicate(nil, c.order, replicate)
	if err := c.foresee(ctx, nodes); err != nil {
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
	artifact, err := c.load(target.Artifact)
	if damage, ok := errors.AsType[*store.DamageError](err); ok {
		err = fmt.Errorf("The stored artifact of %s is damaged (%s).\nUse `tailwise run --target %s` to recompute it.",
			target.Address, damage.Detail, target.Address)
	}
	return artifact, target.Outcome, err
}

// checkOne returns an error unless address and replicate name exactly one node.
func checkOne(study *hclspec.Study, address string, replicate int) error {
	selected, err := study.Select(address)
	if err != nil {
		return err
	}
	if len(selected) != 1 {
		var addresses []string
		for _, stage := range selected {
			addresses = append(addresses, stage.Address())
		}
		return fmt.Errorf("%s has %d instances. Name one of them: %s.", address, len(selected), strings.Join(addresses, ", "))
	}
	if last := max(study.Replicates, 1) - 1; replicate < 0 || replicate > last {
		return fmt.Errorf("There is no replicate %d. The study's replicates are numbered from 0 to %d.", replicate, last)
	}
	return nil
}
