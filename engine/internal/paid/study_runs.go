package paid

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// StudyRuns returns the sound runs of the log that are a study's, in order. Before its first come
// those that it seems to have made under another file name: that file has gone, and resembles it.
func StudyRuns(st *store.Store, study *hclspec.Study, log []store.Run) (runs []store.Run) {
	name, begun := st.StudyName(study.Path), false
	for _, run := range log {
		if run.Damage != "" {
			continue
		}
		own := run.Start.Study == name
		if begun = begun || own; own || !begun && resembles(run, study) && hasGone(st, run.Start.Study) {
			runs = append(runs, run)
		}
	}
	return runs
}

// resembles reports whether a run had the study's inputs, and one of its programs or of the blocks that run them.
func resembles(run store.Run, study *hclspec.Study) bool {
	if renamed, matched := Renames(run.Start.Inputs, stages.InputOrder(study.Inputs, study.Stages)); !matched || len(renamed) > 0 {
		return false
	}
	blocks := Blocks(study)
	return slices.ContainsFunc(run.Start.Graph, func(n store.Node) bool {
		return n.Program != "" && slices.ContainsFunc(blocks, func(b *Block) bool {
			return b.Address == cmp.Or(n.Shorthand, n.Address) || b.Stages[0].ProgramDigest() == n.Program
		})
	})
}

// hasGone takes a study's name in the log, which is its path from the folder of the store and its spool.
func hasGone(st *store.Store, name string) bool {
	path := filepath.FromSlash(name)
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(st.Spool()), path)
	}
	_, err := os.Stat(path)
	return errors.Is(err, fs.ErrNotExist)
}
