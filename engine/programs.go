package engine

import (
	"cmp"
	"runtime"

	"github.com/tailwise-uq/tailwise/engine/internal/runstore"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

func (o Options) jobs() int { return cmp.Or(max(o.Jobs, 0), runtime.GOMAXPROCS(0)) }

// openPrograms sets up what the stages that run programs share.
func (c *cache) openPrograms(opts Options) {
	c.programs = stages.NewPrograms(stages.ProgramOptions{
		Store: runstore.New(c.store), Jobs: opts.jobs(), RetryFailed: opts.RetryFailed,
		Slurm: opts.Slurm, Detach: opts.Detach, Cluster: c.study.Cluster, Spool: c.store.Spool(), Worker: opts.Worker,
	})
	c.wantsRetry = func(runs store.StageRuns) bool { return runs.Lost > 0 || opts.RetryFailed && runs.Dropped > 0 }
}

// retries reports whether n's cached artifact lacks points that are to be tried again.
func (c *cache) retries(n *node) (bool, error) {
	if c.wantsRetry == nil || !n.stage.RunsProgram() {
		return false, nil
	}
	runs, err := c.store.StageRuns(n.Key)
	if err != nil || !c.wantsRetry(runs) {
		return false, err
	}
	c.retried[n.Key] = runs.Dropped
	return true, nil
}

// warnOfPrograms warns of files that a program may read and no key covers.
// That holds for cached stages too, so it is in no artifact.
func (c *cache) warnOfPrograms(nodes []*node) error {
	warnings := map[*stages.Stage][]string{}
	for _, stage := range c.order {
		var err error
		if warnings[stage], err = stage.ProgramWarnings(c.programs); err != nil {
			return err
		}
	}
	for _, n := range nodes {
		n.Warnings = append(n.Warnings, warnings[n.stage]...)
	}
	return nil
}
