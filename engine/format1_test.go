package engine

import (
	"bytes"
	"compress/gzip"
	"database/sql"
	"encoding/binary"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/engine/internal/history"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

const format1Store = "testdata/format1/store.db.gz"

const format1Study = `
input "a" { distribution = uniform(1, 2) }
model "m" {
  command = ["/bin/sh", "sim.sh", "${a}"]
  output "y" { pattern = "y=(\\S+)" }
}
sample "s" { n = 6 }
evaluate "e" {
  from  = sample.s
  model = model.m
}
fit "f" {
  from   = evaluate.e
  degree = 1
}
indices "i" { from = fit.f }
table "t" {
  file    = "runs.csv"
  outputs = ["z"]
}
`

// makeFormat1 stores a good run, and one whose program fails.
func makeFormat1(f folder) {
	defer func(was func() string) { history.UserName = was }(history.UserName)
	history.UserName = func() string { return "user" }
	check(f.T, os.WriteFile(filepath.Join(f.dir, "runs.csv"), []byte("a,z\n1.1,2\n1.5,3\n1.9,5\n"), 0o666))
	for _, script := range []string{`echo "y=$1"`, "exit 3"} {
		check(f.T, os.WriteFile(filepath.Join(f.dir, "sim.sh"), []byte(script), 0o666))
		f.run(format1Study)
	}
	hideHost(f)
	data, err := os.ReadFile(f.storePath())
	check(f.T, err)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err = w.Write(data)
	check(f.T, err)
	check(f.T, w.Close())
	check(f.T, os.WriteFile(format1Store, packed.Bytes(), 0o666))
}

// hideHost writes x's over the host's name in each model run, and clears the file's free space.
func hideHost(f folder) {
	db, err := sql.Open("sqlite3", f.storePath())
	check(f.T, err)
	defer func() { check(f.T, db.Close()) }()
	var keys string
	check(f.T, db.QueryRow(`SELECT group_concat(key, ' ') FROM model_runs`).Scan(&keys))
	host, err := os.Hostname()
	check(f.T, err)
	f.with(store.Open, func(st *store.Store) error {
		var runs []store.ModelRun
		for key := range strings.FieldsSeq(keys) {
			run, _, err := st.ModelRun(key)
			check(f.T, err)
			before, after, found := bytes.Cut(run.Record[:len(run.Record)-crc32.Size], []byte(`"Host":"`+host))
			if !found {
				f.Fatal("a record does not show its host")
			}
			record := slices.Concat(before, []byte(`"Host":"`+strings.Repeat("x", len(host))), after)
			run.Record = binary.BigEndian.AppendUint32(record, crc32.ChecksumIEEE(record))
			runs = append(runs, *run)
		}
		return st.PutModelRuns(runs, nil)
	})
	_, err = db.Exec(`VACUUM`)
	check(f.T, err)
}

func TestStoreOfFormat1OpensWhole(t *testing.T) {
	if *update {
		makeFormat1(newFolder(t))
	}
	packed, err := os.ReadFile(format1Store)
	check(t, err)
	r, err := gzip.NewReader(bytes.NewReader(packed))
	check(t, err)
	data, err := io.ReadAll(r)
	check(t, err)
	f := newFolder(t)
	check(t, os.WriteFile(f.storePath(), data, 0o666))

	found, err := store.Check(f.storePath())
	check(t, err)
	if len(found.Faults) > 0 || found.Runs != 2 || found.Artifacts != 5 || found.ModelRuns <= 6 {
		t.Fatalf("check found %+v", found)
	}
	runs := f.log()
	if runs[0].End.Outcome != "done" || runs[1].End.Outcome != "failed" || runs[0].Start.Text != format1Study || len(runs[0].Start.Files) != 2 {
		t.Fatalf("the log has %+v", runs)
	}
	f.with(store.Open, func(st *store.Store) error {
		for _, file := range slices.Concat(runs[0].Start.Files, runs[1].Start.Files) {
			if content, err := st.File(file.Hash); err != nil || int64(len(content)) != file.Size {
				t.Errorf("%s: %q, %v", file.Path, content, err)
			}
		}
		modelRuns := 0
		for _, stage := range runs[0].End.Stages {
			modelRuns += readBack(t, st, stage)
		}
		if modelRuns != 6 {
			t.Errorf("read %d model runs", modelRuns)
		}
		return nil
	})

	// Whatever else a release recomputes, it must not pay for these model runs again.
	check(t, os.WriteFile(filepath.Join(f.dir, "runs.csv"), []byte("a,z\n1.1,2\n1.5,3\n1.9,5\n"), 0o666))
	check(t, os.WriteFile(filepath.Join(f.dir, "sim.sh"), []byte(`echo "y=$1"`), 0o666))
	if spent := f.run(edited(format1Study, "n = 6", "n = 7")).ModelRuns; spent.New != 1 || spent.Reused != 6 {
		t.Errorf("a larger sample spent %+v", spent)
	}
}

// readBack decodes a stage's artifact and reads its model runs, which it counts.
func readBack(t *testing.T, st *store.Store, stage store.StageRecord) int {
	t.Helper()
	parts, err := st.Artifact(stage.Artifact)
	check(t, err)
	_, err = stages.Decode(parts)
	check(t, err)
	runs, err := st.StageRuns(stage.Key)
	check(t, err)
	for _, key := range runs.Keys {
		if run, _, err := st.ModelRun(key); run == nil || !run.Good {
			t.Errorf("model run %s: %+v, %v", key, run, err)
		}
	}
	return len(runs.Keys)
}
