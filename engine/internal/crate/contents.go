package crate

import (
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/store"
)

const (
	contentsName   = Folder + "run.json"
	artifactFolder = Folder + "artifacts/"
)

// Contents is what a store takes from a crate, apart from the bulk that it lists.
type Contents struct {
	Run   int         `json:"run"`
	Start store.Start `json:"start"`
	End   store.End   `json:"end"`
	// Places gives the path in the crate of each file that the study read.
	Places  map[string]string `json:"places"`
	Entries []Entry           `json:"entries"`
	// Artifacts gives the size of each part, by the artifact's hash.
	Artifacts map[string][]int `json:"artifacts"`
	// Batches counts the files of model runs.
	Batches int `json:"batches"`
	// System holds, by program, the path and hash of the executables that its runs used.
	System map[string][]store.Line `json:"system"`
}

// An Entry is one row of the stage cache.
type Entry struct {
	Key      string          `json:"key"`
	Lines    []store.Line    `json:"lines"`
	Artifact string          `json:"artifact"`
	Runs     store.StageRuns `json:"runs,omitzero"`
}

func batchName(i int) string { return fmt.Sprintf("%smodel-runs/%d.json", Folder, i+1) }

// AddContents writes the list of what the crate holds for a store.
func (w *Writer) AddContents(c *Contents) error { return w.AddJSON(contentsName, c) }

// AddArtifact writes an artifact's parts one after another, and lists it in c.
func (w *Writer) AddArtifact(c *Contents, hash string, parts [][]byte) error {
	for _, part := range parts {
		c.Artifacts[hash] = append(c.Artifacts[hash], len(part))
	}
	return w.AddBytes(artifactFolder+hash, false, parts...)
}

// AddBatch writes some model runs, and counts them in c.
func (w *Writer) AddBatch(c *Contents, runs []store.ModelRun) error {
	c.Batches++
	return w.AddJSON(batchName(c.Batches-1), runs)
}

// Contents returns the crate's record and entries, having checked that they agree.
func (r *Reader) Contents() (*Contents, error) {
	c := &Contents{}
	if err := r.decode(contentsName, c); err != nil {
		return nil, err
	}
	held := map[[2]string]bool{}
	for _, e := range c.Entries {
		if store.Key(e.Lines) != e.Key || c.Artifacts[e.Artifact] == nil || e.Runs.Lost < 0 || e.Runs.Lost > e.Runs.Dropped {
			return nil, r.Damage("the entry of key %.12q does not match its lines, runs or artifact", e.Key)
		}
		held[[2]string{e.Key, e.Artifact}] = true
	}
	for _, stage := range c.End.Stages {
		if stage.Artifact != "" && !held[[2]string{stage.Key, stage.Artifact}] {
			return nil, r.Damage("the record of %q does not match its entries", stage.Address)
		}
	}
	if !c.graphHolds() {
		return nil, r.Damage("its record does not match its graph")
	}
	if text, err := r.Bytes(r.Study); err != nil {
		return nil, err
	} else if string(text) != c.Start.Text {
		return nil, r.Damage("%q is not the study that ran", r.Study)
	}
	return c, nil
}

// graphHolds reports whether the record is safe to walk: dependencies come first,
// and each stage that ended is a node, once in each replicate.
func (c *Contents) graphHolds() bool {
	known := map[string]bool{}
	for _, n := range c.Start.Graph {
		if known[n.Address] || slices.ContainsFunc(n.Upstream, func(up string) bool { return !known[up] }) {
			return false
		}
		known[n.Address] = true
	}
	ended := map[string]int{}
	for _, stage := range c.End.Stages {
		if !known[stage.Address] || stage.Replicate != ended[stage.Address] {
			return false
		}
		ended[stage.Address]++
	}
	for _, count := range ended {
		if count != c.Start.Replicates {
			return false
		}
	}
	return true
}

// Artifact returns the parts of an artifact, checked against its hash.
func (r *Reader) Artifact(c *Contents, hash string) ([][]byte, error) {
	data, err := r.Bytes(artifactFolder + hash)
	if err != nil {
		return nil, err
	}
	var parts [][]byte
	for _, size := range c.Artifacts[hash] {
		if size < 0 || size > len(data) {
			return nil, r.Damage("artifact %.12q is shorter than its parts", hash)
		}
		parts, data = append(parts, data[:size:size]), data[size:]
	}
	if len(parts) == 0 || len(data) > 0 || store.Hash(parts) != hash {
		return nil, r.Damage("artifact %.12q does not match its hash", hash)
	}
	return parts, nil
}

// Batch returns the model runs of the i-th file, counted from 0.
func (r *Reader) Batch(i int) (runs []store.ModelRun, err error) {
	if err := r.decode(batchName(i), &runs); err != nil {
		return nil, err
	}
	for _, run := range runs {
		if run.Record == nil || run.Duration < 0 {
			return nil, r.Damage("model run %.12q makes no sense", run.Key)
		}
	}
	return runs, nil
}
