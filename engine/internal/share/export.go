// Package share exports a recorded run from a store as a crate, and imports one into another.
package share

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/tailwise-uq/tailwise/engine/internal/crate"
	"github.com/tailwise-uq/tailwise/engine/internal/history"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// ExportOptions says what the store does not know of an export.
type ExportOptions struct {
	// Dir is the study's folder, where a file too large for the store is looked for.
	Dir string
	// License is an SPDX identifier, a URL or any text. With none, none is claimed.
	License string
}

// Exported tells what a crate holds.
type Exported struct {
	Run       int      `json:"run"`
	Stages    int      `json:"stages"`
	ModelRuns int      `json:"model_runs"`
	Files     int      `json:"files"`
	Warnings  []string `json:"warnings"`
}

// An exporter is one call of Export.
type exporter struct {
	store    *store.Store
	crate    *crate.Writer
	contents *crate.Contents
	packed   map[string]bool // the keys of stages and of model runs
	Exported
}

// Export writes a run of the log to out as a crate.
func Export(ctx context.Context, st *store.Store, run store.Run, out io.Writer, opts ExportOptions) (Exported, error) {
	switch {
	case run.Damage != "":
		return Exported{}, fmt.Errorf("Run %d cannot be exported: %s. See `tailwise check`.", run.Number, run.Damage)
	case run.IsAcceptance():
		return Exported{}, fmt.Errorf("Run %d accepted an edit, and has no results. Use `tailwise run` first, or choose another with --run.", run.Number)
	case run.End == nil:
		return Exported{}, fmt.Errorf("Run %d was killed or is still going. Let a run end, or choose another with --run.", run.Number)
	}
	e := &exporter{
		store: st, crate: crate.NewWriter(out, run.End.Time), packed: map[string]bool{},
		contents: &crate.Contents{Run: run.Number, Start: run.Start, End: *run.End, Artifacts: map[string][]int{}, System: map[string][]store.Line{}},
		Exported: Exported{Run: run.Number, Files: len(run.Start.Files), Warnings: []string{}},
	}
	if run.End.Outcome != "done" {
		e.warn("The outcome of run %d is %q. The crate holds only the stages that ended, and their model runs.", run.Number, run.End.Outcome)
	}
	study, err := e.addStudy(opts.Dir)
	if err != nil {
		return Exported{}, err
	}
	if err := e.addStages(ctx); err != nil {
		return Exported{}, err
	}
	if err := e.addResults(); err != nil {
		return Exported{}, err
	}
	about := crate.About{Contents: e.contents, Study: study, Command: crate.Command(run.Start, study), License: opts.License}
	if err := e.crate.AddBytes(crate.GuideName, false, []byte(about.Guide())); err != nil {
		return Exported{}, err
	}
	if err := e.crate.AddContents(e.contents); err != nil {
		return Exported{}, err
	}
	return e.Exported, e.crate.Finish(about)
}

func (e *exporter) warn(format string, args ...any) {
	e.Warnings = append(e.Warnings, fmt.Sprintf(format, args...))
}

// addStudy adds the study's text and files, and returns the study's place.
func (e *exporter) addStudy(dir string) (study string, err error) {
	start := e.contents.Start
	var paths []string
	for _, file := range start.Files {
		paths = append(paths, file.Path)
	}
	study, e.contents.Places = crate.Place(start.Study, paths)
	if err := e.crate.AddBytes(study, false, []byte(start.Text)); err != nil {
		return "", err
	}
	for _, file := range start.Files {
		place := e.contents.Places[file.Path]
		if crate.IsAbsolute(file.Path) {
			e.warn("The study names %s by its absolute path. The crate has it as %s, and the recipient must point the study there.", file.Path, place)
		}
		if place == study {
			continue
		}
		if err := e.crate.Add(place, file.Executable, func(out io.Writer) error { return e.copyFile(out, dir, file) }); err != nil {
			return "", err
		}
	}
	return study, nil
}

// copyFile gives a file as the run read it: from the store, or else from the disk if it is unchanged.
func (e *exporter) copyFile(out io.Writer, dir string, file store.File) error {
	if content, err := e.store.File(file.Hash); err == nil {
		_, err = out.Write(content)
		return err
	}
	lost := fmt.Errorf("The store has no sound copy of %s as run %d read it, and the file has changed or gone. Put that version back, or export a new run.", file.Path, e.Run)
	name := file.Path
	if !crate.IsAbsolute(name) {
		name = dir + "/" + name // Not Join: the system takes ".." from where a link leads.
	}
	if info, err := os.Stat(filepath.FromSlash(name)); err != nil || !info.Mode().IsRegular() || info.Size() != file.Size {
		return lost
	}
	in, err := os.Open(filepath.FromSlash(name))
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }() // It was only read.
	sum := sha256.New()
	if _, err := io.Copy(io.MultiWriter(out, sum), in); err != nil {
		return err
	}
	if fmt.Sprintf("%x", sum.Sum(nil)) != file.Hash {
		return lost
	}
	return nil
}

