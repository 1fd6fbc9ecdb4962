package hclspec

import (
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

func (l *loader) declareExecutor(b *hclsyntax.Block) {
	if b.Labels[0] != "slurm" {
		l.errorf(b.LabelRanges[0], "Unknown executor", `Only executor "slurm" has settings, not %q. Runs on this machine are bounded by --jobs.`, b.Labels[0])
		return
	}
	l.declare("executor", "slurm", b.DefRange(), func() (cty.Value, bool) {
		l.checkBody(b, []string{"partition", "account", "time", "memory", "cpus", "points_per_task", "max_running", "options", "setup", "poll"})
		l.study.Cluster = stages.Cluster{
			Partition: l.text(b, "partition"), Account: l.text(b, "account"), Time: l.text(b, "time"), Memory: l.text(b, "memory"),
			CPUs: l.count(b, "cpus", 1), PointsPerTask: l.count(b, "points_per_task", 1), MaxRunning: l.count(b, "max_running", 1),
			Options: l.texts(b, "options"), Setup: l.texts(b, "setup"), Poll: l.duration(b, "poll"),
		}
		for _, p := range stages.CheckCluster(l.study.Cluster) {
			l.errorf(rangeOf(b, p.Attribute), p.Summary, "%s", p.Detail)
		}
		return cty.NilVal, true
	})
}
