package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// rewriteFile gives a file new content, whole or not at all. It keeps the file's
// mode, and follows a link rather than replace it.
func rewriteFile(path string, content []byte) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	draft := filepath.Join(filepath.Dir(target), fmt.Sprintf(".tailwise-%x.tmp", rand.Uint64()))
	f, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		if err = errors.Join(fillDraft(f, target, content), f.Close()); err == nil {
			err = os.Rename(draft, target)
		}
		if err != nil {
			_ = os.Remove(draft) // The first error is the one to tell.
		}
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err // Its path is the draft's.
	}
	if err != nil {
		return fmt.Errorf("Cannot write %s: %w. It is left as it was.", path, err)
	}
	return nil
}

func fillDraft(f *os.File, target string, content []byte) error {
	if old, err := os.Stat(target); err == nil {
		if err := f.Chmod(old.Mode()); err != nil {
			return err
		}
	}
	if _, err := f.Write(content); err != nil {
		return err
	}
	return f.Sync()
}
