package simulator

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

const (
	kitFormat    = 1
	manifestName = "kit.json"
)

// A Kit is a program with its own copy of every file, so that edits to the study
// cannot reach a run. It is safe for concurrent use, and must be closed if it has run.
type Kit struct {
	*Program
	// files are the manifest's, with the kit's copies as their sources.
	files   []file
	workers workerPool
}

// Snapshot writes a kit into dir, which it creates, and which the caller removes
// when no run needs it. It fails if a large file has changed since Load.
//
// Files are named by their hashes and appear whole, so a folder can be written
// again while it is in use. The manifest holds the outputs and limits too, which
// Digest does not cover.
func (p *Program) Snapshot(dir string) (*Kit, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	k := &Kit{Program: p, files: slices.Clone(p.manifest.Files)}
	for i, f := range k.files {
		k.files[i].source = filepath.Join(dir, f.Hash)
		if err := writeAtomically(k.files[i].source, f.copyChecked); err != nil {
			return nil, err
		}
	}
	err = writeAtomically(filepath.Join(dir, manifestName), func(out *os.File) error { return json.NewEncoder(out).Encode(p.manifest) })
	if err != nil {
		return nil, err
	}
	return k, nil
}

func (f file) copyChecked(out *os.File) error {
	if f.content != nil {
		_, err := out.Write(f.content)
		return err
	}
	hash, _, err := copyHashed(out, f.source)
	if err == nil && hash != f.Hash {
		return fmt.Errorf("%s has changed since the study was read; run again to use it as it is now", f.Name)
	}
	return err
}

// writeAtomically makes a file appear whole or not at all.
func writeAtomically(path string, write func(*os.File) error) error {
	out, err := os.CreateTemp(filepath.Dir(path), "part-")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(out.Name()) }()
	err = write(out)
	if closing := out.Close(); err == nil {
		err = closing
	}
	if err != nil {
		return err
	}
	return os.Rename(out.Name(), path)
}

// OpenKit opens what Snapshot wrote, and checks each file against its hash.
func OpenKit(dir string) (*Kit, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	manifestJSON, err := os.ReadFile(filepath.Join(dir, manifestName))
	if err != nil {
		return nil, err
	}
	var r manifest
	if json.Unmarshal(manifestJSON, &r) != nil || r.Format != kitFormat || len(r.Command) == 0 {
		return nil, fmt.Errorf("the program in %s is damaged, or was written by another version of tailwise", dir)
	}
	var size int64
	for i, want := range r.Files {
		f := &r.Files[i]
		f.source, size = filepath.Join(dir, f.Hash), size+f.Size
		if err := f.read(size <= heldBytes); err != nil {
			return nil, err
		}
		if f.Hash != want.Hash {
			return nil, fmt.Errorf("the copy of %s in %s is damaged", f.Name, dir)
		}
	}
	var faults SpecErrors
	readers := r.Spec.readReturn(newReaders(&r.Spec, &faults))
	if len(faults) > 0 {
		return nil, faults
	}
	return &Kit{Program: newProgram(r, readers), files: r.Files}, nil
}
