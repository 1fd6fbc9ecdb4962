package store

import (
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"syscall"
)

// A DamageError says that something in the store is missing or does not match
// its hash. For an artifact or a cache row, [Store.Put] repairs it.
type DamageError struct {
	Path   string // the store
	Detail string // such as "chunk 1f2e3d4c5b6a is missing"
	// Absent means that the store has no trace of the artifact or file asked for,
	// as after gc. That is no damage to a store that does not claim to hold it.
	Absent bool
}

func (e *DamageError) Error() string {
	if e.Absent {
		return fmt.Sprintf("In the store %s, %s. It was freed by gc, or dropped by a repair; running the same study again recomputes it.", e.Path, e.Detail)
	}
	return fmt.Sprintf("The store %s is damaged: %s. See `tailwise check`.", e.Path, e.Detail)
}

func (s *Store) absent(what, hash string) error {
	return &DamageError{Path: s.path, Detail: fmt.Sprintf("%s %s is missing", what, short(hash)), Absent: true}
}

func (s *Store) damage(format string, args ...any) error {
	return &DamageError{Path: s.path, Detail: fmt.Sprintf(format, args...)}
}

// A refusal is a reason not to touch the file at all.
type refusal struct{ message string }

func (e *refusal) Error() string { return e.message }

// A cause is a class of fault with one way out.
type cause int

const (
	unknown cause = iota
	busy
	full
	unwritable
	unrecovered
	corrupt
	notDatabase
)

func classify(err error) cause {
	switch {
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT), errors.Is(err, syscall.EFBIG), isDiskFull(err):
		return full
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS), errors.Is(err, syscall.ENOTDIR):
		return unwritable
	}
	return classifyDriver(err)
}

// isDiskFull knows Windows' own codes, ERROR_HANDLE_DISK_FULL and ERROR_DISK_FULL.
func isDiskFull(err error) bool {
	return runtime.GOOS == "windows" && (errors.Is(err, syscall.Errno(39)) || errors.Is(err, syscall.Errno(112)))
}

// explain gives a fault of SQLite or the file system its path and way out.
func (s *Store) explain(err error) error {
	_, damaged := errors.AsType[*DamageError](err)
	_, refused := errors.AsType[*refusal](err)
	if err == nil || damaged || refused {
		return err
	}
	switch classify(err) {
	case busy:
		return fmt.Errorf("Another process has held the store %s for %v (%w). End it, or choose another file with --store.", s.path, busyTimeout, err)
	case full:
		return fmt.Errorf("There is no room for the store %s (%w). Free some space and run again; finished stages are kept.", s.path, err)
	case unwritable:
		return fmt.Errorf("Cannot open or write the store %s (%w). Make it and its folder writable, or choose another file with --store.", s.path, err)
	case unrecovered:
		return fmt.Errorf("A process was killed while writing the store %s (%w). Use `tailwise run`, which recovers it.", s.path, err)
	case corrupt:
		return fmt.Errorf("The store %s is corrupt (%w). Restore it from a backup, or salvage what can be read with `tailwise check --repair`.", s.path, err)
	case notDatabase:
		return &refusal{fmt.Sprintf("%s is not a tailwise store, or its header is corrupt. Move it aside, choose another file with --store, or see `tailwise check`.", s.path)}
	}
	return fmt.Errorf("Cannot use the store %s (%w). Check its disk, or choose another file with --store.", s.path, err)
}
