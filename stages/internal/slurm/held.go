package slurm

import (
	"os"
	"path/filepath"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

func programFolder(spool string, program *simulator.Program) string {
	return filepath.Join(spool, program.Digest())
}

// A holding is the place of a point that an array still owes.
type holding struct {
	array    *array
	point    int
	finished bool
}

// holdings returns the open points in a program's folder, by key.
func holdings(folder string) (map[string]holding, error) {
	arrays, err := arraysIn(folder)
	if err != nil {
		return nil, err
	}
	held := map[string]holding{}
	for _, a := range arrays {
		files, err := a.list()
		if err != nil {
			return nil, err
		}
		for point, key := range a.Keys {
			if files.open(point) && !held[key].finished {
				held[key] = holding{a, point, files.has(point, runSuffix)}
			}
		}
	}
	return held, nil
}

// Held returns the keys of the program's points that were submitted and not yet
// collected: true for those whose record has arrived. It writes nothing and
// does not call Slurm.
func Held(spool string, program *simulator.Program) (map[string]bool, error) {
	held, err := holdings(programFolder(spool, program))
	finished := make(map[string]bool, len(held))
	for key, h := range held {
		finished[key] = h.finished
	}
	return finished, err
}

// abandonedAfter is longer than writing any kit takes.
const abandonedAfter = 24 * time.Hour

// Sweep deletes what a killed submitter left of a program in the spool: records
// that it had committed but not yet deleted, and folders that hold no job.
// stored reports whether the store holds this very record.
func Sweep(spool string, program *simulator.Program, stored func(*simulator.Record) bool) error {
	folder := programFolder(spool, program)
	held, err := holdings(folder)
	if err != nil {
		return err
	}
	for _, h := range held {
		if !h.finished {
			continue
		}
		if record, err := h.array.record(h.point); err == nil && stored(record) {
			if err := h.array.close(h.point); err != nil {
				return err
			}
		}
	}
	submissions, err := subfolders(folder, "")
	for _, submission := range submissions {
		if err := sweepSubmission(submission); err != nil {
			return err
		}
	}
	return err
}

func sweepSubmission(submission string) error {
	// A live submitter may be between two arrays, so a young kit is left alone.
	old := abandoned(submission)
	dirs, err := subfolders(submission, namePrefix)
	if err != nil {
		return err
	}
	for _, dir := range dirs {
		if a, missing := openArray(dir); missing == nil {
			err = a.tidy()
		} else if os.IsNotExist(missing) && abandoned(dir) {
			err = os.RemoveAll(dir)
		}
		if err != nil {
			return err
		}
	}
	if old && len(dirs) == 0 {
		tidySubmission(submission)
	}
	return nil
}

func abandoned(dir string) bool {
	info, err := os.Stat(dir)
	return err == nil && time.Since(info.ModTime()) > abandonedAfter
}
