//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/tailwise-uq/tailwise/store"
)

// says runs a command, and checks its exit code and that its output has each phrase.
func says(t *testing.T, cmd *exec.Cmd, code int, phrases ...string) {
	t.Helper()
	out, err := cmd.CombinedOutput()
	if got := exitCode(err); got != code {
		t.Fatalf("%v: exit code %d (%v), want %d:\n%s", cmd.Args, got, err, code, out)
	}
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(strings.Fields(string(out)), " "), phrase) {
			t.Errorf("%v does not say %q:\n%s", cmd.Args, phrase, out)
		}
	}
}

func (b bench) command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(b.Context(), "tailwise", args...)
	cmd.Dir = b.dir
	return cmd
}

func (b bench) storeFile() string { return store.DefaultPath(filepath.Join(b.dir, "study.hcl")) }

// rewrite changes the bytes of the closed store.
func (b bench) rewrite(change func([]byte) []byte) {
	data, err := os.ReadFile(b.storeFile())
	must(b.T, err)
	must(b.T, os.WriteFile(b.storeFile(), change(data), 0o666))
}

// repairs checks that a fault is named, stops gc and is repaired, and that a run of 8 points then gives want.
func (b bench) repairs(want runJSON, fault string) {
	b.Helper()
	says(b.T, b.command("check"), 1, fault, "tailwise check --repair")
	says(b.T, b.command("gc"), 1, "tailwise check")
	says(b.T, b.command("check", "--repair"), 0, fault, "Repaired")
	says(b.T, b.command("check"), 0)
	got, _ := b.run(8)
	must(b.T, got.differs(want))
	says(b.T, b.command("check"), 0)
}

const quickScript = `echo "y=$1$2" | tr -d . | sed 's/=/=0./'`

func TestFlippedByteIsNamedAndRepaired(t *testing.T) {
	for name, part := range map[string]int{"summary": 0, "structure": 1, "column 3": 4} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, quickScript)
			want, _ := b.run(8)
			db, err := store.OpenReadOnly(b.storeFile())
			must(t, err)
			parts, err := db.Artifact(want.Stages[1].Artifact)
			must(t, err)
			must(t, db.Close())
			flipped := slices.Clone(parts[part])
			flipped[len(flipped)/2] ^= 1
			b.rewrite(func(data []byte) []byte { return bytes.ReplaceAll(data, parts[part], flipped) })
			says(t, b.command("show", "study.hcl", "evaluate.e", "--csv"), 1, "damaged")
			b.repairs(want, "evaluate.e of run 1 is damaged: its "+name)
			if b.size("calls") != 8 {
				t.Errorf("%d model runs, want 8", b.size("calls"))
			}
		})
	}
}

func TestEditedRowsAreNamedAndRepaired(t *testing.T) {
	for statement, fault := range map[string]string{
		`UPDATE log SET body = replace(body, '"8"', '"9"') WHERE seq = 3`: "log record 3, the start of run 2, was changed",
		`UPDATE log_texts SET text = replace(text, '(0, 1)', '(0, 2)')`:   "the start of run 1, has a",
		`DELETE FROM log WHERE seq = 2`:                                   "log record 2 was removed",
		`DELETE FROM log WHERE seq = 4`:                                   "log record 4 was removed",
		`DELETE FROM log WHERE seq > 2`:                                   "log records 3 to 4 were removed",
		`UPDATE model_runs SET good = 0 WHERE rowid = 2`:                  "of evaluate.e of run 2 does not match",
		`DELETE FROM model_runs WHERE rowid = 2`:                          "evaluate.e of run 2 lacks 1 of its model runs",
		`UPDATE stage_cache SET lines = 'x' WHERE rowid = 1`:              "cache row of sample.s of run 2",
		`DELETE FROM artifacts WHERE rowid = 1`:                           "artifact of sample.s of run 2 is missing",
		`UPDATE chunks SET data = x'00' WHERE rowid = 1`:                  "file sim.sh of run 2",
		`DROP TABLE stage_runs`:                                           "table stage_runs is missing",
	} {
		t.Run(fault, func(t *testing.T) {
			b := newBench(t, quickScript)
			want, _ := b.run(8)
			b.run(8)
			db := b.database()
			_, err := db.Exec(`DROP TRIGGER log_no_update; DROP TRIGGER log_no_delete; ` + statement)
			must(t, err)
			must(t, db.Close())
			if strings.Contains(statement, " log ") {
				says(t, b.command("run"), 0, "chain is broken: "+fault)
				got, _ := b.run(8)
				must(t, got.differs(want))
				defer says(t, b.command("check"), 0, "Known break: "+fault)
			}
			b.repairs(want, fault)
		})
	}
}

