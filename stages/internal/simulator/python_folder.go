package simulator

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/tailwise-uq/tailwise/internal/remove"
)

// A workerFolder is the folder of all of one worker's runs. Its path stays the same, since a module may
// remember it, and after each run it is put back as the import left it.
type workerFolder struct {
	// dir is the run's own folder, in or below root.
	root, dir string
	// kept has the paths that were there after the import, and copies those of them that are the model's files.
	kept   map[string]bool
	copies map[string]os.FileInfo
}

// layOutWorker fills the folder with all but the files that depend on the point.
func (k *Kit) layOutWorker(f *workerFolder, points [][]float64) (Command, error) {
	c, err := k.layOut(f.root, points)
	if err != nil {
		return c, err
	}
	f.dir = c.Dir
	if f.root, err = filepath.Abs(f.root); err != nil {
		return c, err
	}
	texts, err := k.fill(&Command{Dir: c.Dir}, points)
	for _, text := range texts {
		err = errors.Join(err, os.Remove(filepath.Join(c.Dir, text.Name)))
	}
	// An edit then shows in the time, however coarse the file system's clock is.
	past := time.Now().Add(-time.Minute)
	for _, copied := range k.files {
		err = errors.Join(err, os.Chtimes(filepath.Join(c.Dir, copied.Name), past, past))
	}
	return c, err
}

// settle notes what the import left, less any file that a run is given or is to write.
func (k *Kit) settle(f *workerFolder) error {
	names := []string{inputsJSON, returnFile}
	for _, r := range k.readers {
		names = append(names, r.File)
	}
	for name := range k.manifest.Templates {
		names = append(names, name)
	}
	for _, name := range names {
		if path := filepath.Join(f.dir, name); isRegular(path) {
			if err := os.Remove(path); err != nil {
				return err
			}
		}
	}
	f.kept, f.copies = map[string]bool{}, map[string]os.FileInfo{}
	for _, copied := range k.files {
		path := filepath.Join(f.dir, copied.Name)
		if info, err := os.Stat(path); err == nil {
			f.copies[path] = info
		}
	}
	return filepath.WalkDir(f.root, func(path string, _ fs.DirEntry, _ error) error {
		f.kept[path] = true
		return nil
	})
}

// placePoint writes inputs.json and the filled templates.
func (k *Kit) placePoint(dir string, points [][]float64) error {
	texts, err := k.fill(&Command{Dir: dir}, points)
	for _, text := range texts {
		err = errors.Join(err, text.place(dir))
	}
	if err != nil {
		return fmt.Errorf("cannot lay out a run's folder: %w", err)
	}
	return nil
}

// reset removes what a run added. It reports false if that is not enough, as when the run changed one of the model's files.
func (f *workerFolder) reset() bool {
	found := 0
	err := filepath.WalkDir(f.root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || f.kept[path] {
			found++
			return err
		}
		if err = remove.All(path); err == nil && entry.IsDir() {
			return fs.SkipDir
		}
		return err
	})
	for path, was := range f.copies {
		if is, err := os.Stat(path); err != nil || !is.ModTime().Equal(was.ModTime()) || is.Size() != was.Size() || is.Mode() != was.Mode() {
			return false
		}
	}
	return err == nil && found == len(f.kept)
}
