package simulator

import (
	"os"
	"slices"
)

// A Source is a file that a program was loaded from.
type Source struct {
	// Name is relative to the study's folder, unless it lies outside and was named absolutely.
	Name, Hash string
	Size       int64
	Executable bool
	// Content is nil for a large file, which is at Path.
	Content []byte
	Path    string
}

// Sources returns the program's files and templates, as they were when it was loaded.
func (p *Program) Sources() []Source { return p.sources }

func (l *loader) noteTemplate(source, text string, info os.FileInfo) (executable bool) {
	f := file{Name: cleanName(source), Hash: hashOf([]byte(text)), source: l.path(source)}
	executable = l.isExecutable(f, info)
	l.sources = append(l.sources, Source{source, f.Hash, int64(len(text)), executable, []byte(text), f.source})
	return executable
}

func (l *loader) allSources() []Source {
	for _, f := range slices.Concat(l.Files, l.InPlace) {
		l.sources = append(l.sources, Source{f.Name, f.Hash, f.Size, f.Executable, f.content, f.source})
	}
	return l.sources
}
