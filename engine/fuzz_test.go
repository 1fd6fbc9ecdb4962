package engine_test

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

func require(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func emptyStore(t testing.TB) *store.Store {
	st, err := store.Open(filepath.Join(t.TempDir(), "store.db"))
	require(t, err)
	t.Cleanup(func() { require(t, st.Close()) })
	return st
}

// runSeedStudy runs a study of testdata/seeds into a new store.
func runSeedStudy(f *testing.F, name string) (*store.Store, *engine.Report) {
	study, err := hclspec.Load(filepath.Join("testdata", "seeds", name), hclspec.Options{})
	require(f, err)
	st := emptyStore(f)
	report, err := engine.Run(f.Context(), study, st, engine.Options{})
	require(f, err)
	for _, stage := range report.Stages {
		require(f, stage.Err)
	}
	return st, report
}

// FuzzLock adds the checksum itself, since no changed text would match the old one.
func FuzzLock(f *testing.F) {
	whole, err := os.ReadFile("testdata/format1.lock")
	require(f, err)
	body, _, _ := bytes.Cut(whole, []byte("checksum = "))
	f.Add(body)
	f.Add([]byte("tailwise lock 1\nreplicates = 1\ndefault.seed = 2\nstage \"a.b\" replicate 0\n  result.y = 1\n"))
	f.Fuzz(func(t *testing.T, body []byte) {
		lock, err := engine.ParseLock("a.lock", fmt.Appendf(slices.Clip(body), "checksum = %x\n", sha256.Sum256(body)))
		if err != nil {
			return
		}
		lock.Setting("seed")
		again, err := engine.ParseLock("a.lock", lock.Text())
		require(t, err)
		if !bytes.Equal(again.Text(), lock.Text()) {
			t.Fatalf("%q reads back as %q", lock.Text(), again.Text())
		}
	})
}

// FuzzArtifact changes the summary, the structure and one column of an artifact of each kind.
// Whatever Decode lets through must be safe to use, since it may come from a stranger's crate.
func FuzzArtifact(f *testing.F) {
	var seeds [][][]byte
	for _, name := range []string{"kinds.hcl", "table.hcl"} {
		st, report := runSeedStudy(f, name)
		for _, stage := range report.Stages {
			parts, err := st.Artifact(stage.Artifact)
			require(f, err)
			f.Add(uint8(len(seeds)), parts[0], parts[1], uint8(0), []byte(nil))
			seeds = append(seeds, parts)
		}
	}
	f.Fuzz(func(t *testing.T, seed uint8, summary, structure []byte, place uint8, column []byte) {
		parts := slices.Clone(seeds[int(seed)%len(seeds)])
		parts[0], parts[1] = summary, structure
		if place >= 2 && int(place) < len(parts) {
			parts[place] = column
		}
		_, summaryErr := stages.DecodeSummary(summary)
		artifact, err := stages.Decode(parts)
		if err != nil {
			return
		}
		require(t, summaryErr)
		useArtifact(t, artifact)
		if encoded, err := artifact.Encode(); err == nil {
			_, err = stages.Decode(encoded)
			require(t, err)
		}
	})
}

func useArtifact(t *testing.T, artifact *stages.Artifact) {
	artifact.Details()
	artifact.Headline()
	names, columns := artifact.Table()
	for j, name := range names {
		if artifact.Labels(name); len(columns[j]) != len(columns[0]) {
			t.Fatal("the table is ragged")
		}
	}
	inputs, points := []string{"a", "b", "c"}, [][]float64{{0.2, 0.7}, {1.5, 2}, {0, 1}}
	if y, err := artifact.Predict(t.Context(), "y", inputs, points); err == nil && len(y) != 2 {
		t.Fatalf("%d predictions at 2 points", len(y))
	}
	_, _ = artifact.Project(inputs, points) // Most artifacts are no subspace.
}

const inventoryFile = "tailwise-run/inventory.json"

// FuzzCrate replaces one file of a crate or, for the name "", the whole zip.
// A crate that opens and imports must leave a log that can be read, and a run that is safe to export again.
func FuzzCrate(f *testing.F) {
	st, _ := runSeedStudy(f, "program.hcl")
	runs, err := st.Runs()
	require(f, err)
	var exported bytes.Buffer
	_, err = engine.Export(f.Context(), st, runs[0], &exported, engine.ExportOptions{})
	require(f, err)
	archive, err := zip.NewReader(bytes.NewReader(exported.Bytes()), int64(exported.Len()))
	require(f, err)
	files := map[string][]byte{}
	for _, file := range archive.File {
		files[file.Name], err = fs.ReadFile(archive, file.Name)
		require(f, err)
	}
	f.Add("", exported.Bytes())
	for _, name := range []string{inventoryFile, "tailwise-run/run.json", "tailwise-run/model-runs/1.json"} {
		f.Add(name, files[name])
	}
	f.Fuzz(func(t *testing.T, name string, content []byte) {
		unchanged := bytes.Equal(content, files[name]) && files[name] != nil
		if files[name] != nil {
			content = zipWith(t, files, name, content)
		}
		path := filepath.Join(t.TempDir(), "crate.zip")
		require(t, os.WriteFile(path, content, 0o600))
		if err := importAndRead(t, path); unchanged {
			require(t, err)
		}
	})
}

// zipWith zips a crate with one file replaced, and with its new size and hash in the inventory.
func zipWith(t *testing.T, files map[string][]byte, name string, content []byte) []byte {
	var inventory struct {
		Format int
		Study  string
		Files  []map[string]any
	}
	require(t, json.Unmarshal(files[inventoryFile], &inventory))
	for _, file := range inventory.Files {
		if file["path"] == name {
			file["size"], file["sha256"] = len(content), fmt.Sprintf("%x", sha256.Sum256(content))
		}
	}
	listed, err := json.Marshal(inventory)
	require(t, err)
	files = maps.Clone(files)
	files[inventoryFile] = listed
	files[name] = content
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		file, err := w.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store})
		require(t, err)
		_, err = file.Write(files[name])
		require(t, err)
	}
	require(t, w.Close())
	return out.Bytes()
}

// importAndRead returns the error with which a crate was refused, if it was.
func importAndRead(t *testing.T, path string) error {
	crate, err := engine.OpenCrate(t.Context(), path)
	if err != nil {
		return err
	}
	defer func() { require(t, crate.Close()) }()
	st := emptyStore(t)
	study := filepath.Join(filepath.Dir(path), "program.hcl")
	imported, err := crate.Import(t.Context(), st, study)
	if err != nil {
		return err
	}
	_, err = engine.Log(st, study)
	require(t, err)
	past, err := engine.Recall(st, imported.Run)
	if err != nil {
		return err
	}
	if _, err := past.Snapshot(); err != nil {
		return err
	}
	_, err = engine.Export(t.Context(), st, past.Record, io.Discard, engine.ExportOptions{})
	return err
}
