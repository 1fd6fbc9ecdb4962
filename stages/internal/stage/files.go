package stage

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// heldTableBytes is the largest table file that stays in memory, safe from edits.
const heldTableBytes = 64 << 20

// A File is one that a stage read when its study was loaded.
type File struct {
	// Path is relative to the study's folder, with slashes, and may start with "..".
	// It is absolute where the study names the file so.
	Path string
	// Hash is the SHA-256 of the content, in hex.
	Hash       string
	Size       int64
	Executable bool

	held   []byte // nil for a large file
	source string
}

// Content returns the bytes that were hashed, which the caller must not change.
// A large file is read again, and it is an error if it has changed.
func (f File) Content() ([]byte, error) {
	if f.held != nil || f.Size == 0 {
		return f.held, nil
	}
	data, err := os.ReadFile(f.source)
	if err != nil {
		return nil, err
	}
	if fmt.Sprintf("%x", sha256.Sum256(data)) != f.Hash {
		return nil, fmt.Errorf("%s has changed since the study was loaded", f.Path)
	}
	return data, nil
}

// Files returns a table's or a sample's file, or a program's files and templates, sorted by path.
func (s *Stage) Files() []File {
	var files []File
	if source := s.shape.File.Source; source.Hash != "" {
		files = append([]File{source}, s.shape.File.Beside...)
	}
	if s.RunsProgram() {
		for _, f := range s.shape.Call.Program.Sources() {
			files = append(files, File{slashed(f.Name), f.Hash, f.Size, f.Executable, f.Content, f.Path})
		}
	}
	slices.SortFunc(files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
	return slices.CompactFunc(files, func(a, b File) bool { return a.Path == b.Path })
}

// TableFile describes the data read from source, which the study calls name.
func TableFile(name, source string, data []byte) File {
	f := File{Path: slashed(name), Hash: fmt.Sprintf("%x", sha256.Sum256(data)), Size: int64(len(data)), source: source}
	if len(data) <= heldTableBytes {
		f.held = data
	}
	return f
}

func slashed(name string) string { return filepath.ToSlash(filepath.Clean(name)) }

// Notes tells how a stage read its file: how many rows, and what it left out.
// They are not in the artifact, which is the same for any file with those data.
func (s *Stage) Notes() []string { return slices.Clone(s.shape.File.Notes) }
