package tabular

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/npy"
)

const (
	maxArchiveBytes = 1 << 30
	maxArrayCells   = 100_000_000
)

// A namedArray has the name "" in a .npy file.
type namedArray struct {
	name string
	*npy.Array
}

// isNumPy recognises a .npy file, and a zip archive of them.
func isNumPy(data []byte) bool {
	return bytes.HasPrefix(data, []byte(npy.Magic)) || npzFiles(data) != nil
}

func npzFiles(data []byte) []*zip.File {
	if !bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return nil
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil || slices.ContainsFunc(archive.File, func(f *zip.File) bool { return !strings.HasSuffix(f.Name, ".npy") }) {
		return nil
	}
	return archive.File
}

func parseNumPy(data []byte, o Options) (*Table, error) {
	if o.HeaderRow > 0 {
		return nil, fault("Attribute does not apply", "It is a NumPy file, which has no header row. Remove header_row.").At("header_row")
	}
	arrays, err := readArrays(data)
	if err != nil {
		return nil, err
	}
	g := &grid{}
	if arrays, err = g.arraysOfRuns(arrays); err != nil {
		return nil, err
	}
	rows := arrays[0].Rows()
	var fields []npy.Field
	for _, a := range arrays {
		for _, f := range a.Fields {
			if g.width += f.Columns; g.width > npy.MaxColumns || g.width > maxArrayCells/rows {
				return nil, fault("Table too large", "It has more than %d columns or %d cells. Keep fewer.", npy.MaxColumns, maxArrayCells)
			}
			if name := cmp.Or(f.Name, a.name); name != "" {
				g.names = append(g.names, numberedNames(name, f.Columns)...)
			}
			fields = append(fields, f)
		}
	}
	g.records = func(yield func(record) bool) {
		var cells []string
		for i := range rows {
			cells = cells[:0]
			for k := range fields {
				for j := range fields[k].Columns {
					cells = append(cells, trim(fields[k].Text(i, j)))
				}
			}
			if !yield(record{line: i + 1, cells: cells}) {
				return
			}
		}
	}
	return g.table(o)
}

func readArrays(data []byte) ([]namedArray, error) {
	files := npzFiles(data)
	if files == nil {
		a, err := npy.Parse(data)
		if err != nil {
			return nil, fault("Cannot read the array", "The array %v.", err)
		}
		return []namedArray{{"", a}}, nil
	}
	room := uint64(maxArchiveBytes)
	for _, f := range files {
		if f.UncompressedSize64 > room {
			return nil, fault("Table too large", "It unpacks to more than %d GB. Keep fewer rows or arrays.", maxArchiveBytes>>30)
		}
		room -= f.UncompressedSize64
	}
	arrays := make([]namedArray, len(files))
	for i, f := range files {
		a := &arrays[i]
		a.name = cmp.Or(strings.TrimSuffix(f.Name, ".npy"), "arr")
		content, err := unpack(f)
		if err != nil {
			return nil, fault("Cannot read the array", "The array %q cannot be unpacked (%v). Save it again with numpy.savez.", a.name, err)
		}
		if a.Array, err = npy.Parse(content); err != nil {
			return nil, fault("Cannot read the array", "The array %q %v.", a.name, err)
		}
	}
	return arrays, nil
}

// unpack relies on archive/zip, which fails once a file yields more than its declared size.
func unpack(f *zip.File) ([]byte, error) {
	r, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }() // nothing was written
	return io.ReadAll(r)
}

// arraysOfRuns leaves out single values, and arrays such as names or bounds that have a row for
// each column of another. Any other length is an error: it may be an output that lacks a run.
func (g *grid) arraysOfRuns(all []namedArray) ([]namedArray, error) {
	longest := slices.MaxFunc(all, func(a, b namedArray) int { return a.Rows() - b.Rows() })
	rows := longest.Rows()
	kept := slices.DeleteFunc(slices.Clone(all), func(a namedArray) bool { return a.Rows() != rows })
	widths := map[int]bool{1: true}
	for _, a := range kept {
		widths[a.Fields[0].Columns] = true
	}
	var left []string
	for _, a := range all {
		switch {
		case a.Rows() == rows:
		case widths[a.Rows()] && !slices.Contains(a.Shape, rows):
			left = append(left, a.name)
		default:
			return nil, fault("Arrays of different lengths", "The array %q has the shape %v, but %q has %v.\nSave only arrays that have a row for each run.",
				longest.name, longest.Shape, a.name, a.Shape)
		}
	}
	if left != nil {
		g.notes = append(g.notes, fmt.Sprintf("Left out, as they have no row for each run: the arrays %s.", NameList(left)))
	}
	return kept, nil
}
