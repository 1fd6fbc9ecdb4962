package store

import (
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"
)

const folderName = ".tailwise"

// A Store is an open store. Its methods may be called concurrently.
type Store struct {
	path     string        // as the user gave it, for messages
	file     string        // absolute, with links resolved
	reader   *sql.DB       // nil for a read-only store that holds nothing yet
	writer   *sql.DB       // nil for a read-only store
	lockFree *lockFreeView // set for a read-only store

	wasEmpty bool // Open found a file of no bytes

	wal     bool       // the journal is a write-ahead log
	writing sync.Mutex // guards the two fields below, through a write
	relaxed bool       // the writer does not sync its commits
	synced  time.Time  // when it last did
	owner   owner

	checkpointer checkpointer
}

// DefaultPath returns where a study's store is kept unless the user says otherwise.
func DefaultPath(studyPath string) string {
	return filepath.Join(filepath.Dir(studyPath), folderName, "store.db")
}

// Open opens the store at path, creating it and its folder if need be.
// A newer store, or a file that is not a store, is refused untouched.
func Open(path string) (*Store, error) {
	// Even a read through a writable connection can checkpoint, so look first
	// without one. Other faults may be a crash that only a writer can recover.
	probe, err := OpenReadOnly(path)
	prepared := err == nil && probe.reader != nil
	if err == nil {
		err = probe.Close()
	}
	if _, refused := errors.AsType[*refusal](err); refused {
		return nil, err
	}
	s := &Store{path: path}
	if err := makeFolder(filepath.Dir(path)); err != nil {
		return nil, s.explain(err)
	}
	s.file = resolve(path)
	if info, err := os.Stat(s.file); err == nil {
		s.wasEmpty = info.Size() == 0
	}
	wantWAL, err := walIsSafe(filepath.Dir(s.file))
	if err == nil && !wantWAL {
		err = s.leaveWAL()
	}
	if err != nil {
		return nil, s.explain(err)
	}
	if s.writer, err = connect(s.file, "_txlock=immediate&_synchronous=FULL"); err != nil {
		return nil, s.explain(err)
	}
	s.writer.SetMaxOpenConns(1) // Our own writers queue here instead of polling the lock.
	if s.reader, err = connect(s.file, "mode=rw&_query_only=1&_synchronous=FULL"); err == nil && !prepared {
		err = retryWhileBusy(func() error { return s.prepare(wantWAL) })
	}
	if err == nil && wantWAL {
		err = retryWhileBusy(s.enterWAL)
	}
	if err != nil {
		return nil, errors.Join(s.explain(err), s.Close())
	}
	return s, nil
}

// OpenReadOnly opens the store at path without creating or changing it.
// A missing store reads as an empty one.
func OpenReadOnly(path string) (*Store, error) {
	s := &Store{path: path, file: resolve(path)}
	if err := checkDriver(); err != nil {
		return nil, err
	}
	info, err := os.Stat(s.file)
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENOTDIR):
		return s, nil
	case err != nil:
		return nil, s.explain(err)
	case !info.Mode().IsRegular():
		return nil, &refusal{fmt.Sprintf("The store %s is not a file. Give --store a file name, such as store.db.", path)}
	}
	if s.reader, err = connect(s.file, "mode=ro"); err != nil {
		return nil, s.explain(err)
	}
	unlocked, err := connect(s.file, "mode=ro&immutable=1")
	if err != nil {
		return nil, errors.Join(s.explain(err), s.Close())
	}
	s.lockFree = &lockFreeView{db: unlocked, file: s.file, opened: info}
	var empty bool
	err = s.read(func(tx *sql.Tx) (err error) {
		empty, err = s.identify(tx)
		return err
	})
	if err == nil && empty || classify(err) == unrecovered && diedBlank(s.file) {
		return &Store{path: path, file: s.file}, s.Close()
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Close gives up this process's claims and releases the store. Everything
// written is then durable.
func (s *Store) Close() error {
	s.checkpointer.running.Lock()
	defer s.checkpointer.running.Unlock()
	err := s.unregisterOwner()
	if s.lockFree != nil {
		err = errors.Join(err, s.lockFree.db.Close())
	}
	for _, db := range []*sql.DB{s.reader, s.writer} {
		if db != nil {
			err = errors.Join(err, db.Close())
		}
	}
	return s.explain(err)
}

// WasEmpty reports whether [Open] found a file of no bytes, as a failed copy leaves.
// That is no error, since a store that another process is creating looks the same.
func (s *Store) WasEmpty() bool { return s.wasEmpty }

// Spool returns the folder beside the store where a cluster's workers leave their results.
func (s *Store) Spool() string { return s.file + "-spool" }

// StudyName names a study file by its path from the store's folder, so that
// the name survives moving the two together.
func (s *Store) StudyName(studyPath string) string {
	study := filepath.Join(resolve(filepath.Dir(studyPath)), filepath.Base(studyPath))
	if relative, err := filepath.Rel(filepath.Dir(s.file), study); err == nil {
		study = relative
	}
	return filepath.ToSlash(study)
}

// resolve makes path absolute and follows the links in as much of it as exists.
func resolve(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(resolve(parent), filepath.Base(path))
	}
	return path
}

// makeFolder creates dir, and hides it from git if it is tailwise's own.
func makeFolder(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil || filepath.Base(dir) != folderName {
		return err
	}
	ignore := filepath.Join(dir, ".gitignore")
	if info, err := os.Stat(ignore); err == nil && info.Size() > 0 {
		return nil
	}
	return os.WriteFile(ignore, []byte("*\n"), 0o666)
}

// connect prepares connections to an absolute path; none is made until first use.
func connect(file, options string) (*sql.DB, error) {
	file = "/" + strings.TrimPrefix(filepath.ToSlash(file), "/")
	uri := url.URL{Scheme: "file", Path: file, RawQuery: options + "&_busy_timeout=5000&_stmt_cache_size=32"}
	return sql.Open("sqlite3", uri.String())
}
