//go:build unix

package main

import (
	"bytes"
	"database/sql"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A bench is a folder with testdata/program.hcl and a script for it to run.
type bench struct {
	*testing.T
	dir string
}

const slowScript = `sleep 0.02; echo "y=$1"`

func newBench(t *testing.T, script string) bench {
	t.Parallel()
	return bench{T: t}.another(script)
}

func (b bench) another(script string) bench {
	b.dir = b.TempDir()
	study, err := os.ReadFile("testdata/program.hcl")
	must(b.T, err)
	must(b.T, os.WriteFile(filepath.Join(b.dir, "study.hcl"), study, 0o666))
	must(b.T, os.WriteFile(filepath.Join(b.dir, "sim.sh"), []byte("echo >> \"$CALLS\"\n"+script), 0o666))
	return b
}

// start begins a run. Its wait checks the exit code, and gives the JSON and stderr.
func (b bench) start(n int, args ...string) (process *os.Process, wait func(code int) (runJSON, string)) {
	cmd := exec.CommandContext(b.Context(), "tailwise", append([]string{"run", "--json", "-j", "3", "--var", fmt.Sprint("n=", n)}, args...)...)
	var stdout, stderr bytes.Buffer
	cmd.Dir, cmd.Stdout, cmd.Stderr = b.dir, &stdout, &stderr
	cmd.Env = append(os.Environ(), "CALLS="+filepath.Join(b.dir, "calls"), "TMPDIR="+b.dir)
	must(b.T, cmd.Start())
	return cmd.Process, func(code int) (run runJSON, _ string) {
		b.Helper()
		if got := exitCode(cmd.Wait()); got != code {
			b.Fatalf("exit code %d, want %d:\n%s", got, code, &stderr)
		}
		if code >= 0 {
			must(b.T, json.Unmarshal(stdout.Bytes(), &run))
		}
		return run, stderr.String()
	}
}

func (b bench) run(n int, args ...string) (runJSON, string) {
	_, wait := b.start(n, args...)
	return wait(0)
}

func (b bench) size(file string) int {
	data, _ := os.ReadFile(filepath.Join(b.dir, file)) // None is as good as empty.
	return len(data)
}

func (b bench) await(file string, lines int) {
	for deadline := time.Now().Add(time.Minute); b.size(file) < lines; time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.Fatalf("%s has %d lines, want %d", file, b.size(file), lines)
		}
	}
}

func (b bench) database() *sql.DB {
	db, err := sql.Open("sqlite3", filepath.Join(b.dir, ".tailwise", "store.db"))
	must(b.T, err)
	b.Cleanup(func() { must(b.T, db.Close()) })
	return db
}

func TestKillLosesOnlyRunsInProgress(t *testing.T) {
	b := newBench(t, slowScript)
	process, wait := b.start(40)
	b.await("calls", 15)
	must(t, process.Kill())
	wait(-1)
	got, _ := b.run(40)
	if calls := b.size("calls"); calls > 40+3 {
		t.Errorf("%d calls for 40 points and 3 jobs", calls)
	}
	want, _ := b.another(slowScript).run(40)
	must(t, got.differs(want))
}

func TestProcessesSharePoints(t *testing.T) {
	for _, journal := range []string{"wal", "delete"} {
		t.Setenv("TAILWISE_JOURNAL", journal)
		b := bench{T: t}.another(slowScript)
		_, first := b.start(40)
		_, second := b.start(50)
		_, third := b.start(50)
		first(0)
		got, _ := second(0)
		want, _ := third(0)
		must(t, got.differs(want))
		if calls := b.size("calls"); calls != 50 {
			t.Errorf("%s: %d calls for 50 points", journal, calls)
		}
	}
}

// hangs forks a child that keeps writing for as long as it lives.
const hangs = `(while echo >> "$CALLS.child"; do sleep 0.01; done) & wait`

func (b bench) wantNoChild() {
	before := b.size("calls.child")
	time.Sleep(200 * time.Millisecond)
	if after := b.size("calls.child"); before == 0 || after != before {
		b.Errorf("the child wrote %d lines, and then %d more", before, after-before)
	}
}

