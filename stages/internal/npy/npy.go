// Package npy reads a NumPy array of one or two dimensions as columns. It follows
// numpy.lib.format, and allocates nothing on the word of a header.
package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"golang.org/x/text/encoding/charmap"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

// MaxColumns bounds the columns of an array.
const MaxColumns = 100_000

// An Array is a view of a file's bytes.
type Array struct {
	Shape []int
	// Fields has those of a structured array, or else one with no name.
	Fields []Field
}

// A Field is a run of columns of one type.
type Field struct {
	Name    string
	Columns int

	scalar
	data                []byte
	offset              int
	rowStep, columnStep int
}

// Rows returns the length of the first dimension.
func (a *Array) Rows() int {
	if len(a.Shape) == 0 {
		return 1
	}
	return a.Shape[0]
}

// Text returns a cell as NumPy would print it, but with 1 and 0 for true and false.
func (f *Field) Text(row, column int) string {
	return f.text(f.data[row*f.rowStep+column*f.columnStep:][:f.size])
}

var errDamaged = errors.New("is damaged or cut short. Save it again with numpy.save")

// Parse reads a .npy file. Its error completes a sentence that starts with "The array".
func Parse(file []byte) (*Array, error) {
	header, data, ok := split(file)
	shape, isShape := dimensions(header["shape"])
	fortran, isBool := header["fortran_order"].(bool)
	if !ok || !isShape || !isBool {
		return nil, errDamaged
	}
	a := &Array{Shape: shape}
	itemSize, err := a.addFields(header["descr"])
	if err != nil {
		return nil, err
	}
	across := 1
	if len(shape) > 1 {
		across = shape[1]
	}
	structured := a.Fields[0].Name != ""
	switch {
	case slices.Contains(shape, 0):
		return nil, errors.New("is empty. Check that it is the right file")
	case slices.ContainsFunc(shape[min(2, len(shape)):], func(n int) bool { return n > 1 }), structured && across > 1:
		return nil, fmt.Errorf("has the shape %v, which is no table. Reshape it to a row for each run", shape)
	case across > MaxColumns:
		return nil, errTooWide
	case a.Rows() > len(data)/itemSize/across:
		return nil, errDamaged
	case a.Rows()*across*itemSize < len(data):
		return nil, errors.New("is followed by more data, as when numpy.save is called twice on one file. Save one array, or use numpy.savez")
	}
	for i := range a.Fields {
		f := &a.Fields[i]
		f.data, f.rowStep, f.columnStep = data[f.offset:], across*itemSize, f.size
		if !structured {
			if f.Columns = across; fortran {
				f.rowStep, f.columnStep = itemSize, a.Rows()*itemSize
			}
		}
	}
	return a, nil
}

var errTooWide = fmt.Errorf("has more than %d columns. Give it a row for each run", MaxColumns)

// split returns a file's header and the bytes after it.
func split(file []byte) (header map[string]any, data []byte, ok bool) {
	const longestHeader = 1 << 20
	rest, ok := bytes.CutPrefix(file, []byte(Magic))
	if !ok || len(rest) < 6 || rest[0] < 1 || rest[0] > 3 {
		return nil, nil, false
	}
	version, length, start := rest[0], binary.LittleEndian.Uint32(rest[2:]), 6
	if version == 1 {
		length, start = length&0xffff, 4
	}
	if length > longestHeader || int(length) > len(rest)-start {
		return nil, nil, false
	}
	text, data := rest[start:start+int(length)], rest[start+int(length):]
	if version < 3 {
		text, _ = charmap.ISO8859_1.NewDecoder().Bytes(text) // Every byte is a character.
	}
	header, ok = parseLiteral(string(text)).(map[string]any)
	return header, data, ok
}

func dimensions(value any) ([]int, bool) {
	items, ok := value.([]any)
	shape := make([]int, len(items))
	for i, item := range items {
		if shape[i], ok = item.(int); !ok {
			break
		}
	}
	return shape, ok
}

var padding = regexp.MustCompile(`^\|V(\d{1,6})$`)

// addFields reads a header's descr, and returns the bytes in one item of the array.
func (a *Array) addFields(descr any) (size int, err error) {
	if code, ok := descr.(string); ok {
		s, err := parseScalar(code)
		a.Fields = []Field{{Columns: 1, scalar: s}}
		return s.size, err
	}
	items, _ := descr.([]any)
	columns := 0
	for _, item := range items {
		parts, _ := item.([]any)
		if len(parts) < 2 {
			return 0, errDamaged
		}
		name, _ := parts[0].(string)
		code, _ := parts[1].(string)
		if m := padding.FindStringSubmatch(code); m != nil && name == "" {
			gap, _ := strconv.Atoi(m[1]) // at most six digits
			size += gap
			continue
		}
		shape := []int{1}
		if len(parts) > 2 {
			shape, _ = dimensions(parts[2])
		}
		if name == "" || code == "" || len(shape) != 1 || shape[0] == 0 {
			return 0, errors.New("has a field that is nested or has a title. Give each field a name and one type")
		}
		if shape[0] > MaxColumns-columns {
			return 0, errTooWide
		}
		f := Field{Name: name, Columns: shape[0]}
		if f.scalar, err = parseScalar(code); err != nil {
			return 0, err
		}
		f.offset = size
		a.Fields, columns, size = append(a.Fields, f), columns+f.Columns, size+f.Columns*f.size
	}
	if a.Fields == nil {
		return 0, errDamaged
	}
	return size, nil
}
