package crate

import (
	"archive/zip"
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"time"
)

// A Writer streams a crate. The same calls give the same bytes.
type Writer struct {
	zip    *zip.Writer
	packed counter
	time   time.Time
	files  []entry
	taken  map[string]bool
	folded map[string]bool // names of tables in lower case, for systems that ignore it
}

type counter uint64

func (c *counter) Write(p []byte) (int, error) {
	*c += counter(len(p))
	return len(p), nil
}

// NewWriter starts a crate whose files are all dated at.
func NewWriter(out io.Writer, at time.Time) *Writer {
	w := &Writer{time: at.UTC(), taken: map[string]bool{}, folded: map[string]bool{}}
	w.zip = zip.NewWriter(io.MultiWriter(out, &w.packed))
	return w
}

// Add writes the file name with what fill gives it.
func (w *Writer) Add(name string, executable bool, fill func(io.Writer) error) error {
	if !fs.ValidPath(name) || strings.Contains(name, `\`) || w.taken[name] {
		return fmt.Errorf("A crate cannot hold a file named %q. Rename it, and run the study again.", name)
	}
	w.taken[name] = true
	header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: w.time}
	if strings.HasPrefix(name, artifactFolder) {
		header.Method = zip.Store // Floats hardly pack.
	}
	if header.SetMode(0o644); executable {
		header.SetMode(0o755)
	}
	file, err := w.zip.CreateHeader(header)
	if err != nil {
		return err
	}
	var size counter
	sum := sha256.New()
	buffer := bufio.NewWriter(io.MultiWriter(file, sum, &size))
	if err := fill(buffer); err != nil {
		return err
	}
	if err := buffer.Flush(); err != nil {
		return err
	}
	if strings.HasPrefix(name, Folder) && strings.HasSuffix(name, ".json") && size > maxTextSize {
		return fmt.Errorf("The crate could not be imported: %s is larger than the limit of %d MiB. Export a smaller run.", name, maxTextSize>>20)
	}
	w.files = append(w.files, entry{name, uint64(size), hex.EncodeToString(sum.Sum(nil))})
	return nil
}

// AddBytes writes a file made of pieces.
func (w *Writer) AddBytes(name string, executable bool, pieces ...[]byte) error {
	return w.Add(name, executable, func(out io.Writer) error {
		for _, piece := range pieces {
			if _, err := out.Write(piece); err != nil {
				return err
			}
		}
		return nil
	})
}

// AddJSON writes value as an indented JSON file.
func (w *Writer) AddJSON(name string, value any) error {
	return w.Add(name, false, func(out io.Writer) error {
		encoder := json.NewEncoder(out)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", " ")
		return encoder.Encode(value)
	})
}

// Finish describes the files added, lists their hashes and ends the zip.
func (w *Writer) Finish(about About) error {
	if err := w.AddJSON(metadataName, describe(about, w.files)); err != nil {
		return err
	}
	if err := w.AddJSON(inventoryName, inventory{format, about.Study, w.files}); err != nil {
		return err
	}
	if err := w.zip.Close(); err != nil {
		return err
	}
	if err := checkLimits(w.files, uint64(w.packed)); err != nil {
		return fmt.Errorf("The crate could not be imported: %w. Export a smaller run, made with --target or fewer replicates.", err)
	}
	return nil
}
