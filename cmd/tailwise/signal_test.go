//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// tailwise prepares a command on the shared study.
func tailwise(t *testing.T, store, name string, args ...string) *exec.Cmd {
	return exec.CommandContext(t.Context(), "tailwise", append([]string{name, "testdata/tails.hcl", "--store", store}, args...)...)
}

func newStore(t *testing.T) string { return filepath.Join(t.TempDir(), "store.db") }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// finish runs the study to its end, which must come without complaint about the store.
func finish(t *testing.T, store string, args ...string) (run runJSON) {
	t.Helper()
	cmd := tailwise(t, store, "run", append(args, "--json")...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil || strings.Contains(stderr.String(), "damaged") {
		t.Fatalf("run: %v\n%s", err, &stderr)
	}
	must(t, json.Unmarshal(stdout, &run))
	return run
}

func TestKillLeavesASoundStore(t *testing.T) {
	start := time.Now()
	want := finish(t, newStore(t))
	span := time.Since(start)

	random := rand.New(rand.NewPCG(1, 2))
	kills := 0
	for round := range 8 {
		store := newStore(t)
		// Later kills fall on the recovery from earlier ones.
		for attempt := range 3 {
			cmd := tailwise(t, store, "run")
			must(t, cmd.Start())
			time.Sleep(time.Duration(random.Float64() * float64(span) / float64(attempt+1)))
			must(t, cmd.Process.Kill())
			switch code := exitCode(cmd.Wait()); code {
			case -1:
				kills++
			case 0:
			default:
				t.Fatalf("round %d: a run after a kill gave exit code %d", round, code)
			}
		}
		if out, err := tailwise(t, store, "plan").CombinedOutput(); err != nil {
			t.Fatalf("round %d: plan: %v\n%s", round, err, out)
		}
		if err := finish(t, store).differs(want); err != nil {
			t.Fatalf("round %d: %v", round, err)
		}
		// A cached run reads only summaries, so read a whole table too.
		if out, err := tailwise(t, store, "show", "evaluate.pool").CombinedOutput(); err != nil {
			t.Fatalf("round %d: show: %v\n%s", round, err, out)
		}
	}
	if kills == 0 {
		t.Error("every run ended before it was killed")
	}
}

func TestInterruptKeepsWhatIsFinished(t *testing.T) {
	const replicates = "2"
	want := finish(t, newStore(t), "--replicates", replicates)
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			store := newStore(t)
			kept := map[string]bool{}
			for _, stage := range interrupt(t, store, signal).Stages {
				if stage.Status == "failed" {
					t.Errorf("%s counts as failed", stage.Address)
				}
				if stage.Status == "computed" && stage.Replicate < 2 {
					kept[stage.Key] = true
				}
			}
			if len(kept) == 0 {
				t.Fatal("no stage was finished")
			}
			resumed := finish(t, store, "--replicates", replicates)
			must(t, resumed.differs(want))
			for _, stage := range resumed.Stages {
				if kept[stage.Key] && stage.Status != "cached" {
					t.Errorf("%s was finished, and is now %s", stage.Address, stage.Status)
				}
			}
		})
	}
}

// interrupt signals a long run once it has stored a stage of replicate 0.
func interrupt(t *testing.T, store string, signal syscall.Signal) (run runJSON) {
	cmd := tailwise(t, store, "run", "--json", "--replicates", "500")
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	must(t, cmd.Start())
	for tries := 0; tailwise(t, store, "show", "sample.train").Run() != nil; tries++ {
		if tries == 1000 {
			t.Fatal("the run stored nothing")
		}
		time.Sleep(10 * time.Millisecond)
	}
	must(t, cmd.Process.Signal(signal))
	if code := exitCode(cmd.Wait()); code != 130 || !strings.Contains(stderr.String(), "Run 1 interrupted") {
		t.Fatalf("exit code %d, want 130 and word of the interruption:\n%s", code, &stderr)
	}
	must(t, json.Unmarshal(stdout.Bytes(), &run))
	return run
}

func TestSecondInterruptQuitsAtOnce(t *testing.T) {
	store := newStore(t)
	finish(t, store, "--target", "sample.pool", "--var", "pool=50000")

	// The table overfills a pipe that nobody reads, so the command is stuck.
	cmd := tailwise(t, store, "show", "sample.pool", "--csv", "--var", "pool=50000")
	stdout, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	_, err = stdout.Read(make([]byte, 1))
	must(t, err)
	time.Sleep(200 * time.Millisecond)

	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	for range 200 {
		_ = cmd.Process.Signal(syscall.SIGINT) // it may have just ended
		select {
		case err := <-ended:
			if code := exitCode(err); code != 130 {
				t.Fatalf("exit code %d, want 130", code)
			}
			return
		case <-time.After(50 * time.Millisecond):
		}
	}
	t.Fatal("the command outlived repeated interrupts")
}
