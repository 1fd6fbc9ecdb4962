package tabular

import "iter"

// A grid is the rows of a format that says where its names and its data are, so that
// nothing need be guessed. Its numbers have one form, whatever the language.
type grid struct {
	// names is nil where the columns have none.
	names   []string
	width   int
	records iter.Seq[record]
	notes   []string
}

func (g *grid) table(o Options) (*Table, error) {
	if o.Sheet != "" {
		return nil, fault("Attribute does not apply", "It is not a workbook, so it has no sheets. Remove sheet.").At("sheet")
	}
	if o.Range != "" {
		return nil, fault("Attribute does not apply", "It has no cells to choose by letter. Remove range, and list the columns in inputs.").At("range")
	}
	if o.Columns != nil && len(o.Columns) != g.width {
		return nil, fault("Wrong number of columns", "It has %d columns, but columns has %d names. Name each column, in order.", g.width, len(o.Columns)).At("columns")
	}
	t := &Table{source: withMissingWords(source{records: g.records}, o.Missing, false), Notes: g.notes, Headerless: g.names == nil && o.Columns == nil}
	for j := range g.width {
		t.Columns = append(t.Columns, &Column{table: t, position: j})
	}
	t.Name(g.names)
	t.Name(o.Columns)
	for r := range t.source.records {
		if o.LastRow > 0 && r.line > o.LastRow {
			break
		}
		if err := t.addRow(r); err != nil {
			return nil, err
		}
	}
	if len(t.Rows) == 0 {
		return nil, fault("No data", "It has no rows of numbers. Check that it is the right file, and last_row if that is set.")
	}
	t.resolveDecimalMarks(o.Decimal)
	t.dropMissingNumbers(o.Missing)
	return t, nil
}
