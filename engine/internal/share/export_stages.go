package share

import (
	"context"
	"fmt"

	"github.com/tailwise-uq/tailwise/engine/internal/crate"
	"github.com/tailwise-uq/tailwise/engine/internal/history"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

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