func TestBrokenDatabaseIsSalvaged(t *testing.T) {
	for fault, change := range map[string]func([]byte) []byte{
		"truncated":           func(data []byte) []byte { return data[:len(data)-100_000] },
		"header is destroyed": func(data []byte) []byte { clear(data[:16384]); return data },
	} {
		t.Run(fault, func(t *testing.T) {
			b := newBench(t, quickScript)
			want, _ := b.run(8)
			says(t, tailwise(t, b.storeFile(), "run"), 0)
			b.rewrite(change)
			says(t, b.command("run"), 1, "corrupt", "tailwise check")
			b.repairs(want, fault)
			if b.size("calls") != 8 || b.size(".tailwise/store.db.damaged") == 0 {
				t.Errorf("%d model runs, and an old file of %d bytes", b.size("calls"), b.size(".tailwise/store.db.damaged"))
			}
		})
	}
}

func TestFullDiskLosesNothing(t *testing.T) {
	t.Parallel()
	path := newStore(t)
	finish(t, path, "--target", "sample.train")
	info, err := os.Stat(path)
	must(t, err)
	limit := fmt.Sprintf(`trap '' XFSZ; ulimit -f %d; exec tailwise run testdata/tails.hcl --store "$0"`, info.Size()/1024)
	says(t, exec.CommandContext(t.Context(), "sh", "-c", limit, path), 1, "no room")
	says(t, tailwise(t, path, "check"), 0, "No faults")
	must(t, finish(t, path).differs(finish(t, newStore(t))))
}

func TestReadOnlyFolderIsNamed(t *testing.T) {
	b := newBench(t, quickScript)
	want, _ := b.run(8)
	// Root may write anywhere, so the child is nobody, with a binary that it can reach.
	binary, err := exec.LookPath("tailwise")
	must(t, err)
	data, err := os.ReadFile(binary)
	must(t, err)
	binary = filepath.Join(b.dir, "tailwise")
	syscall.ForkLock.RLock() // A child forked meanwhile would hold the file open for writing.
	err = os.WriteFile(binary, data, 0o755)
	syscall.ForkLock.RUnlock()
	must(t, err)
	folder := filepath.Dir(b.storeFile())
	for path, mode := range map[string]os.FileMode{filepath.Dir(b.dir): 0o755, b.dir: 0o755, folder: 0o555, b.storeFile(): 0o444} {
		must(t, os.Chmod(path, mode))
	}
	guest := func(args ...string) *exec.Cmd {
		cmd := b.command(args...)
		if cmd.Path = binary; os.Getuid() == 0 {
			cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
		}
		return cmd
	}
	says(t, guest("run", "--var", "n=9"), 1, "Cannot open or write the store")
	says(t, guest("gc"), 1, "Cannot open or write the store")
	says(t, guest("check"), 0, "No faults in 1 run")
	says(t, guest("gc", "--dry-run"), 0, "Would free 0")
	must(t, os.Chmod(folder, 0o755))
	must(t, os.Chmod(b.storeFile(), 0o644))
	got, _ := b.run(8)
	must(t, got.differs(want))
}

func TestGCKeepsModelRunsUnlessTold(t *testing.T) {
	b := newBench(t, quickScript)
	b.run(8)
	b.run(4)
	stale := filepath.Join(b.storeFile()+"-spool", strings.Repeat("a", 64))
	must(t, os.MkdirAll(stale, 0o777))
	says(t, b.command("gc"), 0, "2 of 2 runs", "Freed 0 artifacts")
	says(t, b.command("gc", "--keep", "0", "--keep-within", "1d"), 0, "Freed 0 artifacts")
	says(t, b.command("gc", "--keep-within", "soon"), 2, "30d")
	says(t, b.command("gc", "--keep", "0", "--model-runs", "--dry-run"), 0, "Would free 2 artifacts, 0 files and 4 model runs")
	says(t, b.command("gc", "--keep", "0"), 0, "Freed 2 artifacts, 0 files and 0 model runs", "Left 4 model runs")
	says(t, b.command("show", "study.hcl", "evaluate.e", "--run", "1"), 1, "freed")
	says(t, b.command("gc", "--keep", "0", "--model-runs"), 0, "4 model runs", "spool of 1 program")
	says(t, b.command("check"), 0, "No faults in 2 runs, 2 artifacts and 4 model runs")
	b.run(8)
	if _, err := os.Stat(stale); err == nil || b.size("calls") != 12 {
		t.Errorf("%d model runs, want 12; the stale spool gives %v", b.size("calls"), err)
	}
}

