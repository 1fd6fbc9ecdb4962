package simulator

import (
	"encoding/csv"
	"encoding/json"
	"strings"
	"testing"
)

func labelled(t *testing.T, labels ...string) *Program {
	return must(Load(Spec{
		Dir: t.TempDir(), Command: []string{"echo", "${m}", "${m:%-12s}"}, Inputs: []string{"m"},
		Labels: map[string][]string{"m": labels}, Outputs: []Output{{Name: "y"}},
	}))
}

func TestRunsAreKeyedOnALabelsText(t *testing.T) {
	before, after := labelled(t, "oak", "steel"), labelled(t, "glass", "oak", "steel")
	if before.Key([]float64{0}) != after.Key([]float64{1}) || before.Key([]float64{0}) == after.Key([]float64{0}) {
		t.Error("the key follows the label's place")
	}
}

func TestProgramsGetALabelsText(t *testing.T) {
	const text = `a "b", c\`
	p, point := labelled(t, "0", text), []float64{1}
	kit := must(OpenKit(func(dir string) string { must(p.Snapshot(dir)); return dir }(t.TempDir())))
	if args := must(kit.Prepare(t.TempDir(), point)).Args; args[1] != text || args[2] != text+"   " {
		t.Errorf("arguments %q", args)
	}
	var object map[string]string
	if err := json.Unmarshal(p.pointJSON(p.values(point)), &object); err != nil || object["m"] != text {
		t.Errorf("JSON %v: %v", object, err)
	}
	if rows := must(csv.NewReader(strings.NewReader(string(p.pointsCSV([][]float64{point})))).ReadAll()); rows[1][0] != text {
		t.Errorf("CSV %q", rows)
	}
	if params := string(labelled(t, "ash", "oak").paramsFile(point)); !strings.Contains(params, " oak m\n") {
		t.Errorf("Dakota's parameters:\n%s", params)
	}
}
