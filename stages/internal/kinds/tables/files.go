package tables

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
)

// missingMarks are the numbers and words that stand for no value in a file, all as text.
type missingMarks []string

func (m *missingMarks) Decode(c *stage.Checker, a stage.Attribute, s stage.Setting) {
	list, ok := s.(stage.List)
	if !ok {
		list = stage.List{s}
	}
	for _, item := range list {
		switch mark := item.(type) {
		case stage.Number:
			*m = append(*m, strconv.FormatFloat(float64(mark), 'g', -1, 64))
		case stage.Text:
			*m = append(*m, strings.TrimSpace(string(mark)))
		default:
			c.WrongType(a, `numbers and texts, such as [-9999, "FAILED"]`, item)
		}
	}
}

// fileName names the table's files in a message.
func (t *dataTable) fileName() string { return strings.Join(t.File, " + ") }

// readFiles reads and hashes the table's files.
func (t *dataTable) readFiles(scope *stage.Scope) ([]tabular.Part, error) {
	t.sources = nil
	var parts []tabular.Part
	for _, name := range t.File {
		source, data, err := scope.ReadTableFile(name)
		if fault, ok := errors.AsType[*tabular.Error](err); ok {
			fault.File = name
		}
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(t.sources, func(f stage.File) bool { return f.Path == source.Path }) {
			return nil, problem.New("file", "File listed twice", "%s is in the list twice. Remove one.", name)
		}
		t.sources, parts = append(t.sources, source), append(parts, tabular.Part{Name: name, Data: data})
	}
	return parts, nil
}

// heldFiles returns the bytes that readFiles hashed.
func (t *dataTable) heldFiles() ([]tabular.Part, error) {
	var parts []tabular.Part
	for i, source := range t.sources {
		data, err := source.Content()
		if err != nil {
			return nil, err
		}
		parts = append(parts, tabular.Part{Name: t.File[i], Data: data})
	}
	return parts, nil
}

// open parses the table's files, whose paths are from the current folder.
func (t *dataTable) open() (*tabular.Table, error) {
	parts, err := t.readFiles(&stage.Scope{})
	if err != nil {
		return nil, err
	}
	return tabular.ParseAll(parts, t.options())
}
