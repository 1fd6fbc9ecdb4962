package engine

import (
	"errors"

	"github.com/tailwise-uq/tailwise/engine/internal/cachekey"
	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// follows is [stages.Stage.Follows] for an earlier key, which may be "".
func (c *cache) follows(stage *stages.Stage, at store.Place, key string) (map[*stages.Stage]string, error) {
	if key == "" || !stage.Steers() {
		return nil, nil
	}
	lines, err := c.store.Lines(key)
	return stage.Follows(cachekey.ByLabel(lines), c.study.Seed, at.Replicate), err
}

// precedent returns what a stage that chooses a program's points gave and read before, or nil. That is
// its largest other size, which may have come from a crate or another study, or else its last result.
func (c *cache) precedent(stage *stages.Stage, at store.Place, lines []store.Line) (*stages.Precedent, error) {
	if !stage.Steers() {
		return nil, nil
	}
	key, err := c.store.LargestVariant(lines, "n")
	if err != nil {
		return nil, err
	} else if key == "" {
		key = c.last[at].Key
	}
	hashes, err := c.follows(stage, at, key)
	var entry *store.Entry
	if hashes != nil {
		entry, err = c.store.Lookup(key)
	}
	p := &stages.Precedent{Upstream: map[*stages.Stage]*stages.Artifact{}}
	if entry != nil {
		p.Artifact, err = outcome.Load(c.store, entry.Artifact)
	}
	for up, hash := range hashes {
		if err == nil {
			p.Upstream[up], err = outcome.Load(c.store, hash)
		}
	}
	if _, lost := errors.AsType[*store.DamageError](err); lost || entry == nil && err == nil {
		return nil, nil
	}
	return p, err
}
