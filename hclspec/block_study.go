package hclspec

import (
	"fmt"
	"math"
	"math/big"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

func (l *loader) declareStudy(b *hclsyntax.Block) {
	if earlier := l.declared["study"]; len(earlier) > 0 {
		l.errorf(b.DefRange(), "Duplicate study block", "There is one on line %d already. Merge the two.", earlier[0].at.Start.Line)
		return
	}
	l.declare("study", "settings", b.DefRange(), func() (cty.Value, bool) {
		l.checkBody(b, []string{"seed", "replicates", "title", "description"})
		l.study.Title, l.study.Description = l.text(b, "title"), l.text(b, "description")
		if seed, ok := l.whole(b, "seed", math.MinInt64, math.MaxInt64); ok {
			l.study.Seed = seed
		}
		if replicates, ok := l.whole(b, "replicates", 1, maxReplicates); ok {
			l.study.Replicates = int(replicates)
		}
		return cty.NilVal, true
	})
}

// whole returns an optional attribute's integer, which must lie in [lo, hi].
func (l *loader) whole(b *hclsyntax.Block, name string, lo, hi int64) (int64, bool) {
	v, ok := l.optional(b, name)
	if !ok {
		return 0, false
	}
	if v.Type() == cty.Number {
		if n, accuracy := v.AsBigFloat().Int64(); accuracy == big.Exact && lo <= n && n <= hi {
			return n, true
		}
	}
	l.errorf(rangeOf(b, name), "Invalid "+name, "%s takes a whole number from %d to %d, but this is %s.", name, lo, hi, describe(v))
	return 0, false
}

func (l *loader) applyStudyOptions() {
	if l.options.Seed != nil {
		l.noteOverride("seed", fmt.Sprint(l.study.Seed), fmt.Sprint(*l.options.Seed))
		l.study.Seed = *l.options.Seed
	}
	switch n := l.options.Replicates; {
	case n < 0 || n > maxReplicates:
		l.errorf(hcl.Range{}, "Invalid replicates", "--replicates takes a whole number from 1 to %d, not %d.", maxReplicates, n)
	case n > 0:
		l.noteOverride("replicates", fmt.Sprint(l.study.Replicates), fmt.Sprint(n))
		l.study.Replicates = n
	}
}

func (l *loader) noteOverride(name, own, used string) {
	if own != used {
		l.study.Overridden[name] = own
	}
}

// checkTasks bounds what a run must keep track of.
func (l *loader) checkTasks() {
	n := len(l.study.Stages)
	if n*l.study.Replicates <= maxTasks {
		return
	}
	var at hcl.Range
	if l.options.Replicates == 0 {
		at = l.declared["study"][0].at
	}
	l.errorf(at, "Too many stages and replicates",
		"%d stages in %d replicates make %d in all, and the limit is %d. Use at most %d replicates, or split the study into several files.",
		n, l.study.Replicates, n*l.study.Replicates, maxTasks, maxTasks/n)
}

func (l *loader) declareExecutor(b *hclsyntax.Block) {
	if b.Labels[0] != "slurm" {
		l.errorf(b.LabelRanges[0], "Unknown executor", `Only executor "slurm" has settings, not %q. Runs on this machine are bounded by --jobs.`, b.Labels[0])
		return
	}
	l.declare("executor", "slurm", b.DefRange(), func() (cty.Value, bool) {
		l.checkBody(b, []string{"partition", "account", "time", "memory", "cpus", "ntasks", "nodes", "points_per_task", "max_running", "options", "setup", "poll"})
		l.study.Cluster = stages.Cluster{
			Partition: l.text(b, "partition"), Account: l.text(b, "account"), Time: l.text(b, "time"), Memory: l.text(b, "memory"),
			CPUs: l.count(b, "cpus", 1), PointsPerTask: l.count(b, "points_per_task", 1), MaxRunning: l.count(b, "max_running", 1),
			NTasks: l.count(b, "ntasks", 1), Nodes: l.count(b, "nodes", 1),
			Options: l.texts(b, "options"), Setup: l.texts(b, "setup"), Poll: l.duration(b, "poll"),
		}
		for _, p := range stages.CheckCluster(l.study.Cluster) {
			l.errorf(rangeOf(b, p.Attribute), p.Summary, "%s", p.Detail)
		}
		return cty.NilVal, true
	})
}
