package cli

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// replaceFile puts all that fill writes at path, or leaves what was there. It
// writes to a new file beside path, whose name ends in suffix, and renames that.
func replaceFile(path, suffix string, fill func(*os.File) error) error {
	draft := filepath.Join(filepath.Dir(path), ".tailwise-"+rand.Text()+suffix)
	f, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft) }() // After the rename it is gone already.
	if err := cmp.Or(fill(f), f.Sync(), f.Close()); err != nil {
		return err
	}
	return os.Rename(draft, path)
}

// rewriteFile gives a file new content, whole or not at all. It keeps the file's
// mode, and follows a link rather than replace it.
func rewriteFile(path string, content []byte) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	err := replaceFile(target, ".tmp", func(f *os.File) error {
		if old, err := os.Stat(target); err == nil {
			if err := f.Chmod(old.Mode()); err != nil {
				return err
			}
		}
		_, err := f.Write(content)
		return err
	})
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err // Its path is the draft's.
	}
	if err != nil {
		return fmt.Errorf("Cannot write %s: %w. It is left as it was.", path, err)
	}
	return nil
}
