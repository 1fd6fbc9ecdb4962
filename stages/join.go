package stages

import (
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
)

// joined returns the shape of several tables of runs put together.
func (c *checker) joined(from []*Stage) shape {
	out := from[0].shape.derived()
	for _, s := range from[1:] {
		c.sameInputs("from", from[0], s)
		if out.rows == 0 || s.shape.rows == 0 {
			out.rows = 0
		} else {
			out.rows += s.shape.rows
		}
	}
	return out
}

// chooseOutputs checks that every table has the outputs, which default to all
// of the first table's.
func (c *checker) chooseOutputs(outputs *[]string, from []*Stage) {
	if *outputs == nil {
		*outputs = from[0].shape.outputs
	}
	*outputs = slices.Compact(slices.Sorted(slices.Values(*outputs)))
	attribute := "from"
	if c.given("output") {
		attribute = "output"
	}
	for _, s := range from {
		for _, name := range *outputs {
			c.needOutput(attribute, s, name)
		}
	}
}

// join puts tables of runs together under the law of the first. A run that an
// earlier table holds too is taken once, or leaving it out would prove nothing.
func (j *job) join(from []*Stage, outputs []string) (*law.Law, *table) {
	columnsOf := func(s *Stage) [][]float64 {
		t := j.read(s).Table
		return slices.Concat(t.X, pickColumns(t.Y, t.Outputs, outputs))
	}
	all := columnsOf(from[0])
	for _, s := range from[1:] {
		more := columnsOf(s)
		for k, column := range pickRows(more, rowsNotIn(more, all)) {
			all[k] = slices.Concat(all[k], column)
		}
	}
	l := j.read(from[0]).Law
	return l, &table{Outputs: outputs, X: all[:len(l.Inputs)], Y: all[len(l.Inputs):]}
}

// rowsNotIn returns the rows of columns that others do not hold.
func rowsNotIn(columns, others [][]float64) []int {
	seen := map[string]bool{}
	for i := range others[0] {
		seen[rowKey(others, i)] = true
	}
	var rows []int
	for i := range columns[0] {
		if !seen[rowKey(columns, i)] {
			rows = append(rows, i)
		}
	}
	return rows
}

func rowKey(columns [][]float64, row int) string {
	var key []byte
	for _, column := range columns {
		key = append(key, columnBytes(column[row:row+1])...)
	}
	return string(key)
}

func addresses(from []*Stage) string {
	names := make([]string, len(from))
	for i, s := range from {
		if names[i] = s.address; i > 0 {
			names[i] = "with " + s.address
		}
	}
	return strings.Join(names, " ")
}
