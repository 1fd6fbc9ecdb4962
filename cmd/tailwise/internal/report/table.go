package report

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/numeral"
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
	// At is the number's path in the JSON's results, with tabs between the steps.
	At            string
	SD, Low, High *cell
}

func (t *table) add(name string, cells ...cell) {
	t.Rows = append(t.Rows, append([]cell{{Text: name}}, cells...))
}

// Short reports whether the table is shown without a click.
func (t table) Short() bool { return len(t.Rows) <= mostDrawn }

func texts(all ...string) (cells []cell) {
	for _, text := range all {
		cells = append(cells, cell{Text: text})
	}
	return cells
}

// number returns the number at a path. It is "n/a" if undefined, and a dash if absent.
func (f finding) number(format func(float64) string, path ...string) *cell {
	if last := len(path) - 1; !f.has(path...) && !slices.Contains(f.get(path[:last]...).Keys(), path[last]) {
		return &cell{Text: "–"}
	}
	return &cell{Text: format(f.value(path...)), At: strings.Join(append([]string{f.Address, f.output}, path...), "\t")}
}

// cell is number with its interval, and with a deviation that is large enough to show.
func (f finding) cell(format func(float64) string, path ...string) cell {
	c := *f.number(format, path...)
	if v, sd := f.value(path...), f.value(under("sd", path)...); sd > 0 && format(sd) != format(0) && format(v-sd) != format(v+sd) {
		c.SD = f.number(format, under("sd", path)...)
	}
	if f.has(under("interval", path, "0")...) {
		c.Low, c.High = f.number(format, under("interval", path, "0")...), f.number(format, under("interval", path, "1")...)
	}
	return c
}

const undefined = "n/a"

// share writes an index or a weight to three decimals.
func share(v float64) string {
	if text := fixed(v, 3); text != "-0.000" {
		return text
	}
	return "0.000"
}

// score writes a Q² with more decimals near 1, where the shortfall is what matters.
func score(v float64) string {
	if v > 0.99 {
		return fixed(v, 6)
	}
	return share(v)
}

func fixed(v float64, decimals int) string {
	if math.IsNaN(v) || math.Abs(v) >= 1e4 {
		return general(v)
	}
	return strconv.FormatFloat(v, 'f', decimals, 64)
}

// general writes five digits, and no exponent for large numbers below 1e9.
func general(v float64) string {
	switch size := math.Abs(v); {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return undefined
	case size >= 1e4 && size < 1e9:
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 5, 64)
}

func significant(v float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	return rounded
}

// series writes "a, b and c", and counts the end of a long list.
func series(items []string) string {
	const most = 6
	if len(items) > most {
		items = append(items[:most-1:most-1], numeral.Count(len(items)-most+1, "other"))
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

func withUnit(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}
