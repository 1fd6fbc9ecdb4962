package store

import (
	"errors"
	"fmt"
	"os/exec"
	"reflect"
	"testing"
	"time"
)

func someRun(key string) ModelRun {
	return ModelRun{Key: key, Program: "p", Good: true, Duration: time.Millisecond, Record: []byte("record of " + key)}
}

func wantClaim(t *testing.T, s *Store, key, version string, want bool) {
	t.Helper()
	won, err := s.Claim([]string{key}, []string{version})
	check(t, err)
	if won[0] != want {
		t.Fatalf("claim of %s: %v, want %v", key, won[0], want)
	}
}

func TestDamagedModelRunCanBeClaimedAndReplaced(t *testing.T) {
	for _, change := range []string{"record = x'00'", "good = 0", "nanoseconds = 7", "checksum = 'x'",
		"(record, checksum) = (SELECT record, checksum FROM model_runs WHERE key = 'b')"} {
		path := tempPath(t)
		s := open(t, path)
		check(t, s.PutModelRuns([]ModelRun{someRun("a"), someRun("b")}, nil))
		edit(t, path, "UPDATE model_runs SET "+change+" WHERE key = 'a'")
		run, version, err := s.ModelRun("a")
		if _, damaged := errors.AsType[*DamageError](err); !damaged || run != nil {
			t.Fatalf("%s: got %v, %v", change, run, err)
		}
		wantClaim(t, s, "a", version, true)
		check(t, s.PutModelRuns([]ModelRun{someRun("a")}, nil))
		if run, _, err = s.ModelRun("a"); err != nil || !reflect.DeepEqual(*run, someRun("a")) {
			t.Fatalf("%s: got %v, %v", change, run, err)
		}
	}
}

func TestClaimsExclude(t *testing.T) {
	path := tempPath(t)
	one, other := open(t, path), open(t, path)
	wantClaim(t, one, "a", "", true)
	wantClaim(t, one, "a", "", false)
	check(t, other.Release([]string{"a"}))
	wantClaim(t, other, "a", "", false)
	check(t, one.Release([]string{"a"}))
	wantClaim(t, other, "a", "", true)
	check(t, other.PutModelRuns([]ModelRun{someRun("a")}, nil))
	wantClaim(t, one, "a", "", false) // It has been run since.
	wantClaim(t, other, "b", "", true)
	check(t, other.Close())
	wantClaim(t, one, "b", "", true)
}

func TestClaimsOfTheDeadAreFree(t *testing.T) {
	ended := exec.Command("sh", "-c", ":")
	check(t, ended.Run())
	for change, free := range map[string]bool{
		fmt.Sprintf("pid = %d", ended.Process.Pid):                    true,
		fmt.Sprintf("machine = 'other', pid = %d", ended.Process.Pid): false,
		"machine = 'other', beat = beat - 600":                        true,
	} {
		path := tempPath(t)
		wantClaim(t, open(t, path), "a", "", true)
		edit(t, path, "UPDATE owners SET "+change)
		wantClaim(t, open(t, path), "a", "", free)
	}
}

func TestStageRunsAreListedAndChecked(t *testing.T) {
	path := tempPath(t)
	s, want := open(t, path), StageRuns{Keys: []string{"b", "a", "b"}, Dropped: 2, Lost: 1}
	_, err := s.PutWithRuns(named("x"), [][]byte{{1}}, want)
	check(t, err)
	if got, err := s.StageRuns(Key(named("x"))); err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("got %v, %v", got, err)
	}
	edit(t, path, "UPDATE stage_runs SET lost = 0")
	_, err = s.StageRuns(Key(named("x")))
	wantError(t, err, "damaged")
}

func TestStoreMovesBetweenJournals(t *testing.T) {
	path := tempPath(t)
	for i, mode := range []string{"wal", "delete", "delete", "wal"} {
		t.Setenv(journalVariable, mode)
		s, second := open(t, path), open(t, path)
		var got string
		check(t, s.writer.QueryRow("PRAGMA journal_mode").Scan(&got))
		check(t, s.PutModelRuns([]ModelRun{someRun(fmt.Sprint(i))}, nil))
		first, _, err := second.ModelRun("0")
		if got != mode || first == nil || mode == "delete" && s.relaxed {
			t.Fatalf("%s: journal %s, run %v, error %v", mode, got, first, err)
		}
		check(t, errors.Join(s.Close(), second.Close()))
	}
	t.Setenv(journalVariable, "fast")
	_, err := Open(path)
	wantError(t, err, journalVariable, `"delete"`)
}

func TestSlowRunsAreSyncedAtOnce(t *testing.T) {
	t.Setenv(journalVariable, "wal")
	s, slow := open(t, tempPath(t)), someRun("a")
	slow.Duration = time.Minute
	wantClaim(t, s, "a", "", true)
	for _, want := range []int{1, 2} { // NORMAL for the claim, then FULL
		var level int
		check(t, s.writer.QueryRow("PRAGMA synchronous").Scan(&level))
		if level != want {
			t.Errorf("synchronous = %d, want %d", level, want)
		}
		check(t, s.PutModelRuns([]ModelRun{slow}, nil))
	}
}
