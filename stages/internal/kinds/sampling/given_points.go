package sampling

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
)

// readingAttributes say how to read a sample's file, as they do a table's.
var readingAttributes = []string{"columns", "sheet", "delimiter", "decimal", "encoding", "header_row", "last_row"}

// checkGiven reads the points of a sample with a file. They become the rows of its law.
func (s *sample) checkGiven(c *stage.Checker) stage.Shape {
	for _, attribute := range []string{"n", "method", "degree", "order", "levels", "step", "stream", "inputs"} {
		c.OnlyWith(attribute, false, "points that are drawn: file gives them as they are")
	}
	declared, out := c.InputLaw()
	if c.Failed() {
		return out
	}
	source, data, err := c.Scope.ReadTableFile(s.File)
	var file *tabular.Table
	if err == nil {
		file, err = tabular.Parse(data, tabular.Options{
			Delimiter: s.Delimiter, Decimal: string(s.Decimal), Encoding: s.Encoding, Sheet: s.Sheet,
			HeaderRow: s.HeaderRow, LastRow: s.LastRow, Columns: s.Columns,
		})
	}
	s.law = &law.Law{Inputs: declared.Inputs, Marginals: declared.Marginals, Constraint: declared.Constraint}
	var notes []string
	if err == nil {
		s.law.Rows, notes, err = readPoints(file, declared)
	}
	if err != nil {
		c.Report(stage.TableProblem(s.File, err))
		return stage.Shape{}
	}
	out.Rows, out.LawFrom, out.IsItsRows, out.Dependent, out.WhatIf = len(file.Rows), c.Stage, true, true, stage.GivenPoints
	read := fmt.Sprintf("%s has %s of %s.", s.File, phrase.Counted(out.Rows, "point"), phrase.Counted(len(out.Inputs), "input"))
	out.File = stage.FileShape{Source: source, Notes: slices.Concat([]string{read}, file.Notes, notes)}
	return out
}

// readPoints returns a column for each of the law's inputs, and notes on what was read.
func readPoints(file *tabular.Table, l *law.Law) (x [][]float64, notes []string, err error) {
	if file.Headerless {
		return nil, nil, problem.New("file", "No header", "No row above the data names its %s. Add one with the inputs' names, or list them in columns.",
			phrase.Counted(len(file.Columns), "column"))
	}
	if p := dataset.CheckSize("file", len(file.Rows), len(l.Inputs)); p != nil {
		return nil, nil, p
	}
	dists, err := l.Dists()
	if err != nil {
		return nil, nil, err
	}
	taken := map[*tabular.Column]string{}
	for j, name := range l.Inputs {
		column, err := file.Find(name)
		if err != nil {
			return nil, nil, problem.New("file", "No column for an input", "Given points need a value of every input. %v", err)
		}
		if other, used := taken[column]; used {
			return nil, nil, problem.New("file", "Column used twice", "%q and %q both mean %s. Give each input a column of its own.", other, name, column)
		}
		taken[column] = name
		values, err := stage.ReadColumn(column, l.Marginals[j].Labels, file.Rows)
		if err != nil {
			return nil, nil, err
		}
		if row := slices.IndexFunc(values, math.IsNaN); row >= 0 {
			return nil, nil, problem.New("file", "Missing values", "Row %d has no value in %s.%s\nFill it in, or remove the row.", file.Rows[row], column, column.WhyMissing())
		}
		lo, hi := dists[j].Support()
		if row := slices.IndexFunc(values, func(v float64) bool { return v < lo || v > hi }); row >= 0 {
			notes = append(notes, fmt.Sprintf("%s is outside its declared support, first in row %d.", name, file.Rows[row]))
		}
		x = append(x, values)
	}
	if _, broken := l.Allowed(x); broken != nil {
		return nil, nil, problem.New("file", "Point breaks the constraint", "%s does not hold at %s, first in row %d: %s.\nRemove them, or widen the constraint.",
			l.ConstraintText(), phrase.Counted(len(broken), "point"), file.Rows[broken[0]], dataset.DescribePoint(l, x, broken[0]))
	}
	var unused []string
	for _, column := range file.Columns {
		if _, used := taken[column]; !used {
			unused = append(unused, cmp.Or(column.Header, column.String()))
		}
	}
	if unused != nil {
		notes = append(notes, fmt.Sprintf("Left out as no input: %s.", tabular.NameList(unused)))
	}
	return x, notes, nil
}

// digest covers the values of given points, and nothing of how their file is written.
func digest(x [][]float64) string {
	h := sha256.New()
	for _, column := range x {
		h.Write(dataset.ColumnBytes(column))
	}
	return fmt.Sprintf("%x", h.Sum(nil))
}
