//go:build integration

package pipelines

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Three points in one task.
const steppedStudy = `
input "x" { distribution = uniform(1, 2) }
model "m" {
  command = ["sh", "launch.sh", "${x}"]
  files   = ["solve.sh"]
  env     = { CONTROL = %q }
  output "y" {}
}
executor "slurm" {
  points_per_task = 3
  poll            = "1s"
  %s
}
sample "train" { n = 3 }
evaluate "train" {
  from  = sample.train
  model = model.m
}
`

// The second start iterates while the gate is shut. On TERM it stops gracefully, with a wrong value.
const iteratingScript = `
trap 'echo "{\"y\": -1}"; exit 0' TERM
echo "$1" >>"$CONTROL/starts"
while [ -e "$CONTROL/gate" ] && [ "$(wc -l <"$CONTROL/starts")" = 2 ]; do sleep 0.1; done
echo "{\"y\": $1}"
`

// newStepped has a program that calls srun in a job, and that gives the right value without it elsewhere.
func newStepped(t *testing.T, settings, launch, solve string) *gated {
	need(t, "sbatch", "squeue", "scancel", "srun")
	g := &gated{newSite(t, "study", "stepped.hcl"), t.TempDir()}
	g.write("stepped.hcl", fmt.Sprintf(steppedStudy, g.control, settings))
	g.write("launch.sh", `[ -n "$SLURM_JOB_ID" ] || { echo "{\"y\": $1}"; exit; }`+"\n"+launch)
	g.write("solve.sh", solve)
	must(t, os.WriteFile(filepath.Join(g.control, "gate"), nil, 0o666))
	return g
}

// This takes the whole node, so it is not parallel.
func TestIntegrationPreemption(t *testing.T) {
	cases := []struct {
		partition, launch string
		submitted         int
		*gated
		run *process
	}{
		{partition: "grace", launch: `srun sh solve.sh "$1"`, submitted: 2},
		{partition: "grace", launch: `srun sh solve.sh "$1" 2>/dev/null`, submitted: 2},
		{partition: "grace", launch: `srun sh -c 'sh solve.sh "$0"; true' "$1"`, submitted: 2},
		{partition: "cancel", launch: `srun sh solve.sh "$1"`, submitted: 2},
		{partition: "requeue", launch: `srun sh solve.sh "$1"`, submitted: 1},
	}
	for i := range cases {
		c := &cases[i]
		c.gated = newStepped(t, fmt.Sprintf("partition = %q", c.partition), c.launch, iteratingScript)
		c.run = c.start("--executor", "slurm")
	}
	for _, c := range cases {
		eventually(t, "the second point has started", func() bool { return c.starts() == 2 })
	}
	must(t, exec.Command("sbatch", "--partition=urgent", "--cpus-per-task=64", "--output=/dev/null", "--wrap=true").Run())
	requeued := cases[len(cases)-1]
	eventually(t, "a task is requeued", func() bool { return len(requeued.tasks("pending")) == 1 })
	// Slurm would hold it back for two minutes.
	must(t, exec.Command("scontrol", "update", "JobId="+requeued.tasks("pending")[0], "StartTime=now").Run())
	for _, c := range cases {
		c.wantFinished(c.run.wait(0), 4, c.submitted)
	}
}

// The ranks agree on the point's value only if there are three, with two processors each and the environment.
const (
	rankScript = `echo "$SLURM_PROCID $SLURM_CPUS_PER_TASK $LICENSE" >"rank.$SLURM_PROCID"; echo >>"$CONTROL/starts"`
	rankLaunch = `srun sh solve.sh && [ "$(echo $(cat rank.*))" = "0 2 ok 1 2 ok 2 2 ok" ] && echo "{\"y\": $1}"`
)

func TestIntegrationRanksFromInsideAJob(t *testing.T) {
	t.Parallel()
	g := newStepped(t, "ntasks = 3\nnodes = 1\ncpus = 2\nmemory = \"100M\"", rankLaunch, rankScript)
	outer := exec.CommandContext(t.Context(), "srun", "--ntasks=1", "--mem-per-cpu=50", "--export=ALL",
		filepath.Join(binaryDir, "tailwise"), "run", g.study, "--executor", "slurm")
	outer.Dir, outer.Env = g.dir, append(os.Environ(), "LICENSE=ok", "SBATCH_EXPORT=NONE")
	if output, err := outer.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	g.wantFinished(g.run(), 9, 2)
}

// Both partitions are too short at first, so that squeue is sure to give that reason.
func TestIntegrationPartitionList(t *testing.T) {
	g := newGated(t, "study", "partition = \"short,urgent\"\ntime = \"5m\"\npoll = \"1s\"")
	g.open()
	p := g.start("--executor", "slurm", "--detach")
	p.wait(0)
	tasks := g.tasks("pending")
	if len(tasks) != 4 || !strings.Contains(p.stderr.String(), "PartitionTimeLimit") {
		t.Fatalf("tasks %v are left, and tailwise said:\n%s", tasks, &p.stderr)
	}
	for _, task := range tasks {
		must(t, exec.Command("scontrol", "update", "JobId="+task, "Partition=short,debug").Run())
	}
	g.wantFinished(g.run(), 8, 4)
}

func TestIntegrationSlurmsWords(t *testing.T) {
	t.Parallel()
	for partition, want := range map[string]struct {
		code  int
		words string
	}{"closed": {1, "can't use this partition"}, "down": {0, "PartitionDown"}, "missing": {1, "Invalid partition name specified"}} {
		t.Run(partition, func(t *testing.T) {
			g := newGated(t, "study", fmt.Sprintf("partition = %q\npoll = \"1s\"", partition))
			args := []string{"--executor", "slurm"}
			if want.code == 0 {
				args = append(args, "--detach")
			}
			p := g.start(args...)
			p.wait(want.code)
			if said := strings.Join(strings.Fields(p.stderr.String()), " "); !strings.Contains(said, want.words) {
				t.Errorf("tailwise said:\n%s", &p.stderr)
			}
		})
	}
}
