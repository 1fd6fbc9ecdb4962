package crate

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"os"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// An archive is a zip, as export wrote it or as a desktop zipped it again.
type archive struct {
	*zip.ReadCloser
	size   uint64
	top    string // the folder that holds the crate, with its slash, or ""
	byName map[string]*zip.File
}

func openArchive(file string, size int64) (source, error) {
	z, err := zip.OpenReader(file)
	if z == nil { // An unsafe name is no fault here, as no name is ever written to.
		return nil, fmt.Errorf("it is cut short, unreadable or no zip (%w)", err)
	}
	a := &archive{ReadCloser: z, size: uint64(size), byName: map[string]*zip.File{}}
	if err := a.index(); err != nil {
		return nil, errors.Join(err, z.Close())
	}
	return a, nil
}

func (a *archive) index() error {
	var declared []entry
	for _, f := range a.File {
		name := plainName(f.Name)
		if strings.HasSuffix(name, "/") || slices.Contains(strings.Split(name, "/"), "__MACOSX") {
			continue
		}
		if a.byName[name] != nil {
			return fmt.Errorf("it holds %q twice", name)
		}
		a.byName[name], declared = f, append(declared, entry{Path: name, Size: f.UncompressedSize64})
		if top, ok := strings.CutSuffix(name, "/"+inventoryName); ok {
			a.top = top + "/"
		}
	}
	if a.byName[inventoryName] != nil {
		a.top = ""
	}
	return checkLimits(declared, a.size)
}

// plainName undoes Windows' backslashes and code page, and macOS's split accents.
func plainName(name string) string {
	if !utf8.ValidString(name) {
		name, _ = charmap.CodePage437.NewDecoder().String(name) // Every byte has a meaning.
	}
	return norm.NFC.String(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "./"))
}

func (a *archive) packed() uint64 { return a.size }

func (a *archive) open(name string) (io.ReadCloser, error) {
	f := a.byName[a.top+plainName(name)]
	if f == nil {
		return nil, fs.ErrNotExist
	}
	return f.Open()
}

func (a *archive) stranger(listed []entry) string {
	known := map[string]bool{a.top + inventoryName: true}
	for _, f := range listed {
		known[a.top+plainName(f.Path)] = true
	}
	for _, name := range slices.Sorted(maps.Keys(a.byName)) {
		if !known[name] && !isLitter(name) {
			return name
		}
	}
	return ""
}

// isLitter reports whether a desktop leaves such files in any folder.
func isLitter(name string) bool {
	base := path.Base(name)
	return base == ".DS_Store" || base == "Thumbs.db" || base == "desktop.ini" || strings.HasPrefix(base, "._")
}

// A folder is an unpacked crate. No link is followed out of it.
type folder struct{ *os.Root }

func openFolder(dir string) (source, error) {
	root, err := os.OpenRoot(dir)
	return folder{root}, err
}

func (folder) packed() uint64 { return math.MaxUint64 }

// stranger finds none, since people work in the folder.
func (folder) stranger([]entry) string { return "" }

func (f folder) open(name string) (io.ReadCloser, error) {
	if info, err := f.Stat(name); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a plain file")
	}
	return f.Open(name)
}