func TestInterruptEndsProgramsAndRecordsNoFailure(t *testing.T) {
	b := newBench(t, hangs)
	process, wait := b.start(8)
	b.await("calls.child", 3)
	must(t, process.Signal(syscall.SIGINT))
	wait(130)
	b.wantNoChild()
	var rows int
	must(t, b.database().QueryRow("SELECT (SELECT count(*) FROM model_runs) + (SELECT count(*) FROM claims)").Scan(&rows))
	if rows != 0 {
		t.Errorf("%d runs and claims are in the store", rows)
	}
}

func TestTimeoutEndsChildren(t *testing.T) {
	b := newBench(t, hangs)
	path := filepath.Join(b.dir, "study.hcl")
	study, err := os.ReadFile(path)
	must(t, err)
	must(t, os.WriteFile(path, bytes.Replace(study, []byte("  command"), []byte("timeout = \"1s\"\ncommand"), 1), 0o666))
	_, wait := b.start(1)
	if _, stderr := wait(1); !strings.Contains(stderr, "time") {
		t.Errorf("no word of the timeout:\n%s", stderr)
	}
	b.wantNoChild()
}

func TestDamagedRunIsRunAgain(t *testing.T) {
	b := newBench(t, `echo "y=$1"`)
	b.run(4)
	_, err := b.database().Exec("UPDATE model_runs SET record = (SELECT record FROM model_runs WHERE rowid = 2) WHERE rowid = 1")
	must(t, err)
	got, stderr := b.run(5)
	if calls := b.size("calls"); calls != 4+2 || !strings.Contains(stderr, "damaged") {
		t.Errorf("%d calls, and stderr\n%s", calls, stderr)
	}
	want, _ := b.another(`echo "y=$1"`).run(5)
	must(t, got.differs(want))
}

func TestTheRunAfterAKillEndsItsProgramsAndClearsItsFolders(t *testing.T) {
	b := newBench(t, `test -e "$CALLS.again" && { echo "y=$1"; exit; }
sh -c 'while :; do echo >> "$CALLS.beats"; sleep 0.01; done' & wait`)
	process, wait := b.start(3)
	b.await("calls", 3)
	b.await("calls.beats", 10)
	folders := func() []string { names, _ := filepath.Glob(filepath.Join(b.dir, "tailwise-*")); return names }
	must(t, os.WriteFile(filepath.Join(b.dir, "calls.again"), nil, 0o666))
	if _, stderr := b.run(2, "--seed", "2"); strings.Contains(stderr, "killed") || len(folders()) != 1 {
		t.Fatalf("a living run was disturbed: %q, %s", folders(), stderr)
	}
	must(t, process.Kill())
	wait(-1)
	b.await("calls.beats", b.size("calls.beats")+10)
	if _, stderr := b.run(3); !strings.Contains(stderr, "A run that was killed left") || folders() != nil {
		t.Errorf("%q are left: %s", folders(), stderr)
	}
	beats := b.size("calls.beats")
	if time.Sleep(100 * time.Millisecond); b.size("calls.beats") != beats {
		t.Error("a program of the killed run is still at work")
	}
}

func TestAFitTooLargeForTheMemoryIsRefusedInALine(t *testing.T) {
	b := newBench(t, "")
	study := "model \"m\" {\noutput \"y\" { value = x0 * x1 }\n}\nsample \"s\" { n = 120000 }\n" +
		"evaluate \"e\" {\nfrom = sample.s\nmodel = model.m\n}\nfit \"f\" {\nfrom = evaluate.e\ndegree = 6\nsolver = \"lars\"\n}\n"
	for j := range 8 {
		study += fmt.Sprintf("input \"x%d\" { distribution = uniform(0, 1) }\n", j)
	}
	must(t, os.WriteFile(filepath.Join(b.dir, "study.hcl"), []byte(study), 0o666))
	cmd := exec.Command("sh", "-c", "ulimit -d 1000000 && tailwise run")
	cmd.Dir = b.dir
	says(t, cmd, 1, "Not enough memory", "fit.f is too large: it needs at least")
}
