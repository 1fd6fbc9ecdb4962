package cli

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Each step's runs, which may recall the table, must agree with one in a new store.
func TestLargeTableIsRecalledOnlyAsItIs(t *testing.T) {
	dir := t.TempDir()
	study := filepath.Join(dir, "s.hcl")
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var rows strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&rows, "%d,%d,%d,%s\n", i%97, i%89, i%97+i%89*2, strings.Repeat("remark", 120))
	}
	results := func(args ...string) string {
		var out, errs bytes.Buffer
		if code := Main(append([]string{"run", study}, args...), &out, &errs); code != 0 {
			t.Fatalf("exit %d: %s", code, &errs)
		}
		return out.String()
	}
	const declared = "input \"a\" { distribution = uniform(0, 99) }\ninput \"b\" { distribution = uniform(0, 99) }\n"
	seen := map[string]bool{}
	for i, step := range []struct{ first, setting, inputs string }{
		{"1,1,100", "", ""}, {"1,1,900", "", ""}, {"1,1,900", "last_row = 2000", ""}, {"1,1,900", "", declared},
	} {
		write("d.csv", "a,b,y,note\n"+step.first+",x\n"+rows.String())
		write("s.hcl", step.inputs+"table \"t\" {\nfile = \"d.csv\"\noutputs = [\"y\"]\ninputs = [\"a\", \"b\"]\n"+step.setting+
			"\n}\nfit \"f\" {\nfrom = table.t\ndegree = 1\n}\n")
		want := results("--store", filepath.Join(dir, fmt.Sprint(i, ".db")))
		if seen[want] {
			t.Fatalf("step %d changes no result", i)
		}
		seen[want] = true
		for range 2 {
			if got := results(); got != want {
				t.Errorf("step %d gives\n%s\nwant\n%s", i, got, want)
			}
		}
	}
}
