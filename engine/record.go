package engine

import (
	"cmp"
	"context"
	"os"
	"os/user"
	"slices"
	"time"

	"github.com/tailwise-uq/tailwise/store"
)

func (c *cache) recordStart(ctx context.Context, opts Options) (run int, err error) {
	return c.store.StartRun(store.Start{
		Time:       time.Now().UTC(),
		User:       userName(),
		Version:    opts.Version,
		Git:        gitState(ctx, c.study.Path),
		Study:      c.name,
		Text:       c.study.Text,
		Variables:  c.study.Variables,
		Seed:       c.study.Seed,
		Replicates: c.study.Replicates,
		Targets:    opts.Targets,
		Outline:    outline(c.study),
	})
}

// recordEnd also notes the keys of cached stages, which so need no commit of their own.
func (c *cache) recordEnd(report *Report, nodes []*node, fault error) error {
	end := store.End{Time: time.Now().UTC(), Outcome: "done", ModelRuns: store.ModelRuns(report.ModelRuns)}
	switch {
	case fault != nil:
		end.Outcome, end.Error = "error", fault.Error()
	case report.Interrupted:
		end.Outcome = "interrupted"
	case report.Failed():
		end.Outcome = "failed"
	case report.Detached:
		end.Outcome = "detached"
	}
	var uses []store.Use
	for _, n := range nodes {
		end.Stages = append(end.Stages, store.StageRecord{
			Address: n.Address, Replicate: n.Replicate, Status: string(n.Status),
			Reason: n.Reason, Key: n.Key, Artifact: n.Artifact, Error: n.Error,
		})
		last := c.last[c.place(n)]
		if n.Artifact != "" && (last.Key != n.Key || !slices.Equal(last.Sources, n.sources)) {
			uses = append(uses, c.use(n))
		}
	}
	return c.store.EndRun(report.Run, end, uses...)
}

// userName is a variable so that a fixture can be made without its maker's name.
var userName = func() string {
	if current, err := user.Current(); err == nil {
		return current.Username
	}
	return cmp.Or(os.Getenv("USER"), "unknown")
}
