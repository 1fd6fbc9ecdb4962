package tabular

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Column is one column of a table. A fault in it is an error only once it is used.
type Column struct {
	// Header is "" for a column with no name.
	Header string
	// File names the column's file where several stand side by side, and original is the column in it.
	File     string
	original *Column

	table     *Table
	position  int
	spellings spellings
	// values are NaN where a cell is missing or a word.
	values []float64
	// These count the cells that are text, that are numbers only with a decimal point,
	// or only with a decimal comma, and that are formulas saved without a value.
	words, points, commas, formulas tally
	numbers                         int
	// ambiguous holds the cells whose value depends on the decimal mark.
	ambiguous []ambiguousCell
	fault     *Error
}

// A tally counts cells of one sort and keeps the first.
type tally struct {
	count, line int
	cell        string
}

func (c *Column) tally(t *tally, cell string) {
	if t.count++; t.count == 1 {
		t.line, t.cell = c.table.Rows[len(c.values)], cell
	}
}

// String names the column in a message.
func (c *Column) String() string {
	position, file := c.table.source.left+c.position, ""
	if c.original != nil {
		position, file = c.original.table.source.left+c.original.position, " of "+c.File
	}
	if c.Header == "" {
		return fmt.Sprintf("column %d%s", position+1, file)
	}
	return fmt.Sprintf("column %d (%q)%s", position+1, c.Header, file)
}

// WhyMissing returns a sentence on cells that look filled but have no value, or "".
func (c *Column) WhyMissing() string {
	if c.formulas.count == 0 {
		return ""
	}
	return fmt.Sprintf(" The formula in row %d was saved without a value.", c.formulas.line)
}

func (c *Column) add(cell string) {
	if c.table.source.delimiter == 0 {
		// A workbook stores its numbers in one form, whatever the language.
		if v, ok := parsePlain(cell); ok {
			c.values, c.numbers = append(c.values, v+0), c.numbers+1
			return
		}
	}
	point, comma := parseBothMarks(cell)
	v := point
	switch {
	case math.IsNaN(point) && math.IsNaN(comma):
		if cell == uncomputed {
			c.tally(&c.formulas, cell)
		} else if !isMissing(cell) {
			c.tally(&c.words, cell)
		}
		c.values = append(c.values, v)
		return
	case math.IsNaN(comma):
		c.tally(&c.points, cell)
	case math.IsNaN(point):
		c.tally(&c.commas, cell)
		v = comma
	case point != comma:
		c.ambiguous = append(c.ambiguous, ambiguousCell{len(c.values), comma})
	}
	c.values, c.numbers = append(c.values, v+0), c.numbers+1 // adding 0 makes 0 of -0
}

// IsNumeric reports whether the column is meant to hold numbers.
func (c *Column) IsNumeric() bool { return c.numbers+c.formulas.count >= max(1, c.words.count) }

// IsText reports whether the column holds mostly words.
func (c *Column) IsText() bool { return c.words.count > 0 && !c.IsNumeric() }

// Numbers returns the values, with NaN for those that are missing. The caller must not change them.
func (c *Column) Numbers() ([]float64, error) {
	switch {
	case c.words.count > 0:
		return nil, fault("Not a number", "Row %d, %s: %.60q is not a number (cells like this: %d).\n"+
			"Correct it or, if it stands for no value, set missing = [%.60[3]q]. If the data end above it, set last_row.", c.words.line, c, c.words.cell, c.words.count)
	case c.formulas.count > 0 && c.numbers == 0:
		return nil, fault("Formula without a value", "Row %d, %s: the formula was saved without its value.\n"+
			"Open the workbook in a spreadsheet program and save it again.", c.formulas.line, c)
	case c.fault != nil && c.original != nil:
		return nil, inFile(c.File, c.fault)
	case c.fault != nil:
		return nil, c.fault
	}
	return c.values, nil
}

// Texts returns the cells as they are written, and whether each is a mark for a missing value.
func (c *Column) Texts() (texts []string, missing []bool) {
	if c.original != nil {
		return c.original.Texts()
	}
	rows := c.table.Rows
	for r := range c.table.source.records {
		if len(texts) == len(rows) {
			break
		}
		if r.line == rows[len(texts)] {
			cell := ""
			if c.position < len(r.cells) {
				cell = r.cells[c.position]
			}
			// "none" is an ordinary label.
			texts, missing = append(texts, normalizeSpace(unescape(cell))), append(missing, isMissing(cell) && !strings.EqualFold(cell, "none") || c.table.isMissingNumber(cell))
		}
	}
	return texts, missing
}

// Label returns the place of a cell's text among labels, or -1. As with headers,
// case and spacing matter only where they tell two apart.
func Label(labels []string, text string) int {
	if i := slices.Index(labels, text); i >= 0 {
		return i
	}
	matches := func(label string) bool { return foldName(label) == foldName(text) }
	if count(labels, matches) != 1 {
		return -1
	}
	return slices.IndexFunc(labels, matches)
}
