package hclspec

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailwise-uq/tailwise/stages"
)

func program(body string) string { return `model "m" { | ` + body + ` | output "y" {} | }` }

// Each case has one fault, which must give exactly one error.
func TestProgramErrors(t *testing.T) {
	const run = `command = ["true"] | `
	for _, c := range []struct {
		text   string
		line   int
		detail string
	}{
		{program(`command = "python3 sim.py ${a}"`), 2, `["python3", "sim.py", "${a}"]`},
		{program(`command = "sim > log"`), 2, `["sh", "-c", "sim > log"]`},
		{program(`comand = ["true"]`), 2, `"command"?`},
		{program(`timeout = "1s"`), 1, "needs a command"},
		{program(`command = []`), 2, "needs a program"},
		{program(`command = ["x", "${2 * a * c}"]`), 2, `no input or let "c"`},
		{program(`command = ["x", a == 1 ? ["p"] : "q"]`), 2, "a number or text"},
		{program(`command = ["x", upper("${a}")]`), 2, "changes from point to point"},
		{program(`command = ["x", a + noise(1)]`), 2, "cannot be handed noise"},
		{program(`command = ["x", "${2 * a:%.3f}"]`), 2, `format("%.3f", x)`},
		{program(`command = ["x", "${HOME}"]`), 2, "$${HOME}"},
		{program(`command = ["x", format("%x", a)]`), 2, "no format"},
		{program(`command = ["x", a] | batch = 2`), 2, "inputs.csv"},
		{program(run + `timeout = 10`), 3, "its unit"},
		{program(run + `keep = "lots"`), 3, "a size"},
		{program(run + `files = ["*.none"]`), 3, "matches no file"},
		{program(run + `output "z" { value = y + noise(1) }`), 1, "model of formulas"},
		{program(run + `output "z" { | value = a | file = "out" | }`), 5, "has a value"},
		{program(run + `output "z" { | pattern = "z" | }`), 4, "one group"},
		{program(run + `output "z" { pattern = "^gain\s*=\\s*\"(\S+)%$" }`), 3, `Write "^gain\\s*=\\s*\"(\\S+)%$".`},
		{program(run + `output "a" {}`), 3, "is an input"},
		{`model "m" { | retries = 1 | output "y" { value = a } | }`, 2, "has formulas"},
		{`executor "pbs" {}`, 1, `"slurm"`},
		{`executor "slurm" { | memory = "much" | }`, 2, "not a size"},
	} {
		got := diagnose(t, preamble+lines(c.text), Options{})
		if len(got) != 1 || got[0].Line != c.line+4 || !strings.Contains(got[0].Detail, c.detail) {
			t.Errorf("%s: got %v, want %q on line %d", c.text, got, c.detail, c.line+4)
		}
	}
}

func parsed(t *testing.T, text string) *Study {
	t.Helper()
	study, err := Parse("study.hcl", []byte(preamble+lines(text)), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return study
}

func TestInputsInArguments(t *testing.T) {
	study := parsed(t, program(`command = concat(["x", "${a}", "-b=${b}", "$${a}"], [var.n, format("%03d%% %8.2f $%v", var.n, a, b)])`)+
		` | evaluate "e" { | from = sample.train | model = model.m | }`)
	const want = `"x" "${a}" "-b=${b}" "$${a}" "50" "050% ${a:%8.2f} $$${b}"`
	key := study.Stages[1].Key(1, 0)
	if !slices.ContainsFunc(key, func(line stages.KeyLine) bool { return line.Value == want }) {
		t.Errorf("no %s in %v", want, key)
	}
}

func TestExecutor(t *testing.T) {
	got := parsed(t, `executor "slurm" { | partition = "long" | points_per_task = var.n | options = ["--qos=low"] | poll = "1m" | }`).Cluster
	if want := (stages.Cluster{Partition: "long", PointsPerTask: 50, Options: []string{"--qos=low"}, Poll: time.Minute}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestMapKeysComeInNaturalOrder(t *testing.T) {
	want := []string{"-2", "-1", "0.05", "0.1", "a", "a_0.25", "a_0.5", "a_40", "a_100", "b"}
	study := parsed(t, fmt.Sprintf(`sample "s" { | for_each = { for key in split(",", %q) : key => 9 } | n = each.value | }`, strings.Join(want, ",")))
	for i, stage := range study.Stages[1:] {
		if stage.Address() != "sample.s."+want[i] {
			t.Errorf("stage %d is %s, want key %s", i, stage.Address(), want[i])
		}
	}
}
