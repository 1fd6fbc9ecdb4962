//go:build integration

package pipelines

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// Eight points in four tasks, which the test cluster's limit splits into two arrays.
const gatedStudy = `
input "x" { distribution = uniform(0, 1) }
model "gated" {
  command = ["sh", "gated.sh", "${x}", "it's \"$(text)\""]
  env     = { CONTROL = %q }
  output "y" {}
}
executor "slurm" {
  points_per_task = 2
  %s
}
sample "train" { n = 8 }
evaluate "train" {
  from  = sample.train
  model = model.gated
}
`

// The program notes each start. While the gate is shut, it holds up the
// second point of a task, so that tailwise has results as well as running jobs.
const gatedScript = `
[ "$2" = 'it'"'"'s "$(text)"' ] || exit 9
echo "$1" >>"$CONTROL/starts"
if [ -n "$SLURM_JOB_ID" ] && ! mkdir "$CONTROL/task-$SLURM_JOB_ID" 2>/dev/null; then
	while [ -e "$CONTROL/gate" ]; do sleep 0.1; done
fi
echo "{\"y\": $1}"
`

type gated struct {
	*site
	control string
}

func newGated(t *testing.T, folder, settings string) *gated {
	t.Parallel()
	need(t, "sbatch", "squeue", "scancel")
	g := &gated{newSite(t, folder, "gated.hcl"), t.TempDir()}
	g.write("gated.hcl", fmt.Sprintf(gatedStudy, g.control, settings))
	g.write("gated.sh", gatedScript)
	must(t, os.WriteFile(filepath.Join(g.control, "gate"), nil, 0o666))
	return g
}

func (g *gated) open() { must(g.t, os.Remove(filepath.Join(g.control, "gate"))) }

func (g *gated) starts() int {
	lines, _ := os.ReadFile(filepath.Join(g.control, "starts")) // missing before the first
	return strings.Count(string(lines), "\n")
}

// held starts a run, and returns when each task has finished one point and hangs in its second.
func (g *gated) held() *process {
	p := g.start("--executor", "slurm")
	eventually(g.t, "all points have started", func() bool { return g.starts() == 8 })
	return p
}

// wantFinished checks the cost so far, then the artifacts against an undisturbed local run.
func (g *gated) wantFinished(run runJSON, starts, tasks int) {
	g.t.Helper()
	if gotStarts, gotTasks := g.starts(), len(g.tasks("all")); gotStarts != starts || gotTasks != tasks {
		g.t.Errorf("%d runs and %d tasks, want %d and %d", gotStarts, gotTasks, starts, tasks)
	}
	g.wantCleanSpool()
	wantSameArtifacts(g.t, run, g.run("--store", filepath.Join(g.t.TempDir(), "store.db")))
}

func TestIntegrationRestart(t *testing.T) {
	g := newGated(t, "study", "")
	first := g.held()
	first.signal(syscall.SIGKILL)
	first.wait(-1)
	second := g.start("--executor", "slurm")
	g.open()
	g.wantFinished(second.wait(0), 8, 4)
}

func TestIntegrationDetach(t *testing.T) {
	g := newGated(t, "study", "")
	for range 2 {
		for _, stage := range g.run("--executor", "slurm", "--detach").Stages {
			if stage.Address == "evaluate.train" && stage.Status != "skipped" {
				t.Errorf("evaluate.train is %s", stage.Status)
			}
		}
	}
	if tasks := g.tasks("pending,running"); len(tasks) != 4 {
		t.Errorf("the queue holds %v, want 4 tasks", tasks)
	}
	g.open()
	g.wantFinished(g.run(), 8, 4)
}

func TestIntegrationInterrupt(t *testing.T) {
	g := newGated(t, "study", "")
	p := g.held()
	p.signal(syscall.SIGINT)
	p.wait(130)
	eventually(t, "the tasks are cancelled", func() bool { return len(g.tasks("cancelled")) == 4 })
	g.open()
	g.wantFinished(g.run(), 12, 4)
}

func TestIntegrationCancelledTask(t *testing.T) {
	g := newGated(t, "study", "")
	p := g.held()
	victim := g.tasks("running")[0]
	must(t, exec.Command("scancel", victim).Run())
	eventually(t, "the task is cancelled", func() bool { return len(g.tasks("cancelled")) == 1 })
	g.open()
	if run := p.wait(1); run.ModelRuns.Failed != 1 || !strings.Contains(p.stderr.String(), victim+" was cancelled") {
		t.Errorf("%d runs failed, want 1 for which %s was cancelled:\n%s", run.ModelRuns.Failed, victim, &p.stderr)
	}
	g.wantFinished(g.run("--executor", "slurm"), 9, 5)
}

// Slurm's shortest limit is a minute, which makes this the slowest test.
func TestIntegrationTimeLimit(t *testing.T) {
	g := newGated(t, "study", "time = \"1m\"\npoll = \"2s\"")
	p := g.held()
	if run := p.wait(1); run.ModelRuns.Failed != 4 || !strings.Contains(p.stderr.String(), "timed out (raise time") {
		t.Errorf("%d runs failed, want 4 that timed out:\n%s", run.ModelRuns.Failed, &p.stderr)
	}
	g.open()
	g.wantFinished(g.run(), 12, 4)
}

func TestIntegrationRequeuedTask(t *testing.T) {
	g := newGated(t, "study", "")
	p := g.held()
	victim := g.tasks("running")[0]
	must(t, exec.Command("scontrol", "requeue", victim).Run())
	eventually(t, "the task is pending", func() bool { return len(g.tasks("pending")) == 1 })
	g.open()
	// Slurm would hold it back for two minutes.
	must(t, exec.Command("scontrol", "update", "JobId="+victim, "StartTime=now").Run())
	g.wantFinished(p.wait(0), 9, 4)
}

func TestIntegrationImpossibleRequest(t *testing.T) {
	g := newGated(t, "study", "cpus = 999")
	p := g.start("--executor", "slurm")
	p.wait(1)
	if left := g.tasks("pending"); len(left) > 0 || !strings.Contains(p.stderr.String(), "PartitionConfig") {
		t.Errorf("tasks %v are left, and tailwise said:\n%s", left, &p.stderr)
	}
}

func TestIntegrationOddFolders(t *testing.T) {
	t.Parallel()
	for name, folder := range map[string]string{"percent": `it's "100%j" $(touch oops) [a]`, "backslash": `back\slash %a`} {
		t.Run(name, func(t *testing.T) {
			g := newGated(t, folder, `options = ["--comment=it's $(touch oops)"]`)
			g.open()
			g.wantFinished(g.run("--executor", "slurm"), 8, 4)
			if _, err := os.Stat(filepath.Join(g.dir, "oops")); err == nil {
				t.Error("text was run as a command")
			}
		})
	}
}

func TestIntegrationPythonFunction(t *testing.T) {
	need(t, "sbatch", "python3")
	sites := [2]*site{}
	for i := range sites {
		sites[i] = newSite(t, "study", "function.hcl")
		sites[i].write("function.hcl", `
input "x" { distribution = uniform(0, 1) }
model "m" {
  python = "function.py:f"
  output "y" {}
}
executor "slurm" { points_per_task = 4 }
sample "train" { n = 8 }
evaluate "train" {
  from  = sample.train
  model = model.m
}
`)
		sites[i].write("function.py", "from law import slope\ndef f(x): return slope * x\n")
		sites[i].write("law.py", "slope = 3\n")
	}
	wantSameArtifacts(t, sites[0].run("--executor", "slurm"), sites[1].run())
	sites[0].wantCleanSpool()
}
