package crate

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// A Reader reads a crate. Whatever it returns has been checked against the inventory.
type Reader struct {
	// Study is the study file's path in the crate.
	Study string

	path   string
	source source
	files  map[string]entry
}

// A source is a zip, or the folder that it was unpacked into.
type source interface {
	io.Closer
	open(name string) (io.ReadCloser, error)
	// stranger returns a file that is not among those listed, or "".
	stranger(listed []entry) string
	// packed is the size against which the ratio is taken.
	packed() uint64
}

// Open checks the limits, and every file's hash, of a zip or an unpacked crate.
func Open(ctx context.Context, path string) (*Reader, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("Cannot read the crate (%w).", err)
	}
	r := &Reader{path: path, files: map[string]entry{}}
	switch {
	case info.IsDir():
		r.source, err = openFolder(path)
	case info.Mode().IsRegular():
		r.source, err = openArchive(path, info.Size())
	default:
		err = errors.New("it is not a plain file")
	}
	if err != nil {
		return nil, fmt.Errorf("Cannot import %s: %w. Use a whole zip from `tailwise export`.", path, err)
	}
	if err := r.check(ctx); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// Close releases the file.
func (r *Reader) Close() error { return r.source.Close() }

// Damage words a fault in the crate's content.
func (r *Reader) Damage(format string, args ...any) error {
	return fmt.Errorf("The crate %s is damaged or was altered: %s. Nothing was imported. Use the zip as it was exported, or ask for a new one.",
		r.path, fmt.Sprintf(format, args...))
}

func (r *Reader) check(ctx context.Context) error {
	list, err := r.inventory()
	if err != nil {
		return err
	}
	if err := checkLimits(list.Files, r.source.packed()); err != nil {
		return fmt.Errorf("Cannot import %s: %w. Ask for a smaller run.", r.path, err)
	}
	if name := r.source.stranger(list.Files); name != "" {
		return r.Damage("%q was added", name)
	}
	for _, f := range list.Files {
		if _, twice := r.files[f.Path]; twice || !fs.ValidPath(f.Path) {
			return r.Damage("its inventory cannot list %q", f.Path)
		}
		r.files[f.Path] = f
		if err := errors.Join(ctx.Err(), r.copy(io.Discard, f.Path)); err != nil {
			return err
		}
	}
	if _, listed := r.files[list.Study]; !listed {
		return r.Damage("it has no study")
	}
	r.Study = list.Study
	return nil
}

func (r *Reader) inventory() (list inventory, err error) {
	in, err := r.source.open(inventoryName)
	if errors.Is(err, fs.ErrNotExist) {
		return list, fmt.Errorf("%s is not a tailwise crate: it has no %s. Name a zip from `tailwise export`.", r.path, inventoryName)
	} else if err != nil {
		return list, r.Damage("%s cannot be read (%v)", inventoryName, err)
	}
	defer func() { _ = in.Close() }() // It was only read.
	data, err := io.ReadAll(io.LimitReader(in, maxTextSize))
	if err == nil {
		err = json.Unmarshal(data, &list)
	}
	switch {
	case list.Format > format: // First, since a newer inventory may have another shape.
		return list, fmt.Errorf("The crate %s has format %d, and this tailwise reads format %d. Upgrade tailwise.", r.path, list.Format, format)
	case err != nil:
		return list, r.Damage("%s cannot be read (%v)", inventoryName, err)
	case list.Format != format:
		return list, r.Damage("%s names no format", inventoryName)
	}
	return list, nil
}

// copy gives out at most the listed size of a file, and then checks its hash.
func (r *Reader) copy(out io.Writer, name string) error {
	f, listed := r.files[name]
	if !listed {
		return r.Damage("%q is missing", name)
	}
	in, err := r.source.open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return r.Damage("%q is missing", name)
	} else if err != nil {
		return r.Damage("%q cannot be read (%v)", name, err)
	}
	defer func() { _ = in.Close() }() // It was only read.
	sum := sha256.New()
	size, err := io.Copy(io.MultiWriter(sum, out), io.LimitReader(in, int64(f.Size)+1))
	if err != nil {
		return r.Damage("%q cannot be read (%v)", name, err)
	}
	if uint64(size) != f.Size || hex.EncodeToString(sum.Sum(nil)) != f.Hash {
		return r.Damage("%q does not match its hash", name)
	}
	return nil
}

type appender []byte

func (a *appender) Write(p []byte) (int, error) {
	*a = append(*a, p...)
	return len(p), nil
}

// Bytes returns a file's content.
func (r *Reader) Bytes(name string) ([]byte, error) {
	data := make(appender, 0, r.files[name].Size)
	err := r.copy(&data, name)
	return data, err
}

func (r *Reader) decode(name string, value any) error {
	if r.files[name].Size > maxTextSize {
		return r.Damage("%q is larger than the limit of %d MiB", name, maxTextSize>>20)
	}
	data, err := r.Bytes(name)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(data, value); err != nil {
		return r.Damage("%q makes no sense (%v)", name, err)
	}
	return nil
}
