package remove

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func TestOneByOneRemovesReadOnlyFoldersAndFollowsNoLink(t *testing.T) {
	root, outside := filepath.Join(t.TempDir(), "run"), t.TempDir()
	inner, kept := filepath.Join(root, "inner"), filepath.Join(outside, "kept")
	err := errors.Join(os.MkdirAll(inner, 0o777), os.WriteFile(kept, nil, 0o666),
		os.Symlink(outside, filepath.Join(inner, "link")), os.Chmod(inner, 0o500), oneByOne(root))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := os.Lstat(root); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the folder is still there: %v", err)
	}
	if _, err := os.Stat(kept); err != nil {
		t.Error(err)
	}
}
