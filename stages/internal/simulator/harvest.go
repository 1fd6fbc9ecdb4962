package simulator

import (
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

const (
	notWritten = "the program wrote no such file"
	// mostKeptFiles bounds the files kept beyond those that outputs name.
	mostKeptFiles = 64
)

// A harvest collects what one process leaves.
type harvest struct {
	*Program
	stderr *stream
	// sources and tables are by file, with "" for stdout. finders are by reader.
	sources map[string]*stream
	tables  map[string]*tableScanner
	finders []finder
}

func (p *Program) newHarvest(points int) *harvest {
	// Each point of a batch has a copy of the captures, so they share the bound.
	keep := max(minKeep, p.recipe.Spec.Keep/points)
	h := &harvest{Program: p, stderr: &stream{keep: keep}, sources: map[string]*stream{"": {keep: keep}}, tables: map[string]*tableScanner{}}
	shared := map[string]finder{}
	for _, r := range p.readers {
		if h.sources[r.File] == nil {
			h.sources[r.File] = &stream{keep: keep}
		}
		if p.recipe.Spec.Batch > 0 {
			h.watchColumn(r, points)
			continue
		}
		f := shared[r.File]
		if f == nil || r.pattern != nil {
			f = p.newFinder(r)
			h.sources[r.File].watch(f)
		}
		if h.finders = append(h.finders, f); r.pattern == nil {
			shared[r.File] = f
		}
	}
	return h
}

func (h *harvest) watchColumn(r reader, points int) {
	if h.tables[r.File] == nil {
		h.tables[r.File] = &tableScanner{points: points}
		h.sources[r.File].watch(h.tables[r.File])
	}
	h.tables[r.File].columns = append(h.tables[r.File].columns, r.Name)
}

// gather completes the records once the process has ended.
func (h *harvest) gather(dir string, points [][]float64, records []*Record) error {
	var files []KeptFile
	absent := map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(h.sources))[1:] {
		path := filepath.Join(dir, name)
		if absent[name] = !isRegular(path); absent[name] {
			continue
		}
		kept, err := h.sources[name].readFile(path)
		if err != nil {
			return fmt.Errorf("cannot read what a run wrote: %w", err)
		}
		files = append(files, KeptFile{name, kept})
	}
	stdout, stderr := h.sources[""].end(), h.stderr.end()
	for _, r := range records {
		r.Stdout, r.Stderr, r.Files = stdout, stderr, files
	}
	if h.recipe.Spec.Batch > 0 {
		h.shareRows(points, records, absent)
		return nil
	}
	r := records[0]
	r.Readings = map[string]reading{}
	for i, reader := range h.readers {
		if r.Readings[reader.id] = h.finders[i].reading(reader); absent[reader.File] {
			r.Readings[reader.id] = reading{Fault: notWritten}
		}
	}
	h.keepOthers(dir, r)
	return nil
}

func (h *harvest) shareRows(points [][]float64, records []*Record, absent map[string]bool) {
	for _, r := range records {
		r.Batch, r.Unkept, r.Rows = len(points), true, map[string]row{}
	}
	for name, table := range h.tables {
		for i, found := range table.split(h.Program, points) {
			if absent[name] {
				found = row{Fault: notWritten}
			}
			records[i].Rows[name] = found
		}
	}
}

// keepOthers keeps the other files that the program wrote, whole, while they fit
// within one bound together.
func (h *harvest) keepOthers(dir string, r *Record) {
	room, most := int64(h.recipe.Spec.Keep), len(r.Files)+mostKeptFiles
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		name, _ := filepath.Rel(dir, path)
		if err == nil && entry.IsDir() && slices.Contains(housekeeping, entry.Name()) {
			return fs.SkipDir
		}
		if err == nil && (entry.IsDir() || h.sources[name] != nil || h.recipe.gives(name)) {
			return nil
		}
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() <= room && len(r.Files) < most {
			if content, err := os.ReadFile(path); err == nil {
				r.Files = append(r.Files, KeptFile{name, Capture{Head: content, Size: int64(len(content))}})
				room -= info.Size()
				return nil
			}
		}
		r.Unkept = true
		return nil
	})
}

// gives reports whether a run's folder starts out with a file.
func (r *recipe) gives(name string) bool {
	_, copied := r.file(name)
	_, filled := r.Templates[name]
	return copied || filled || slices.Contains(r.Spec.generated(), name)
}

func (s *stream) readFile(path string) (Capture, error) {
	in, err := os.Open(path)
	if err != nil {
		return Capture{}, err
	}
	defer func() { _ = in.Close() }()
	_, err = io.Copy(s, in)
	return s.end(), err
}
