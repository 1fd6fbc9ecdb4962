package git

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/store"
)

func TestGitState(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("git is not installed")
	}
	t.Setenv("GIT_CONFIG_GLOBAL", os.DevNull)
	for _, name := range []string{"GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE"} {
		t.Setenv(name, "") // So that it is restored: under a git hook these name the real repository.
		check(t, os.Unsetenv(name))
	}
	dir := t.TempDir()
	do := func(args ...string) string {
		out, err := client{dir: dir}.ask(t.Context(), args...)
		check(t, err)
		return strings.TrimSpace(out)
	}
	write := func(name, text string) { check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666)) }
	want := func(name string, state store.Git) {
		t.Helper()
		if got, err := State(t.Context(), filepath.Join(dir, name)); err != nil || got == nil || *got != state {
			t.Errorf("%s: got %+v and %v, want %+v", name, got, err, state)
		}
	}
	write("study.hcl", "one")
	write("untracked.hcl", "one")
	do("init")
	want("study.hcl", store.Git{Dirty: true})
	do("add", "study.hcl")
	do("-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "Add a study")
	commit := do("rev-parse", "HEAD")
	want("study.hcl", store.Git{Commit: commit})
	want("untracked.hcl", store.Git{Commit: commit, Dirty: true})
	write("study.hcl", "another")
	want("study.hcl", store.Git{Commit: commit, Dirty: true})
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