const (
	// mostCSVRows keeps large pools of cheap points out of a crate's CSV files.
	mostCSVRows = 10_000
	// batchBytes is how much of model runs is gathered before it is written.
	batchBytes = 4 << 20
)

func (e *exporter) addStages(ctx context.Context) error {
	for _, stage := range e.contents.End.Stages {
		if err := ctx.Err(); err != nil {
			return err
		}
		if stage.Artifact == "" || e.packed[stage.Key] {
			continue
		}
		e.packed[stage.Key] = true
		e.Stages++
		if err := e.addStage(stage); err != nil {
			return fmt.Errorf("Cannot export %s of run %d. %w", stage.Address, e.Run, err)
		}
	}
	return nil
}

func (e *exporter) addStage(stage store.StageRecord) error {
	parts, err := e.store.Artifact(stage.Artifact)
	if err != nil {
		return err
	}
	artifact, err := stages.Decode(parts)
	if err != nil {
		return fmt.Errorf("It is damaged (%w). Run the study again.", err)
	}
	entry, err := e.entry(stage, artifact)
	if err != nil {
		return err
	}
	e.contents.Entries = append(e.contents.Entries, entry)
	if e.contents.Artifacts[stage.Artifact] == nil {
		if err := e.crate.AddArtifact(e.contents, stage.Artifact, parts); err != nil {
			return err
		}
	}
	if _, columns := artifact.Table(); columns != nil && (len(columns[0]) <= mostCSVRows || entry.Runs.Keys != nil) {
		if err := e.crate.AddTable(stage.Address, stage.Replicate, artifact); err != nil {
			return err
		}
	}
	return e.addModelRuns(stage.Address, entry.Runs.Keys)
}

func (e *exporter) entry(stage store.StageRecord, artifact *stages.Artifact) (entry crate.Entry, err error) {
	entry = crate.Entry{Key: stage.Key, Artifact: stage.Artifact}
	if entry.Lines, err = e.store.Lines(stage.Key); err != nil {
		return entry, err
	} else if entry.Lines == nil {
		return entry, fmt.Errorf("The store no longer holds its key %.12s. Run the study again.", stage.Key)
	}
	entry.Runs, err = e.store.StageRuns(stage.Key)
	// A later retry may have filled in rows that this artifact still lacks.
	if _, columns := artifact.Table(); columns != nil && entry.Runs.Dropped == 0 {
		entry.Runs.Dropped = max(0, len(entry.Runs.Keys)-len(columns[0]))
	}
	return entry, err
}

func (e *exporter) addModelRuns(address string, keys []string) error {
	var batch []store.ModelRun
	size, missing := 0, 0
	for _, key := range keys {
		if e.packed[key] {
			continue
		}
		e.packed[key] = true
		run, _, err := e.store.ModelRun(key)
		if err != nil {
			return err
		} else if run == nil {
			missing++
			continue
		}
		if batch, size = append(batch, *run), size+len(run.Record); size > batchBytes {
			if err := e.addBatch(batch); err != nil {
				return err
			}
			batch, size = nil, 0
		}
	}
	if missing > 0 {
		e.warn("The store no longer holds %d model runs of %s. Its results are in the crate, but a larger n would run those points again.", missing, address)
	}
	return e.addBatch(batch)
}

// addBatch writes runs of one program, and notes the executables that it used.
func (e *exporter) addBatch(runs []store.ModelRun) (err error) {
	if len(runs) == 0 {
		return nil
	}
	e.ModelRuns += len(runs)
	if e.contents.System[runs[0].Program], err = e.store.SystemFiles(runs[0].Program); err != nil {
		return err
	}
	return e.crate.AddBatch(e.contents, runs)
}

func (e *exporter) addResults() error {
	past, err := history.Read(e.store, store.Run{Number: e.Run, Start: e.contents.Start, End: &e.contents.End})
	if err != nil {
		return err
	}
	var results []crate.Result
	for _, r := range past.Report.Results {
		results = append(results, crate.Result{Address: r.Address, Result: r.Result})
	}
	if err := e.crate.AddResults(results); err != nil {
		return err
	}
	return e.crate.AddJSON(crate.Folder+"results.json", past.Report)
}
