package simulator

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
)

const (
	maxFiles         = 10_000
	maxFilesBytes    = 4 << 30
	maxTemplateBytes = 64 << 20
	// heldBytes is how much of a program's files stays in memory, safe from edits.
	heldBytes = 64 << 20
)

// A file is copied into each run's folder.
type file struct {
	// Name is relative to that folder, and may start with "..".
	Name, Hash string
	Size       int64
	Executable bool
	// content is nil for a large file, which is at source.
	content []byte
	source  string
}

func (l *loader) loadFiles(pattern string) {
	name, ok := cleanName(pattern), pattern != ""
	if isAbsolute(name) {
		name, ok = l.within(name)
	}
	if !ok {
		l.faults.add("files", "Invalid files", "%q has no place in a run's folder. Give a path relative to the study, which may start with ../.", pattern)
		return
	}
	names, err := l.expand(name)
	switch {
	case err != nil:
		l.faults.add("files", "Cannot read files", "%s: %v.", pattern, err)
	case len(names) == 0:
		l.faults.add("files", "No such file", "%q matches no file. Paths are relative to the study's folder; correct or remove it.", pattern)
	case l.reserved[foldCase(name)] != "":
		l.faults.add("files", "Invalid files", "%s is %s, so it cannot be copied from the study too. Remove it from files.", name, l.reserved[foldCase(name)])
	}
	for _, name := range names {
		l.addFile("files", name)
	}
}

func (l *loader) addFile(attribute, name string) {
	if _, known := l.files[name]; known || l.reserved[foldCase(name)] != "" || l.overLimit {
		return
	}
	f := file{Name: name, source: l.path(name)}
	info, err := os.Stat(f.source)
	if err == nil {
		l.size += info.Size()
		if l.overLimit = len(l.files) == maxFiles || l.size > maxFilesBytes; l.overLimit {
			l.faults.add(attribute, "Too much to copy", "With %s, each run would be given more than %d files or %d GiB. "+
				"Keep large fixed data outside the study, name it by its absolute path, and change version when it changes.", name, maxFiles, maxFilesBytes>>30)
			return
		}
		err = f.read(l.size <= heldBytes)
		f.Executable = l.isExecutable(f, info)
	}
	if err != nil {
		l.faults.add(attribute, "Cannot read a file", "%s: %v.", name, cause(err))
		return
	}
	l.files[name] = f
}

func (f *file) read(hold bool) (err error) {
	if !hold {
		f.Hash, f.Size, err = copyHashed(io.Discard, f.source)
		return err
	}
	f.content, err = os.ReadFile(f.source)
	f.Hash, f.Size = hashOf(f.content), int64(len(f.content))
	return err
}

// copyHashed copies a file to w and returns the hash of what it copied.
func copyHashed(w io.Writer, path string) (hash string, size int64, err error) {
	in, err := os.Open(path)
	if err != nil {
		return "", 0, err
	}
	defer func() { _ = in.Close() }()
	sum := sha256.New()
	size, err = io.Copy(io.MultiWriter(w, sum), in)
	return hex.EncodeToString(sum.Sum(nil)), size, err
}

func readTemplate(path string) (text string, info os.FileInfo, err error) {
	info, err = os.Stat(path)
	switch {
	case err != nil:
		return "", nil, err
	case !info.Mode().IsRegular():
		return "", nil, errors.New("it is not a plain file")
	case info.Size() > maxTemplateBytes:
		return "", nil, fmt.Errorf("it is larger than %d MiB", maxTemplateBytes>>20)
	}
	content, err := os.ReadFile(path)
	return string(content), info, err
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// cause strips the path from an error, so that a message is the same everywhere.
func cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

func (r *manifest) file(name string) (file, bool) {
	i, ok := slices.BinarySearchFunc(r.Files, name, func(f file, name string) int { return strings.Compare(f.Name, name) })
	if !ok {
		return file{}, false
	}
	return r.Files[i], true
}
