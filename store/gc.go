package store

import (
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// A Collection is what gc frees, or would.
type Collection struct {
	Runs      int   `json:"runs"`
	KeptRuns  []int `json:"kept_runs"`
	Artifacts int   `json:"artifacts"`
	Files     int   `json:"files"`
	ModelRuns int   `json:"model_runs"`
	// Spool names the programs whose folders go from the spool.
	Spool []string `json:"spool"`
	// Bytes is the size of the chunks and model runs that go.
	Bytes int64 `json:"bytes"`
	// UnusedModelRuns counts those that stay, though no kept run used them.
	UnusedModelRuns int `json:"unused_model_runs"`
	// Busy means that a study is computing, so that no model run or spool folder goes.
	Busy bool `json:"busy"`
}

// A sweep is a Collection with the rows to delete.
type sweep struct {
	Collection
	tx    *sql.Tx
	needs *needs
	drops deletion
}

// Collect frees what no kept run needs, and shrinks the file. It refuses a store
// with any fault. On a store opened for reading, it only says what it would free.
func (s *Store) Collect(keep Retention) (*Collection, error) {
	if found, err := s.check(); err != nil {
		return nil, err
	} else if len(found.Faults) > 0 {
		return nil, fmt.Errorf("Nothing was freed, because the store %s is damaged: %s. Run `tailwise check` first.", s.path, found.Faults[0].Text)
	}
	plan := &sweep{Collection: Collection{KeptRuns: []int{}, Spool: []string{}}}
	if s.writer == nil {
		err := s.read(func(tx *sql.Tx) (err error) {
			plan, err = s.planSweep(tx, keep)
			return err
		})
		return &plan.Collection, err
	}
	// Plan under the write lock, so that no run can start to use what is about to be deleted.
	err := s.write(func(tx *sql.Tx) (err error) {
		if plan, err = s.planSweep(tx, keep); err != nil {
			return err
		}
		return plan.apply(s.Spool())
	})
	if err == nil {
		err = s.shrink()
	}
	return &plan.Collection, err
}

func (s *Store) planSweep(tx *sql.Tx, keep Retention) (*sweep, error) {
	w := &sweep{tx: tx, drops: deletion{}, Collection: Collection{KeptRuns: []int{}, Spool: []string{}}}
	log, err := readChain(tx)
	if err != nil {
		return w, err
	}
	kept := keep.keeps(log.runs, time.Now())
	for _, run := range kept {
		w.KeptRuns = append(w.KeptRuns, run.Number)
	}
	if w.needs, err = findNeeds(tx, log.runs, kept); err != nil {
		return w, err
	}
	w.Runs, w.Busy = len(log.runs), w.needs.busy
	if err := w.planArtifacts(); err != nil {
		return w, err
	}
	drop := keep.DropModelRuns && !w.Busy
	if err := w.planModelRuns(drop); err != nil || !drop {
		return w, err
	}
	return w, w.planSpool(s.Spool())
}

func (w *sweep) planArtifacts() error {
	var name, artifact string
	err := eachRow(w.tx, `SELECT key, artifact FROM stage_cache`, []any{&name, &artifact}, func() error {
		if w.needs.keys[name] {
			w.needs.artifacts[artifact] = true
		} else {
			w.drops.addKey(name)
		}
		return nil
	})
	if err == nil {
		w.drops[deleteArtifact], err = w.unneeded(`SELECT hash, manifest FROM artifacts`, w.needs.artifacts)
	}
	if err == nil {
		w.drops[deleteFile], err = w.unneeded(`SELECT hash, manifest FROM files`, w.needs.files)
	}
	if err != nil {
		return err
	}
	w.Artifacts, w.Files = len(w.drops[deleteArtifact]), len(w.drops[deleteFile])
	var size int64
	return eachRow(w.tx, `SELECT hash, length(data) FROM chunks`, []any{&name, &size}, func() error {
		if !w.needs.chunks[name] {
			w.drops.add(deleteChunk, name)
			w.Bytes += size
		}
		return nil
	})
}

// unneeded returns the manifests that can go, and notes the chunks of the rest.
func (w *sweep) unneeded(query string, needed map[string]bool) (hashes []string, err error) {
	var hash, text string
	err = eachRow(w.tx, query, []any{&hash, &text}, func() error {
		if !needed[hash] {
			hashes = append(hashes, hash)
			return nil
		}
		m, _ := parseManifest(text) // The check has read it.
		for _, chunk := range m.hashes() {
			w.needs.chunks[chunk] = true
		}
		return nil
	})
	return hashes, err
}

func (w *sweep) planModelRuns(drop bool) error {
	var key, program string
	var size int64
	return eachRow(w.tx, `SELECT key, program, length(record) FROM model_runs`, []any{&key, &program, &size}, func() error {
		switch {
		case w.needs.modelRuns[key] || w.needs.programs[program]:
		case drop:
			w.drops.add(deleteModelRun, key)
			w.Bytes += size
			w.ModelRuns++
		default:
			w.UnusedModelRuns++
		}
		return nil
	})
}

// planSpool finds the folders of programs that no kept run has.
func (w *sweep) planSpool(spool string) error {
	entries, err := os.ReadDir(spool)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		if _, kept := w.needs.programs[entry.Name()]; !kept && entry.IsDir() && len(entry.Name()) == len(digest(nil)) {
			w.Spool = append(w.Spool, entry.Name())
		}
	}
	return err
}

func (w *sweep) apply(spool string) error {
	if err := w.drops.apply(w.tx); err != nil {
		return err
	}
	if _, err := w.tx.Exec(`DELETE FROM system_files WHERE program NOT IN (SELECT program FROM model_runs)`); err != nil {
		return err
	}
	for _, program := range w.Spool {
		if err := os.RemoveAll(filepath.Join(spool, program)); err != nil {
			return err
		}
	}
	return nil
}

// shrink gives free pages back to the file system. It works in steps, so that runs
// get the lock in between and the journal stays small.
func (s *Store) shrink() error {
	for freed := true; freed; {
		err := s.write(func(tx *sql.Tx) error {
			freed = false
			return eachRow(tx, `PRAGMA incremental_vacuum(4096)`, nil, func() error {
				freed = true
				return nil
			})
		})
		if err != nil {
			return err
		}
	}
	// If a reader blocks this checkpoint, a later one finishes the work.
	_, err := s.writer.Exec(`PRAGMA wal_checkpoint(PASSIVE)`)
	if classify(err) == busy {
		return nil
	}
	return s.explain(err)
}
