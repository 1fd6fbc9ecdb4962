package share

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tailwise-uq/tailwise/engine/internal/crate"
	"github.com/tailwise-uq/tailwise/engine/internal/history"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// importedMark follows the user of an imported run, wherever the log is shown.
const importedMark = " (imported)"

// A Crate is an exported run that has passed every check.
type Crate struct {
	reader   *crate.Reader
	contents *crate.Contents
}

// Imported tells what a crate added to a store.
type Imported struct {
	store.Merged
	// Command repeats the run, with its seed and variables.
	Command  string   `json:"command"`
	Warnings []string `json:"warnings"`
}

// OpenCrate checks a crate whole.
func OpenCrate(ctx context.Context, path string) (*Crate, error) {
	reader, err := crate.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	c := &Crate{reader: reader}
	if c.contents, err = reader.Contents(); err == nil {
		err = c.check(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, reader.Close())
	}
	return c, nil
}

// Close releases the file.
func (c *Crate) Close() error { return c.reader.Close() }

// Study returns the path of the study file within the crate.
func (c *Crate) Study() string { return c.reader.Study }

func (c *Crate) check(ctx context.Context) error {
	for _, file := range c.contents.Start.Files {
		if file.Size > store.MaxFileSize {
			continue // The store does not take it, and the inventory has vouched for it.
		}
		content, err := c.reader.Bytes(c.contents.Places[file.Path])
		if err != nil {
			return err
		}
		if fmt.Sprintf("%x", sha256.Sum256(content)) != file.Hash {
			return c.reader.Damage("%q is not the file that the run read", file.Path)
		}
	}
	decode := func(parts [][]byte) error {
		if _, err := stages.Decode(parts); err != nil {
			return c.reader.Damage("%v", err)
		}
		return nil
	}
	return c.visit(ctx, decode, func(store.ModelRun) error { return nil })
}

// visit reads the crate's bulk, a piece at a time.
func (c *Crate) visit(ctx context.Context, artifact func([][]byte) error, modelRun func(store.ModelRun) error) error {
	for _, hash := range slices.Sorted(maps.Keys(c.contents.Artifacts)) {
		parts, err := c.reader.Artifact(c.contents, hash)
		if err == nil {
			err = errors.Join(ctx.Err(), artifact(parts))
		}
		if err != nil {
			return err
		}
	}
	for i := range c.contents.Batches {
		runs, err := c.reader.Batch(i)
		for j := 0; err == nil && j < len(runs); j++ {
			err = errors.Join(ctx.Err(), modelRun(runs[j]))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Import merges the crate into a store in one commit, and logs it as a run of the
// study at studyPath, which need not exist. What the store holds under a key stays.
func (c *Crate) Import(ctx context.Context, st *store.Store, studyPath string) (Imported, error) {
	start := c.start(st.StudyName(studyPath))
	merged, err := st.Merge(func(m *store.Merger) error {
		if err := c.visit(ctx, m.Artifact, m.ModelRun); err != nil {
			return err
		}
		if err := c.mergeRows(m); err != nil {
			return err
		}
		return m.Log(start, c.contents.End, store.Origin{Run: c.contents.Run, User: history.UserName(), Time: time.Now().UTC()})
	})
	if err != nil {
		return Imported{}, err
	}
	return Imported{merged, crate.Command(start, studyPath), c.conflicts(merged)}, nil
}

func (c *Crate) start(study string) store.Start {
	start := c.contents.Start
	start.Study, start.User = study, strings.TrimSuffix(start.User, importedMark)+importedMark
	start.Files = slices.Clone(start.Files)
	for i, file := range start.Files {
		start.Files[i].Read = func() ([]byte, error) { return c.reader.Bytes(c.contents.Places[file.Path]) }
	}
	return start
}

func (c *Crate) mergeRows(m *store.Merger) error {
	for _, entry := range c.contents.Entries {
		if err := m.Entry(entry.Lines, entry.Artifact, entry.Runs); err != nil {
			return err
		}
	}
	for program, files := range c.contents.System {
		for _, file := range files {
			if err := m.SystemFile(program, file); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Crate) conflicts(merged store.Merged) []string {
	warnings := []string{}
	for _, stage := range c.contents.End.Stages {
		if slices.Contains(merged.StageConflicts, stage.Key) {
			warnings = append(warnings, fmt.Sprintf("The store has another result than the crate for %s (replicate %d), and keeps its own. "+
				"To work from the crate's, import it into a new --store.", stage.Address, stage.Replicate))
		}
	}
	if n := len(merged.RunConflicts); n > 0 {
		warnings = append(warnings, fmt.Sprintf("The store has its own model run at %d of the crate's points, and keeps those.", n))
	}
	return warnings
}
