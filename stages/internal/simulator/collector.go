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

// A collector gathers the streams, files and outputs of one process.
type collector struct {
	*Program
	stderr *stream
	errors errorScanner // of stdout
	// sources and tables are by file, with "" for stdout. outputScanners are by reader.
	sources        map[string]*stream
	tables         map[string]*tableScanner
	outputScanners []outputScanner
}

func (p *Program) newCollector(points int) *collector {
	// Each point of a batch has a copy of the captures, so they share the bound.
	keep := max(minKeep, p.manifest.Spec.Keep/points)
	c := &collector{Program: p, stderr: &stream{keep: keep}, sources: map[string]*stream{"": {keep: keep}}, tables: map[string]*tableScanner{}}
	c.sources[""].watch(&c.errors)
	shared := map[string]outputScanner{}
	for _, r := range p.readers {
		if c.sources[r.File] == nil {
			c.sources[r.File] = &stream{keep: keep}
		}
		if p.manifest.Spec.Batch > 0 {
			c.watchColumn(r, points)
			continue
		}
		f, own := shared[r.File], r.pattern != nil || r.Column != ""
		if f == nil || own {
			f = p.readingReturn(r, p.newOutputScanner(r))
			c.sources[r.File].watch(f)
		}
		if c.outputScanners = append(c.outputScanners, f); !own {
			shared[r.File] = f
		}
	}
	return c
}

func (c *collector) watchColumn(r reader, points int) {
	if c.tables[r.File] == nil {
		c.tables[r.File] = &tableScanner{points: points}
		c.sources[r.File].watch(c.tables[r.File])
	}
	c.tables[r.File].columns = append(c.tables[r.File].columns, r.Name)
}

// gather completes the records once the process has ended.
func (c *collector) gather(dir string, points [][]float64, records []*Record) error {
	var files []KeptFile
	absent := map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(c.sources))[1:] {
		path := filepath.Join(dir, name)
		if absent[name] = !isRegular(path); absent[name] {
			continue
		}
		kept, err := c.sources[name].readFile(path)
		if err != nil {
			return fmt.Errorf("cannot read what a run wrote: %w", err)
		}
		files = append(files, KeptFile{name, kept})
	}
	stdout, stderr := c.sources[""].end(), c.stderr.end()
	for _, r := range records {
		r.Stdout, r.Stderr, r.Files = stdout, stderr, files
		if r.Readings = map[string]reading{}; !stdout.Whole() && c.errors.lines != nil {
			r.Readings[errorsReading] = reading{Text: c.errors.String()}
		}
	}
	if c.manifest.Spec.Batch > 0 {
		c.assignRows(points, records, absent)
		return nil
	}
	r := records[0]
	for i, reader := range c.readers {
		if r.Readings[reader.id] = c.outputScanners[i].reading(reader); absent[reader.File] {
			r.Readings[reader.id] = reading{Fault: notWritten}
		}
	}
	c.keepOtherFiles(dir, r)
	return nil
}

func (c *collector) assignRows(points [][]float64, records []*Record, absent map[string]bool) {
	for _, r := range records {
		r.Batch, r.Unkept, r.Rows = len(points), true, map[string]row{}
	}
	for name, table := range c.tables {
		for i, found := range table.split(c.Program, points) {
			if absent[name] {
				found = row{Fault: notWritten}
			}
			records[i].Rows[name] = found
		}
	}
}

// keepOtherFiles keeps the other files that the program wrote, whole, while they fit
// within one bound together.
func (c *collector) keepOtherFiles(dir string, r *Record) {
	room, most := int64(c.manifest.Spec.Keep), len(r.Files)+mostKeptFiles
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		name, _ := filepath.Rel(dir, path)
		name = filepath.ToSlash(name)
		if err == nil && entry.IsDir() && slices.Contains(ignoredNames, entry.Name()) {
			return fs.SkipDir
		}
		if err == nil && (entry.IsDir() || c.sources[name] != nil || c.manifest.provides(name)) {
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

// provides reports whether a run's folder starts out with a file.
func (r *manifest) provides(name string) bool {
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
