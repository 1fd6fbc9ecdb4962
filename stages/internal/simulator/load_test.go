package simulator

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func fileNames(p *Program) string {
	var names []string
	for _, f := range p.manifest.Files {
		names = append(names, f.Name)
	}
	return strings.Join(names, " ")
}

func TestWhichFilesAreTaken(t *testing.T) {
	spec := shell(t, "")
	for _, name := range []string{"a.lib", "p/b.lib", "p/q/c.lib", "p/.rc", "p/__pycache__/x", "out", "my deck", ".tailwise/store.db", "s.db", "s.db-wal", "../up.py"} {
		write(t, spec.Dir, name, name)
	}
	must(0, os.Symlink("..", filepath.Join(spec.Dir, "p/q/loop")))
	spec.Outputs[0].File, spec.Exclude = "out", []string{filepath.Join(spec.Dir, "s.db")}
	for _, c := range []struct{ argument, glob, want string }{
		{"", "*.lib", "a.lib"},
		{"", "**/*.lib", "a.lib p/b.lib p/q/c.lib"},
		{"", "p", "p/.rc p/b.lib p/q/c.lib"},
		{"", "p/**", "p/b.lib p/q/c.lib"},
		{"", ".", "a.lib my deck p/.rc p/b.lib p/q/c.lib sim.sh"},
		{"--deck=my deck", "", "my deck"},
		{"sh ./sim.sh<'my deck' out >> a.lib", "", "my deck sim.sh"},
		{"../up.py", "", "../up.py"},
		{filepath.Join(spec.Dir, "a.lib"), "", "a.lib"},
	} {
		spec.Command, spec.Files = []string{"true", c.argument}, strings.Fields(c.glob)
		if got := fileNames(must(Load(spec))); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

// Run keys depend on these rules, in which glob libraries differ.
func TestGlobSyntax(t *testing.T) {
	spec := shell(t, "")
	for _, name := range []string{"a.lib", "b.lib", ".h.lib", "!.lib", "{a,b}.lib", "../up/u.lib"} {
		write(t, spec.Dir, name, name)
	}
	for glob, want := range map[string]string{
		"{a,b}*":    "{a,b}.lib",
		"[!a].lib":  "!.lib a.lib",
		"[^a]*.lib": "!.lib b.lib {a,b}.lib",
		"../up/*":   "../up/u.lib",
	} {
		spec.Command, spec.Files = []string{"true"}, []string{glob}
		if got := fileNames(must(Load(spec))); got != want {
			t.Errorf("%s: got %q, want %q", glob, got, want)
		}
	}
}

func TestWhatRunsIsWhatWasHashed(t *testing.T) {
	spec := shell(t, `. ../up.sh`)
	write(t, spec.Dir, "../up.sh", `echo '{"y": 1}'`)
	spec.Command, spec.Files = []string{filepath.Join(spec.Dir, "sim.sh")}, []string{"../up.sh"}
	p := must(Load(spec))
	write(t, spec.Dir, "sim.sh", "exit 1")
	write(t, spec.Dir, "../up.sh", "exit 2")
	expect(t, p, must(must(p.Snapshot(t.TempDir())).Run(t.Context(), t.TempDir(), [][]float64{{1, 2}}))[0], "[1]")

	p.manifest.Files[0].content = nil // as for a large file
	if _, err := p.Snapshot(t.TempDir()); err == nil || !strings.Contains(err.Error(), "up.sh has changed") {
		t.Errorf("got %v", err)
	}
}

func TestKey(t *testing.T) {
	key := func(change func(*Spec)) string {
		spec := shell(t, "true")
		change(&spec)
		point := []float64{1, 2}
		if spec.Inputs[0] == "a" {
			slices.Reverse(point)
		}
		return must(Load(spec)).Key(point)
	}
	seen := map[string]bool{key(func(*Spec) {}): true}
	if !seen[key(func(s *Spec) {
		s.Inputs, s.Outputs, s.Timeout, s.Retries, s.Keep = []string{"a", "b"}, []Output{{Name: "z", Pattern: "(.)"}}, 1, 1, 2000
	})] {
		t.Error("the key holds what cannot change a run")
	}
	for i, change := range []func(*Spec){
		func(s *Spec) { write(t, s.Dir, "sim.sh", "false") },
		func(s *Spec) { s.Command = append(s.Command, "${a}") },
		func(s *Spec) { s.Command = append(s.Command, "$${a}") },
		func(s *Spec) { s.Env = map[string]string{"X": ""} },
		func(s *Spec) { s.Templates = map[string]string{"deck": "sim.sh"} },
		func(s *Spec) { s.Version = "2" },
		func(s *Spec) { s.Inputs[1] = "c" },
		func(s *Spec) { s.Batch = 2 },
		func(s *Spec) { s.Batch, s.Inputs = 2, []string{"a", "b"} },
		func(s *Spec) { s.Protocol = "dakota" },
		func(s *Spec) { s.Protocol, s.Outputs[0].Name = "dakota", "z" },
	} {
		k := key(change)
		if seen[k] {
			t.Errorf("change %d is not in the key", i)
		}
		seen[k] = true
	}
}

func TestSystem(t *testing.T) {
	spec, bin := shell(t, ""), t.TempDir()
	write(t, bin, "solver", "release 1")
	t.Setenv("PATH", bin)
	spec.Command = []string{"sh", "-c", "cd . && solver deck"}
	want := []SystemFile{{"solver", filepath.Join(bin, "solver"), hashOf([]byte("release 1"))}}
	p, records := run(t, spec)
	if !slices.Equal(p.System(), want) || !slices.Equal(records[0].System, want) {
		t.Errorf("got %v and %v", p.System(), records[0].System)
	}
	expect(t, p, records[0], "cannot start sh")
}

func TestFaultsComeTogether(t *testing.T) {
	spec := shell(t, "\n${a}\n${r2} ${b:%s}\n${a")
	spec.Command, spec.Templates, spec.Files = []string{"./sim"}, map[string]string{"deck": "sim.sh", "../x": "sim.sh"}, []string{"*.lib"}
	spec.Outputs = []Output{{Name: "y", Pattern: "y", File: "/tmp/out"}}
	_, err := Load(spec)
	faults, _ := errors.AsType[SpecErrors](err)
	want := []string{
		"output.y.file inside", "output.y.pattern one group", "templates ../x", `templates sim.sh line 3: There is no input "r2"`,
		"templates no format", "templates line 4", "files matches no file", "command no ./sim",
	}
	if len(faults) != len(want) {
		t.Fatal(err)
	}
	for i, f := range faults {
		if attribute, detail, _ := strings.Cut(want[i], " "); f.Attribute != attribute || !strings.Contains(f.Detail, detail) {
			t.Errorf("got %s: %v, want %s", f.Attribute, f, want[i])
		}
	}
}
