package store

import (
	"bytes"
	"database/sql"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sync/errgroup"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, words ...string) {
	t.Helper()
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("got error %v, want one with %q", err, word)
		}
	}
}

func open(t testing.TB, path string) *Store {
	t.Helper()
	s, err := Open(path)
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

func tempPath(t testing.TB) string { return filepath.Join(t.TempDir(), "store.db") }

func noise(seed byte, size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(data) // It never fails.
	return data
}

func named(name string) []Line { return []Line{{"name", name}} }

func put(t testing.TB, s *Store, name string, parts ...[]byte) string {
	t.Helper()
	hash, err := s.Put(named(name), parts)
	check(t, err)
	return hash
}

// edit changes a database from outside, as a user with the sqlite3 shell would.
func edit(t *testing.T, path, statement string) {
	t.Helper()
	db, err := sql.Open("sqlite3", path)
	check(t, err)
	_, err = db.Exec(statement)
	check(t, err)
	check(t, db.Close())
}

// snapshot returns the hash of each file in dir, where no store may be open.
func snapshot(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	check(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		check(t, err)
		files[entry.Name()] = digest(data)
	}
	return files
}

func TestAwkwardPaths(t *testing.T) {
	for _, name := range []string{"a b", "what?mode=memory", "#1", "100%", "%41", "ü&x=1"} {
		path := DefaultPath(filepath.Join(t.TempDir(), name, "study.hcl"))
		s := open(t, path)
		put(t, s, "a", []byte("summary"))
		check(t, s.Close())
		if files := snapshot(t, filepath.Dir(path)); len(files) != 2 || files["store.db"] == "" || files[".gitignore"] != digest([]byte("*\n")) {
			t.Errorf("%s holds %v", name, files)
		}
		s, err := OpenReadOnly(path)
		check(t, err)
		if entry, err := s.Lookup(Key(named("a"))); entry == nil {
			t.Errorf("%s: entry lost: %v", name, err)
		}
		check(t, s.Close())
	}
}

func TestSettings(t *testing.T) {
	s := open(t, tempPath(t))
	for pragma, want := range map[string]string{"journal_mode": "wal", "synchronous": "2", "page_size": "16384"} {
		var got string
		check(t, s.writer.QueryRow("PRAGMA "+pragma).Scan(&got))
		if got != want {
			t.Errorf("%s = %s, want %s", pragma, got, want)
		}
	}
}

func TestRefusedUntouched(t *testing.T) {
	for want, create := range map[string]func(path string){
		"Upgrade tailwise": func(path string) {
			check(t, open(t, path).Close())
			edit(t, path, "PRAGMA user_version = 2")
		},
		"another program's":    func(path string) { edit(t, path, "CREATE TABLE theirs (x)") },
		"not a tailwise store": func(path string) { check(t, os.WriteFile(path, []byte("study {}\n"), 0o666)) },
		"is corrupt": func(path string) {
			s := open(t, path)
			put(t, s, "a", noise(1, 200_000))
			check(t, s.Close())
			check(t, os.Truncate(path, 50_000))
		},
	} {
		path := tempPath(t)
		create(path)
		before := snapshot(t, filepath.Dir(path))
		_, err := Open(path)
		wantError(t, err, want, path)
		_, err = OpenReadOnly(path)
		wantError(t, err, want, path)
		if after := snapshot(t, filepath.Dir(path)); !maps.Equal(before, after) {
			t.Errorf("%s: files went from %v to %v", want, before, after)
		}
	}
	_, err := Open(t.TempDir())
	wantError(t, err, "is not a file")
}

func TestReadOnlyWritesNothing(t *testing.T) {
	path := tempPath(t)
	for _, exists := range []bool{false, true} {
		if exists {
			s := open(t, path)
			put(t, s, "a", []byte("summary"))
			check(t, s.Close())
		}
		before := snapshot(t, filepath.Dir(path))
		s, err := OpenReadOnly(path)
		check(t, err)
		entry, err := s.Lookup(Key(named("a")))
		if err != nil || (entry != nil) != exists {
			t.Errorf("exists=%v: got %v, %v", exists, entry, err)
		}
		_, err = s.Put(named("b"), [][]byte{nil})
		wantError(t, err, "reading only")
		check(t, s.Close())
		if after := snapshot(t, filepath.Dir(path)); !maps.Equal(before, after) {
			t.Errorf("files went from %v to %v", before, after)
		}
	}
}

func TestReadOnlySeesLaterWriter(t *testing.T) {
	path := tempPath(t)
	check(t, open(t, path).Close())
	reader, err := OpenReadOnly(path)
	check(t, err)
	put(t, open(t, path), "a", []byte("summary"))
	if entry, err := reader.Lookup(Key(named("a"))); entry == nil {
		t.Errorf("entry not seen: %v", err)
	}
	check(t, reader.Close())
}

func TestFullDiskCommitsNothing(t *testing.T) {
	path := tempPath(t)
	s := open(t, path)
	put(t, s, "small", []byte("summary"))
	_, err := s.writer.Exec("PRAGMA max_page_count = 100")
	check(t, err)
	_, err = s.Put(named("large"), [][]byte{[]byte("other"), noise(1, 3*chunkSize)})
	wantError(t, err, path, "Free some space")
	if entry, err := s.Lookup(Key(named("large"))); entry != nil || err != nil || countChunks(t, s) != 1 {
		t.Errorf("a failed Put left something: %v, %v", entry, err)
	}
	put(t, s, "next", []byte("summary"))
}

func TestUnwritableFolder(t *testing.T) {
	dir := t.TempDir()
	file := filepath.Join(dir, "file")
	check(t, os.WriteFile(file, nil, 0o666))
	_, err := Open(filepath.Join(file, "store.db"))
	wantError(t, err, file, "--store")
	wantError(t, (&Store{path: dir}).explain(syscall.EROFS), dir, "writable")
	if os.Geteuid() == 0 {
		t.Skip("permissions do not bind root")
	}
	check(t, os.Chmod(dir, 0o555))
	defer func() { check(t, os.Chmod(dir, 0o755)) }()
	_, err = Open(filepath.Join(dir, "store.db"))
	wantError(t, err, dir, "writable")
}

func TestStudyNameSurvivesMovesAndLinks(t *testing.T) {
	dir := t.TempDir()
	first, second, link := filepath.Join(dir, "a"), filepath.Join(dir, "b"), filepath.Join(dir, "link")
	check(t, open(t, DefaultPath(filepath.Join(first, "s.hcl"))).Close())
	check(t, os.Rename(first, second))
	check(t, os.Symlink(second, link))
	t.Chdir(link)
	s := open(t, DefaultPath("s.hcl"))
	for _, path := range []string{"s.hcl", filepath.Join(second, "s.hcl"), filepath.Join(link, "s.hcl")} {
		if got := s.StudyName(path); got != "../s.hcl" {
			t.Errorf("%s is named %s", path, got)
		}
	}
}

// TestProcessesShareNewStores starts copies of itself, which race to create each store.
func TestProcessesShareNewStores(t *testing.T) {
	const processes, stores, variable = 4, 8, "TAILWISE_TEST_FOLDER"
	if dir := os.Getenv(variable); dir != "" {
		for i := range stores {
			s := open(t, filepath.Join(dir, fmt.Sprint(i)))
			run, err := s.StartRun(Start{})
			check(t, err)
			hash := put(t, s, "shared", []byte("summary"), noise(1, 50_000))
			parts, err := s.Artifact(hash)
			if err != nil || !bytes.Equal(parts[1], noise(1, 50_000)) {
				t.Fatalf("read back wrongly: %v", err)
			}
			check(t, s.EndRun(run, End{Outcome: "done"}))
			check(t, s.Close())
		}
		return
	}
	dir := t.TempDir()
	var group errgroup.Group
	for range processes {
		cmd := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		cmd.Env = append(os.Environ(), variable+"="+dir)
		group.Go(func() error {
			if out, err := cmd.CombinedOutput(); err != nil {
				return fmt.Errorf("%w\n%s", err, out)
			}
			return nil
		})
	}
	check(t, group.Wait())
	for i := range stores {
		runs, err := open(t, filepath.Join(dir, fmt.Sprint(i))).Runs()
		if err != nil || len(runs) != processes {
			t.Fatalf("store %d has %d runs: %v", i, len(runs), err)
		}
		for _, run := range runs {
			if run.End == nil {
				t.Errorf("store %d: run %d has no end", i, run.Number)
			}
		}
	}
}
