package report

import (
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// A table's first column names its rows.
type table struct {
	Head []string
	Rows [][]cell
	// Wordy marks a table of texts, which are not aligned as numbers.
	Wordy bool
}

// A cell is a text, or a number with what is known of its error.
type cell struct {
	Text string
	// Note stands under the name of a row.
	Note string
	// At is the number's path in the JSON's results, with tabs between the steps.
	At            string
	SD, Low, High *cell
}

func (t *table) add(name string, cells ...cell) {
	t.Rows = append(t.Rows, append([]cell{{Text: name}}, cells...))
}

// dropEmptyColumns removes those in which no row has anything to say.
func (t *table) dropEmptyColumns() {
	for j := len(t.Head) - 1; j > 0; j-- {
		if !slices.ContainsFunc(t.Rows, func(row []cell) bool { return row[j].Text != "" && row[j].Text != absent }) {
			t.Head = slices.Delete(t.Head, j, j+1)
			for i := range t.Rows {
				t.Rows[i] = slices.Delete(t.Rows[i], j, j+1)
			}
		}
	}
}

// absent stands for a number that a result does not have.
const absent = "–"

func texts(all ...string) (cells []cell) {
	for _, text := range all {
		cells = append(cells, cell{Text: text})
	}
	return cells
}

// numberCell gives a number with its interval and its deviation, where those are large
// enough to show. It is "n/a" if the number is undefined, and a dash if absent.
func numberCell(s view.Subject, n result.Number, format view.Format) cell {
	if !n.Present() {
		return cell{Text: absent}
	}
	at := func(v float64, before []string, after ...string) *cell {
		return &cell{Text: format(v), At: strings.Join(slices.Concat([]string{s.Address, s.Output}, before, n.Path, after), "\t")}
	}
	c := at(n.Value, nil)
	if view.Varies(n, format) && format(n.SD) != format(0) {
		c.SD = at(n.SD, []string{"sd"})
	}
	if isNumber(n.Low) && (format(n.Low) != c.Text || format(n.High) != c.Text) {
		c.Low, c.High = at(n.Low, []string{"interval"}, "0"), at(n.High, []string{"interval"}, "1")
	}
	return *c
}
