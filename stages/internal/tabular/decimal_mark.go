package tabular

import "strings"

// An ambiguousCell, such as 1,234, has a value for each decimal mark. It keeps the comma's.
type ambiguousCell struct {
	row   int
	comma float64
}

// resolveDecimalMarks gives each column one decimal mark: the one given, else the one
// that its own cells prove, else the one that the other columns agree on.
func (t *Table) resolveDecimalMarks(given string) {
	proved := ""
	for _, c := range t.Columns {
		if mark := c.provedMark(); c.IsNumeric() && !strings.Contains(proved, mark) {
			proved += mark
		}
	}
	for _, c := range t.Columns {
		mark := given
		if mark == "" {
			mark = c.provedMark()
		}
		if mark == "" && len(proved) == 1 {
			mark = proved
		}
		c.applyDecimalMark(mark)
	}
}

func (c *Column) provedMark() string {
	switch {
	case c.commas.count > c.points.count:
		return ","
	case c.points.count > 0:
		return "."
	}
	return ""
}

func (c *Column) applyDecimalMark(mark string) {
	wrong := c.commas
	if mark == "," {
		wrong = c.points
	}
	switch {
	case wrong.count > 0:
		c.fault = fault("Mixed decimal marks", "Row %d, %s: %q is not a number where the decimal mark is %q.\nCorrect the cell, or decimal if that is set.",
			wrong.line, c, wrong.cell, mark)
	case mark == ",":
		for _, d := range c.ambiguous {
			c.values[d.row] = d.comma
		}
	case mark == "":
		for _, d := range c.ambiguous {
			// 1.234 is a plain decimal, except where semicolons point to another language.
			if v := c.values[d.row]; v/d.comma > 1 || c.table.source.delimiter == ';' {
				texts, _ := c.Texts()
				c.fault = fault("Ambiguous number", "Row %d, %s: %q could be %v or %v, and no other number shows which.\n"+
					`Set decimal = "." for the first or decimal = "," for the second.`, c.table.Rows[d.row], c, texts[d.row], v, d.comma)
				break
			}
		}
	}
	c.ambiguous = nil
}