func TestGCKeepsTheModelRunsOfAKilledRun(t *testing.T) {
	b := newBench(t, slowScript)
	process, wait := b.start(40)
	b.await("calls", 10)
	must(t, process.Kill())
	wait(-1)
	says(t, b.command("gc", "--model-runs"), 0, "Freed 0 artifacts, 0 files and 0 model runs")
	db, err := store.OpenReadOnly(b.storeFile())
	must(t, err)
	runs, err := db.Runs()
	must(t, err)
	must(t, db.Close())
	if done := runs[0].Stages(); len(done) != 1 || done[0].Address != "sample.s" {
		t.Errorf("the killed run finished %+v", done)
	}
}

func TestGCShrinksTheFile(t *testing.T) {
	t.Parallel()
	path := newStore(t)
	size := func() int64 {
		info, err := os.Stat(path)
		must(t, err)
		return info.Size()
	}
	finish(t, path, "--seed", "1")
	one := size()
	finish(t, path, "--seed", "2")
	two := size()
	says(t, tailwise(t, path, "gc", "--keep", "1"), 0)
	if after := size(); after > (one+two)/2 {
		t.Errorf("one run takes %d bytes, two %d, and one after gc %d", one, two, after)
	}
}

func TestFourProcessesBesideGC(t *testing.T) {
	t.Parallel()
	variants := [][]string{{"--seed", "1"}, {"--seed", "2"}, {"--seed", "1", "--replicates", "2"}}
	var cold []runJSON
	for _, args := range variants {
		cold = append(cold, finish(t, newStore(t), args...))
	}
	path := newStore(t)
	finish(t, path)
	var runs errgroup.Group
	for process := range 4 {
		runs.Go(func() error {
			for round := range 3 {
				v := (process + round) % len(variants)
				cmd := tailwise(t, path, "run", append([]string{"--json"}, variants[v]...)...)
				var stderr bytes.Buffer
				cmd.Stderr = &stderr
				stdout, err := cmd.Output()
				var run runJSON
				if err != nil || strings.Contains(stderr.String(), "damaged") || json.Unmarshal(stdout, &run) != nil {
					return fmt.Errorf("run: %w\n%s", err, &stderr)
				}
				if err := run.differs(cold[v]); err != nil {
					return err
				}
			}
			return nil
		})
	}
	done := make(chan error, 1)
	go func() { done <- runs.Wait() }()
	for len(done) == 0 {
		says(t, tailwise(t, path, "gc", "--keep", "0", "--model-runs"), 0)
	}
	must(t, <-done)
	says(t, tailwise(t, path, "check"), 0, "No faults in 13 runs")
}

func TestRunsOutliveAFlippedBitInTheirRootPage(t *testing.T) {
	const pageSize = 16384
	// Long runs overflow to further pages, and many need a root that is no leaf.
	for fault, test := range map[string]struct {
		script   string
		runs, at int
	}{
		"type of a leaf":        {quickScript, 8, 0},
		"type of a root":        {"seq 300; " + quickScript, 60, 0},
		"count of cells":        {"seq 300; " + quickScript, 60, 4},
		"last child, long runs": {"seq 9000; " + quickScript, 12, 8},
	} {
		t.Run(fault, func(t *testing.T) {
			b := newBench(t, test.script)
			want, _ := b.run(test.runs)
			db, root := b.database(), 0
			must(t, db.QueryRow(`SELECT rootpage FROM sqlite_schema WHERE name = 'model_runs'`).Scan(&root))
			must(t, db.Close())
			b.rewrite(func(data []byte) []byte { data[(root-1)*pageSize+test.at] ^= 0x40; return data })
			says(t, b.command("check", "--repair"), 0)
			// With no stage cached, every run is read.
			_, err := b.database().Exec(`DELETE FROM stage_cache`)
			must(t, err)
			got, _ := b.run(test.runs)
			if must(t, got.differs(want)); b.size("calls") != test.runs {
				t.Errorf("%d model runs for %d points", b.size("calls"), test.runs)
			}
		})
	}
}
