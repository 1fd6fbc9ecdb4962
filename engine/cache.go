package engine

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/tailwise-uq/tailwise/engine/internal/cachekey"
	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/engine/internal/runstore"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A cache is a store as one run or plan of one study sees it.
type cache struct {
	study       *hclspec.Study
	store       *store.Store
	name        string                    // of the study, in the store
	order       []*stages.Stage           // the stages needed, dependencies first
	checkInFull map[*stages.Stage]bool    // stages whose artifacts are checked in full
	last        map[store.Place]store.Use // as it was at the start
	damaged     map[string]string         // by key, what was wrong with its artifact
	// attempted is how each stage ended in the last run. It is read on first use.
	attempted map[store.Place]Status

	programs *stages.Programs
	// wantsRetry, if set, says whether an artifact's failed runs get another chance.
	wantsRetry func(store.StageRuns) bool
	retried    map[string]int // by key, how many those are
}

func newCache(study *hclspec.Study, st *store.Store, targets []string) (*cache, error) {
	c := &cache{study: study, store: st, name: st.StudyName(study.Path), damaged: map[string]string{}, retried: map[string]int{}}
	var err error
	if c.checkInFull, c.order, err = selectStages(study, targets); err != nil {
		return nil, err
	}
	c.last, err = st.LastUses(c.name)
	return c, err
}

// nodes returns a fresh graph, by replicate and then in study order.
func (c *cache) nodes() []*node {
	var nodes []*node
	for replicate := range max(c.study.Replicates, 1) {
		nodes = appendReplicate(nodes, c.order, replicate)
	}
	return nodes
}

func (c *cache) use(n *node) store.Use {
	return store.Use{Place: c.place(n), Key: n.Key, Sources: n.text.Sources}
}

func (c *cache) place(n *node) store.Place {
	return store.Place{Study: c.name, Address: n.Address, Replicate: n.Replicate}
}

// lookup gives n its artifact if the store has a sound one for its key.
func (c *cache) lookup(n *node) (hit bool, err error) {
	if _, damaged := c.damaged[n.Key]; damaged {
		return false, nil
	}
	hit, err = c.read(n)
	if damage, ok := errors.AsType[*store.DamageError](err); ok {
		if !damage.Absent { // An artifact that gc freed is a miss, not damage.
			c.damaged[n.Key] = damage.Detail
		}
		return false, nil
	}
	return hit, err
}

func (c *cache) read(n *node) (hit bool, err error) {
	entry, err := c.store.Lookup(n.Key)
	if entry == nil {
		return false, err
	}
	summary, err := stages.DecodeSummary(entry.Summary)
	if err != nil {
		return false, &store.DamageError{Detail: err.Error()}
	}
	if retry, err := c.retries(n); retry || err != nil {
		return false, err
	}
	if c.checkInFull[n.stage] {
		if _, err := outcome.Load(c.store, entry.Artifact); err != nil {
			return false, err
		}
	}
	n.take(entry.Artifact, summary)
	return true, nil
}

// explain sets the reason why n is not served from the cache. sure is false if
// n will run only should an upstream artifact, not yet computed, come out changed.
func (c *cache) explain(n *node) (sure bool, err error) {
	if detail, damaged := c.damaged[n.Key]; damaged {
		n.Reason = "its artifact was damaged"
		n.Warnings = append(n.Warnings, fmt.Sprintf(
			"The stored result was damaged (%s), so it is not used. If this recurs, check the store's disk.", detail))
		return true, nil
	}
	if c.retried[n.Key] > 0 {
		n.Reason = fmt.Sprintf("retrying %d dropped", c.retried[n.Key])
		return true, nil
	}
	last, seen := c.last[c.place(n)]
	if !seen {
		n.Reason = c.firstReason(n)
		return true, nil
	}
	lines, err := c.store.Lines(last.Key)
	if lines == nil {
		n.Reason = "no longer in the store"
		return true, err
	}
	n.Reason = cachekey.Describe(cachekey.Text{Lines: lines, Sources: last.Sources}, n.text)
	if n.Reason == "" && n.Key != "" {
		n.Reason = "its key changed" // The same lines in another order, or another process has just stored it.
	}
	return n.Reason != "", nil
}

// results averages each stage over its replicates. A mean of only those that
// succeeded would be biased, so one missing replicate leaves the stage out.
func (c *cache) results(nodes []*node) []StageResult {
	inputs := stages.InputOrder(c.study.Inputs, c.study.Stages)
	var results []StageResult
	for first, stage := range c.order {
		var replicates []stages.Result
		for i := first; i < len(nodes); i += len(c.order) {
			replicates = append(replicates, nodes[i].result)
		}
		if !slices.ContainsFunc(replicates, stages.Result.IsNull) {
			results = append(results, StageResult{Address: stage.Address(), Kind: stage.Kind(),
				Result: stages.Average(replicates).Arrange(inputs), Shorthand: c.study.Shorthand(stage), Auxiliary: stage.Auxiliary()})
		}
	}
	return results
}

// sameKeyReason is the reason of a stage that shares its key with first.
func sameKeyReason(first, n *node) string {
	if first.Replicate != n.Replicate {
		return fmt.Sprintf("same as %s in replicate %d", first.Address, first.Replicate)
	}
	return "same as " + first.Address
}

// firstReason is the reason of a stage that has never had an artifact: it is new,
// unless the study's last run tried for one.
func (c *cache) firstReason(n *node) string {
	if c.attempted == nil {
		c.attempted = map[store.Place]Status{}
		records, _ := c.store.LastStages(c.name) // A reason is not worth failing for.
		for _, r := range records {
			c.attempted[store.Place{Study: c.name, Address: r.Address, Replicate: r.Replicate}] = Status(r.Status)
		}
	}
	switch c.attempted[c.place(n)] {
	case Failed:
		return "failed last time"
	case Skipped:
		return "not finished last time"
	default:
		return "new"
	}
}

// newUses returns the keys that differ from their stages' last. Noting them at the
// end of the run spares each cached stage a commit of its own.
func (c *cache) newUses(nodes []*node) (uses []store.Use) {
	for _, n := range nodes {
		if last := c.last[c.place(n)]; n.Artifact != "" && (last.Key != n.Key || !slices.Equal(last.Sources, n.text.Sources)) {
			uses = append(uses, c.use(n))
		}
	}
	return uses
}

func (o Options) jobs() int { return cmp.Or(max(o.Jobs, 0), runtime.GOMAXPROCS(0)) }

// openPrograms sets up what the stages that run programs share.
func (c *cache) openPrograms(opts Options) {
	c.programs = stages.NewPrograms(stages.ProgramOptions{
		Store: runstore.New(c.store, c.study), Jobs: opts.jobs(), RetryFailed: opts.RetryFailed,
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

// programWarnings returns an outcome, with nothing but its warnings, for each stage whose program has any.
func programWarnings(study *hclspec.Study, st *store.Store) ([]Outcome, error) {
	c, err := newCache(study, st, nil)
	if err != nil {
		return nil, err
	}
	c.openPrograms(Options{})
	defer c.programs.Close()
	nodes := appendReplicate(nil, c.order, 0)
	err = c.warnOfPrograms(nodes)
	return slices.DeleteFunc(outcomes(nodes), func(o Outcome) bool { return len(o.Warnings) == 0 }), err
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
	if err := c.warnOfUnchecked(warnings); err != nil {
		return err
	}
	addFormatWarnings(warnings, c.order)
	for _, n := range nodes {
		n.Warnings, n.ProgramWarnings = append(n.Warnings, warnings[n.stage]...), warnings[n.stage]
	}
	return nil
}
