//go:build integration

package pipelines

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/tailwise-uq/tailwise/stages"
)

// binaryDir holds the tailwise that the tests drive. Its name tries the batch script's quoting.
var binaryDir string

func TestMain(m *testing.M) {
	var err error
	if binaryDir, err = os.MkdirTemp("", "tailwise's bin "); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(binaryDir) }()
	m.Run()
}

var build = sync.OnceValues(func() ([]byte, error) {
	return exec.Command("go", "build", "-o", filepath.Join(binaryDir, "tailwise"), "../cmd/tailwise").CombinedOutput()
})

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// need fails, rather than skips, without the programs: a skipped test would pass unseen.
func need(t *testing.T, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			t.Fatalf("%v; use make test-integration", err)
		}
		if program == "sbatch" && os.Getenv("TAILWISE_TEST_SLURM") == "" {
			t.Fatal("these tests cancel jobs, so they need a Slurm of their own; use make test-integration")
		}
	}
}

// A site is a folder with the examples in it, and one study that tailwise is run on.
type site struct {
	t          *testing.T
	dir, study string
}

func newSite(t *testing.T, folder, study string) *site {
	t.Helper()
	if output, err := build(); err != nil {
		t.Fatalf("go build: %v\n%s", err, output)
	}
	s := &site{t, filepath.Join(t.TempDir(), folder), study}
	must(t, os.CopyFS(s.dir, Files))
	return s
}

func (s *site) write(name, text string) {
	s.t.Helper()
	must(s.t, os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o666))
}

// A process is a `tailwise run`, in a process group of its own as under a shell.
type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr bytes.Buffer
}

func (s *site) start(args ...string) *process {
	s.t.Helper()
	p := &process{t: s.t}
	p.cmd = exec.CommandContext(s.t.Context(), filepath.Join(binaryDir, "tailwise"), append([]string{"run", s.study, "--json"}, args...)...)
	p.cmd.Dir, p.cmd.Stdout, p.cmd.Stderr = s.dir, &p.stdout, &p.stderr
	p.cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	must(s.t, p.cmd.Start())
	watchdog := time.AfterFunc(3*time.Minute, func() { _ = p.cmd.Process.Kill() })
	s.t.Cleanup(func() { watchdog.Stop() })
	return p
}

func (p *process) signal(signal syscall.Signal) { must(p.t, syscall.Kill(-p.cmd.Process.Pid, signal)) }

type runJSON struct {
	ModelRuns struct{ New, Reused, Failed int } `json:"model_runs"`
	Stages    []struct {
		Address, Status, Artifact string
		Warnings                  []string
	}
	Results stages.Result
}

// wait checks the exit code, which is -1 after a kill, and returns the JSON of a run that ended by itself.
func (p *process) wait(code int) (run runJSON) {
	p.t.Helper()
	if err := p.cmd.Wait(); !errors.As(err, new(*exec.ExitError)) {
		must(p.t, err)
	}
	if got := p.cmd.ProcessState.ExitCode(); got != code {
		p.t.Fatalf("exit code %d, want %d\n%s", got, code, &p.stderr)
	}
	if code == 0 || code == 1 {
		must(p.t, json.Unmarshal(p.stdout.Bytes(), &run))
	}
	return run
}

func (s *site) run(args ...string) runJSON {
	s.t.Helper()
	return s.start(args...).wait(0)
}

func wantSameArtifacts(t *testing.T, got, want runJSON) {
	t.Helper()
	artifacts := map[string]string{}
	for _, stage := range got.Stages {
		artifacts[stage.Address] = stage.Artifact
	}
	if len(want.Stages) == 0 {
		t.Error("no stage ran")
	}
	for _, stage := range want.Stages {
		if stage.Artifact == "" || artifacts[stage.Address] != stage.Artifact {
			t.Errorf("%s has artifact %q, want %q", stage.Address, artifacts[stage.Address], stage.Artifact)
		}
	}
}

func wantNoWarnings(t *testing.T, run runJSON) {
	t.Helper()
	for _, stage := range run.Stages {
		if len(stage.Warnings) > 0 {
			t.Errorf("%s warns %q", stage.Address, stage.Warnings)
		}
	}
}

// tasks returns the ids of the Slurm tasks that were submitted from the site and are in the given states.
func (s *site) tasks(states string) (ids []string) {
	s.t.Helper()
	output, err := exec.Command("squeue", "--noheader", "--array", "--states="+states, "--format=%i %Z").Output()
	must(s.t, err)
	for line := range strings.Lines(string(output)) {
		if id, dir, _ := strings.Cut(line, " "); strings.HasPrefix(dir, filepath.Dir(s.dir)) {
			ids = append(ids, id)
		}
	}
	return ids
}

func (s *site) wantCleanSpool() {
	s.t.Helper()
	must(s.t, filepath.WalkDir(filepath.Join(s.dir, ".tailwise"), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && (entry.Name() == "kit" || strings.HasPrefix(entry.Name(), "tailwise-")) {
			s.t.Errorf("the spool still holds %s", path)
		}
		return err
	}))
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
