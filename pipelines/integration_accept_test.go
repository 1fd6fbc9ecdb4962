//go:build integration

package pipelines

import (
	"os/exec"
	"path/filepath"
	"testing"
)

func TestIntegrationAcceptOnCluster(t *testing.T) {
	g := newGated(t, "study", "")
	g.open()
	before := g.run()
	g.write("gated.sh", "# A comment.\n"+gatedScript)
	accept := exec.CommandContext(t.Context(), filepath.Join(binaryDir, "tailwise"), "accept", g.study, "--executor", "slurm")
	accept.Dir = g.dir
	if output, err := accept.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	if tasks, _ := filepath.Glob(filepath.Join(g.control, "task-*")); len(tasks) != 2 {
		t.Errorf("the check ran in %d tasks, want 2", len(tasks))
	}
	wantSameArtifacts(t, g.run("--executor", "slurm"), before)
	if g.starts() != 8+3 {
		t.Errorf("%d runs, want the first 8 and 3 for the check", g.starts())
	}
	if left, _ := filepath.Glob(filepath.Join(g.dir, ".tailwise", "tailwise-rerun-*")); left != nil {
		t.Errorf("the check left %v", left)
	}
}
