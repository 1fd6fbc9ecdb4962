package tabular

import "strings"

// A doubt is a cell's value if the decimal mark is a comma.
type doubt struct {
	row   int
	comma float64
}

// settleDecimals gives each column one decimal mark: the one given, else the one
// that its own cells prove, else the one that the other columns agree on.
func (t *Table) settleDecimals(given string) {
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
		c.settle(mark)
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

func (c *Column) settle(mark string) {
	wrong := c.commas
	if mark == "," {
		wrong = c.points
	}
	switch {
	case wrong.count > 0:
		c.fault = fault("Mixed decimal marks", "Row %d, %s: %q is not a number where the decimal mark is %q.\nCorrect the cell, or decimal if that is set.",
			wrong.line, c, wrong.cell, mark)
	case mark == ",":
		for _, d := range c.doubts {
			c.values[d.row] = d.comma
		}
	case mark == "":
		for _, d := range c.doubts {
			// 1.234 is a plain decimal, except where semicolons point to another language.
			if v := c.values[d.row]; v/d.comma > 1 || c.table.source.delimiter == ';' {
				texts, _ := c.Texts()
				c.fault = fault("Ambiguous number", "Row %d, %s: %q could be %v or %v, and no other number shows which.\n"+
					`Set decimal = "." for the first or decimal = "," for the second.`, c.table.Rows[d.row], c, texts[d.row], v, d.comma)
				break
			}
		}
	}
	c.doubts = nil
}
