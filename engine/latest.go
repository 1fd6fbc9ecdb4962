package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

// Latest returns the newest run of the study as it is now: one that tried every
// stage, with the keys that they have today, and whose results are still stored.
// Some of its stages may have failed.
// Its Study is the one given, whose units and descriptions may be newer than the
// record's. Latest never computes: with no such run, the error says what to run.
func Latest(ctx context.Context, study *hclspec.Study, st *store.Store) (*Past, error) {
	c, err := newCache(study, st, nil)
	if err != nil {
		return nil, err
	}
	runs, err := readRuns(st)
	if err != nil {
		return nil, err
	}
	for _, run := range slices.Backward(runs) {
		if run.Damage != "" || run.End == nil || run.Start.Study != c.name {
			continue
		}
		if current, err := c.isCurrent(run.End.Stages); err != nil {
			return nil, err
		} else if !current {
			continue
		}
		past, err := recall(st, run)
		if err != nil {
			return nil, err
		}
		if past.Lost == nil {
			past.Study = study
			return past, nil
		}
	}
	return nil, c.notRun(ctx)
}

// isCurrent reports whether the records are those of all of today's stages, and
// the cache has no other result for any of them.
func (c *cache) isCurrent(records []store.StageRecord) (bool, error) {
	nodes := c.nodes()
	if len(nodes) != len(records) {
		return false, nil
	}
	type place struct {
		address   string
		replicate int
	}
	recorded := map[place]store.StageRecord{}
	for _, record := range records {
		recorded[place{record.Address, record.Replicate}] = record
	}
	var keys []string
	for _, n := range nodes {
		record, found := recorded[place{n.Address, n.Replicate}]
		n.fillKey(c.study.Seed)
		if !found || record.Key != "" && record.Key != n.Key {
			return false, nil
		}
		n.Artifact, keys = record.Artifact, append(keys, n.Key)
	}
	entries, err := c.store.Entries(keys)
	superseded := slices.ContainsFunc(nodes, func(n *node) bool { return entries[n.Key] != nil && entries[n.Key].Artifact != n.Artifact })
	return !superseded, err
}

// notRun says why no run stands for the study.
func (c *cache) notRun(ctx context.Context) error {
	c.verify = nil
	nodes := c.nodes()
	if err := c.foresee(ctx, nodes); err != nil {
		return err
	}
	why := "every stage is cached, but no run has recorded them together"
	if i := slices.IndexFunc(nodes, func(n *node) bool { return n.Status != Cached }); i >= 0 {
		why = fmt.Sprintf("%s has to run (%s)", nodes[i].Address, nodes[i].Reason)
	}
	return fmt.Errorf("There is no run of the study as it is now: %s.\nUse `tailwise run` first, with the same variables and seed.", why)
}

// KeyLines returns the settings from which a key of the run was made. The value
// of a reference is the hash of the artifact that it led to.
func (p *Past) KeyLines(key string) ([]store.Line, error) { return p.store.Lines(key) }
