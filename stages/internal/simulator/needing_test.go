package simulator

import (
	"os"
	"path/filepath"
	"testing"
)

func TestOutputsThatAreNotNeededFailNoRun(t *testing.T) {
	for name, c := range map[string]struct {
		script, protocol string
		batch            int
	}{
		"missing":       {script: `echo '{"y": 1}'`},
		"NaN":           {script: `echo '{"y": 1, "z": NaN}'`},
		"failure value": {script: `echo '{"y": 1, "z": -9.99e2}'`},
		"empty cell":    {script: `printf 'y,z\n1,\n'`, batch: 2},
		"no column":     {script: `printf 'y\n1\n'`, batch: 2},
		"driver":        {script: `echo 1 nan > $2`, protocol: "dakota"},
	} {
		t.Run(name, func(t *testing.T) {
			tally, dir := filepath.Join(t.TempDir(), "tally"), t.TempDir()
			spec := shell(t, `printf x >> "$TALLY"; `+c.script)
			spec.Outputs, spec.FailureValues = []Output{{Name: "y"}, {Name: "z"}}, map[string][]float64{"z": {-999}}
			spec.Protocol, spec.Batch, spec.Retries, spec.Env = c.protocol, c.batch, 2, map[string]string{"TALLY": tally}
			whole, point := must(Load(spec)), []float64{1, 2}
			part := whole.Needing([]string{"y"})
			if part.Key(point) != whole.Key(point) || part != whole.Needing([]string{"y"}) || whole.Needing([]string{"z", "y"}) != whole {
				t.Error("it is another program")
			}
			must(part.Snapshot(dir))
			record := must(must(OpenKit(dir)).Run(t.Context(), t.TempDir(), [][]float64{point}))[0]
			if runs := len(must(os.ReadFile(tally))); runs != 1 || !record.Good {
				t.Errorf("%d runs, good: %v", runs, record.Good)
			}
			expect(t, part, record, "[1 NaN]")
			if _, f := whole.Read(record); f == nil || f.Rerun || f.Unreadable != (name == "no column") {
				t.Errorf("with every output needed: %+v", f)
			}
		})
	}
}
