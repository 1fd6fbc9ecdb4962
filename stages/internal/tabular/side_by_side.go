package tabular

import (
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A Part is one of the files of a table.
type Part struct {
	Name string
	Data []byte
}

// ParseAll reads files whose rows are the same runs, and sets their columns side by side.
// Options hold for each file, but Columns names the columns of them all. Its error is an *Error.
func ParseAll(parts []Part, o Options) (*Table, error) {
	if len(parts) == 1 {
		return Parse(parts[0].Data, o)
	}
	given := o.Columns
	o.Columns = nil
	joined := &Table{}
	for i, part := range parts {
		t, err := Parse(part.Data, o)
		if err != nil {
			return nil, inFile(part.Name, err)
		}
		if i == 0 {
			joined.Rows, joined.source = t.Rows, t.source
		}
		if len(t.Rows) != len(joined.Rows) {
			return nil, fault("Files of different lengths", "Files side by side need a row each for every run, but the rows of data number %d in %s and %d in %s.\n"+
				"Write NA for a run with no value: an empty line does not count. To add more runs, join the files into one.",
				len(joined.Rows), parts[0].Name, len(t.Rows), part.Name)
		}
		if t.Headerless && given == nil {
			base := filepath.Base(part.Name)
			names := numberedNames(strings.TrimSuffix(base, filepath.Ext(base)), len(t.Columns))
			t.Name(names)
			t.note("With no header, its columns are called %s.", NameList(names))
		}
		if err := joined.addPart(part.Name, t, given == nil); err != nil {
			return nil, err
		}
	}
	if given != nil && len(given) != len(joined.Columns) {
		return nil, fault("Wrong number of columns", "They have %d columns in all, but columns has %d names. Name each column, in order.", len(joined.Columns), len(given)).At("columns")
	}
	joined.Name(given)
	return joined, nil
}

// numberedNames calls a lone column by the stem, and several by the stem and a count from 1.
func numberedNames(stem string, n int) []string {
	if n == 1 {
		return []string{stem}
	}
	if Suffix(stem) != "" {
		stem += "_"
	}
	names := make([]string, n)
	for j := range names {
		names[j] = stem + strconv.Itoa(j+1)
	}
	return names
}

// addPart adds a file's columns. One that an earlier file has too, such as the run's
// number, must agree with it: that is the only check there is on the order of the rows.
func (t *Table) addPart(name string, part *Table, mergeRepeats bool) error {
	for _, note := range part.Notes {
		t.note("%s: %s", name, note)
	}
	earlier := t.Columns
	for _, c := range part.Columns {
		beside := *c
		beside.table, beside.position, beside.original, beside.File = t, len(t.Columns), c, name
		twin := slices.IndexFunc(earlier, func(e *Column) bool {
			return e.Header == c.Header && (c.Header != "" || c.position == 0 && e.original.position == 0)
		})
		if twin < 0 || !mergeRepeats {
			t.Columns = append(t.Columns, &beside)
		} else if err := checkAgreement(earlier[twin], &beside); err != nil {
			return err
		}
	}
	return nil
}

func checkAgreement(a, b *Column) error {
	textsA, missingA := a.Texts()
	textsB, missingB := b.Texts()
	for i := range textsA {
		same := a.values[i] == b.values[i] || math.IsNaN(a.values[i]) && textsA[i] == textsB[i] || missingA[i] && missingB[i]
		if !same {
			return fault("Files disagree", "Row %d, %s is %.60q, but row %d, %s is %.60q.\n"+
				"Put the runs in the same order in each file. If these are different quantities, rename one, or set columns.",
				a.Lines()[i], a, textsA[i], b.Lines()[i], b, textsB[i])
		}
	}
	return nil
}

func inFile(name string, err error) error {
	e := &Error{Summary: "Cannot read the table", Detail: err.Error()}
	errors.As(err, &e)
	e.File = name
	return e
}

// Lines returns the line of each data row in the column's own file.
func (c *Column) Lines() []int {
	if c.original != nil {
		return c.original.Lines()
	}
	return c.table.Rows
}
