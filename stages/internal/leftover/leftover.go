// Package leftover makes the folder in which a process runs programs, so that after a
// kill the next process can tell that it is abandoned, and which programs belong to it.
package leftover

import (
	"cmp"
	"os"
	"path/filepath"

	"github.com/tailwise-uq/tailwise/internal/remove"
)

// ownerFile is locked for as long as the folder's process lives, and says where that runs.
const ownerFile = "owner"

// A Folder is a temporary folder that this process owns.
type Folder struct {
	Path  string
	owner *os.File
}

// NewFolder makes one in parent.
func NewFolder(parent string) (*Folder, error) {
	path, err := os.MkdirTemp(parent, "tailwise-")
	if err != nil {
		return nil, err
	}
	f := &Folder{Path: path}
	if f.owner, err = os.Create(filepath.Join(path, ownerFile)); err != nil {
		return nil, err
	}
	// The text comes after the lock, so no one finds it unlocked while we live. Where files cannot be locked it is left empty.
	if lock(f.owner) {
		_, err = f.owner.WriteString(machine())
	}
	return f, err
}

// Remove deletes the folder. What cannot be deleted is the system's to clear.
func (f *Folder) Remove() {
	_ = f.owner.Close()
	RemoveAll(f.Path)
}

// Mark returns the entry of the environment by which a program and all its children are known to run for a folder.
func Mark(folder string) string { return "TAILWISE_FOLDER=" + folder }

// Clear ends the programs of every abandoned folder in parent, and removes those folders.
func Clear(parent string) (programs, folders int) {
	entries, _ := os.ReadDir(parent)
	for _, entry := range entries {
		path := filepath.Join(parent, entry.Name())
		if ours, _ := filepath.Match("tailwise-*", entry.Name()); ours && entry.IsDir() {
			if owner := claim(path); owner != nil {
				programs, folders = programs+endMarked(Mark(path)), folders+1
				(&Folder{path, owner}).Remove()
			}
		}
	}
	return programs, folders
}

// claim locks the owner file of a folder that a dead process of this user and machine left, or returns nil.
func claim(folder string) *os.File {
	path := filepath.Join(folder, ownerFile)
	if info, err := os.Lstat(folder); err != nil || !isMine(info) {
		return nil
	}
	if text, _ := os.ReadFile(path); string(text) != machine() {
		return nil
	}
	owner, err := os.OpenFile(path, os.O_RDWR, 0)
	if err == nil && !lock(owner) {
		_ = owner.Close()
		return nil
	}
	return owner
}

// machine names the space in which this process sees others. A shared disk may hold folders from elsewhere.
func machine() string {
	host, _ := os.Hostname()
	space, _ := os.Readlink("/proc/self/ns/pid")
	return cmp.Or(host, "unknown") + " " + space
}

// RemoveAll removes a folder. What cannot be deleted is the system's to clear.
func RemoveAll(root string) { _ = remove.All(root) }
