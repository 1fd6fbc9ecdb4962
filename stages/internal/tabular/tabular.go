// Package tabular reads a table of runs as people save it: delimited text in
// any everyday form, an xlsx workbook, Tecplot text or NumPy arrays. Where the file's content
// leaves its form ambiguous, it returns an error that names the option to set.
package tabular

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
)

const maxFileBytes = 4 << 30

// Options describe a file's form. What is left zero is detected from its content.
type Options struct {
	Delimiter, Decimal, Encoding, Sheet string
	// Range is the cells that hold the table, as in "A1:D41".
	Range string
	// HeaderRow and LastRow count the file's lines, or the sheet's rows, from 1.
	HeaderRow, LastRow int
	// Columns names the columns, in place of any header.
	Columns []string
	// Missing holds more numbers and words that stand for a missing value.
	Missing []string
}

// A Table is the data rows of a file, by column.
type Table struct {
	Columns []*Column
	// Rows holds the line of each data row, counted from 1.
	Rows []int
	// Notes tell of rows that were not taken as data.
	Notes []string
	// Headerless is set where the columns have no names.
	Headerless bool

	source         source
	missingNumbers []float64
}

// An Error gives a fault's place, cause and way out, but not the file's name.
type Error struct {
	// Option is the attribute that is wrong, or "" if the file is.
	Option          string
	Summary, Detail string
	// File is set where the fault is in one file of several.
	File string
}

func (e *Error) Error() string { return e.Detail }

func fault(summary, format string, args ...any) *Error {
	return &Error{Summary: summary, Detail: fmt.Sprintf(format, args...)}
}

// At sets the option that is wrong, and returns e.
func (e *Error) At(option string) *Error {
	e.Option = option
	return e
}

// A record is one row that is not empty. Its cells are trimmed, and are only
// valid until the next record.
type record struct {
	line    int
	cells   []string
	comment bool
	// unclosed is set where a quote opens and never closes.
	unclosed bool
}

// A source yields a file's rows. It can be read again, so columns need not keep their text.
type source struct {
	records iter.Seq[record]
	// delimiter is 0 for a workbook, and ' ' for any run of blanks.
	delimiter byte
	// left counts the file's columns before the first of the records, and notes tell what was left out.
	left  int
	notes []string
	// hidden has a workbook's hidden lines, and times its columns of numbers that are shown as dates or times.
	hidden, times map[int]bool
}

// Read parses a file. Its error is an *Error.
func Read(path string, o Options) (*Table, error) {
	data, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(data, o)
}

// ReadFile returns the bytes of a file that may be a table. Its error is an *Error.
func ReadFile(path string) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, unreadable(err)
	case !info.Mode().IsRegular():
		return nil, fault("Cannot read the table", "It is not a regular file. Name a CSV, text, xlsx or NumPy file.")
	case info.Size() > maxFileBytes:
		return nil, fault("Table too large", "It is larger than the limit of %d GB. Keep fewer rows or columns.", maxFileBytes>>30)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, unreadable(err)
	}
	return data, nil
}

func unreadable(err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fault("Cannot read the table", "It cannot be opened: %v. Paths are relative to the study file.", err)
}

// openSource tells a file's format from its content.
func openSource(data []byte, o Options) (source, error) {
	open := openText
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		open = openWorkbook
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return source{}, fault("Unsupported format", "It is an old .xls workbook, or has a password. Save it as .xlsx without one, or as CSV.")
	}
	src, err := open(data, o)
	if err != nil {
		return src, err
	}
	return src.crop(o)
}

// Parse reads a table in any of the formats. Its error is an *Error.
func Parse(data []byte, o Options) (*Table, error) {
	switch {
	case isNumPy(data):
		return parseNumPy(data, o)
	case isTecplot(data, o):
		return parseTecplot(data, o)
	}
	src, err := openSource(data, o)
	if err != nil {
		return nil, err
	}
	src = withMissingWords(src, o.Missing, true)
	head, err := findHeading(src, o)
	if err != nil {
		return nil, err
	}
	t := &Table{source: src, Notes: src.notes}
	if err := t.readRows(head, o); err != nil {
		return nil, err
	}
	t.noteHiddenRows()
	t.resolveDecimalMarks(o.Decimal)
	t.dropMissingNumbers(o.Missing)
	return t, nil
}
