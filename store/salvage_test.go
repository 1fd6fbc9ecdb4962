package store

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

const manyRuns = 2000

// filled returns the file of a store with many pages of model runs.
func filled(t *testing.T) []byte {
	t.Helper()
	path := tempPath(t)
	s := open(t, path)
	logged(t, s)
	put(t, s, "a", []byte("summary"), noise(1, 100_000))
	runs := make([]ModelRun, manyRuns)
	for i := range runs {
		runs[i] = ModelRun{Key: digest(fmt.Append(nil, i)), Program: "p", Good: true, Record: fmt.Appendf(nil, "record %0200d", i)}
	}
	check(t, s.PutModelRuns(runs, nil))
	check(t, s.Close())
	data, err := os.ReadFile(path)
	check(t, err)
	return data
}

// mend repairs a store's file, which must then be sound.
func mend(t *testing.T, data []byte) *Findings {
	t.Helper()
	path := tempPath(t)
	check(t, os.WriteFile(path, data, 0o666))
	found, err := Repair(path)
	check(t, err)
	if again, err := Check(path); err != nil || len(again.Faults) > 0 {
		t.Fatalf("after repairing %+v, got %+v, %v", found, again, err)
	}
	if found.Salvaged != "" {
		if old, err := os.ReadFile(found.Salvaged); err != nil || !bytes.Equal(old, data) {
			t.Errorf("the old file was not kept as it was: %v", err)
		}
	}
	return found
}

func TestSalvageSavesEveryModelRunThatIsLeft(t *testing.T) {
	whole := filled(t)
	middle := bytes.Index(whole, fmt.Appendf(nil, "record %0200d", manyRuns/2)) / pageSize * pageSize
	holed := slices.Clone(whole)
	clear(holed[middle:][:pageSize])
	for name, data := range map[string][]byte{"a page lost": holed, "cut at a page": whole[:middle], "empty": nil} {
		// A page that was split may hold stale copies of a few.
		left := map[string]bool{}
		for _, tail := range bytes.Split(data, []byte("record 0"))[1:] {
			left[string(tail[:min(199, len(tail))])] = true
		}
		if found := mend(t, data); found.Salvaged == "" || found.ModelRuns > len(left) || found.ModelRuns < len(left)-2 {
			t.Errorf("%s: %d model runs are left, and the repair gave %+v", name, len(left), found)
		}
	}
}

func TestRepairEndsSoundAfterAnyScribble(t *testing.T) {
	whole := filled(t)
	random := rand.New(rand.NewPCG(1, 2))
	for range 12 {
		data := slices.Clone(whole)
		copy(data[random.IntN(len(data)/pageSize)*pageSize+random.IntN(2)*random.IntN(pageSize):], noise(byte(random.Uint32()), 40))
		mend(t, data)
	}
}

func TestRepairOfAFileCutWithinItsHeader(t *testing.T) {
	if found := mend(t, filled(t)[:50]); found.Salvaged == "" {
		t.Errorf("got %+v", found)
	}
}

func TestRepairLeavesOtherFilesAlone(t *testing.T) {
	path := tempPath(t)
	check(t, os.WriteFile(path, []byte(strings.Repeat("notes\n", 100)), 0o666))
	_, err := Repair(path)
	wantError(t, err, "not a tailwise store")
}

func TestRepeatedRunsShareTheirLongTexts(t *testing.T) {
	s := open(t, tempPath(t))
	reads := 0
	content := noise(2, 5000)
	file := File{Path: "sim.py", Hash: digest(content), Size: 5000, Read: func() ([]byte, error) { reads++; return content, nil }}
	start := Start{Text: strings.Repeat("x", 50_000), Outline: Outline{Graph: make([]Node, 1000), Files: []File{file}}}
	for range 10 {
		run, err := s.StartRun(start)
		check(t, err)
		check(t, s.EndRun(run, End{Stages: make([]StageRecord, 1000)}))
	}
	var texts, longest int
	check(t, s.reader.QueryRow(`SELECT (SELECT count(*) FROM log_texts), max(length(body)) FROM log`).Scan(&texts, &longest))
	if got, err := s.File(file.Hash); texts != 3 || longest > 500 || reads != 1 || !bytes.Equal(got, content) {
		t.Errorf("%d texts, a record of %d bytes, %d reads of the file, %v", texts, longest, reads, err)
	}
}
