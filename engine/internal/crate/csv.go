package crate

import (
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages"
)

// A Result is one stage's numbers, by output.
type Result struct {
	Address string
	Result  stages.Result
}

func decimal(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

// AddResults writes a row for each number or text of the results.
func (w *Writer) AddResults(results []Result) error {
	return w.Add(Folder+"results.csv", false, func(file io.Writer) error {
		rows := [][]string{{"stage", "output", "quantity", "of", "value"}}
		for _, r := range results {
			rows = appendLeaves(rows, []string{r.Address}, r.Result)
		}
		return csv.NewWriter(file).WriteAll(rows)
	})
}

func appendLeaves(rows [][]string, path []string, r stages.Result) [][]string {
	keys := r.Keys()
	for i, item := range r.Items() {
		step := strconv.Itoa(i + 1)
		if keys != nil {
			step = keys[i]
		}
		rows = appendLeaves(rows, append(slices.Clip(path), step), item)
	}
	if v, ok := r.Float(); ok {
		return append(rows, append(heading(path), decimal(v)))
	}
	if text, ok := r.Text(); ok || r.IsNull() {
		return append(rows, append(heading(path), stages.CellText(text)))
	}
	return rows
}

// heading spreads a path over four cells. The third takes all steps between the output and the last.
func heading(path []string) []string {
	cells := make([]string, 4)
	for i, step := range path {
		switch {
		case i < 3:
			cells[i] = step
		case i == len(path)-1:
			cells[3] = step
		default:
			cells[2] += "." + step
		}
	}
	for i := range cells {
		cells[i] = stages.CellText(cells[i])
	}
	return cells
}

var notInName = regexp.MustCompile(`[^\w.-]`)

// AddTable writes the points of an artifact that is a table, under a name that any system takes.
func (w *Writer) AddTable(address string, replicate int, artifact *stages.Artifact) error {
	stem := notInName.ReplaceAllString(address[:min(len(address), 200)], "_")
	if replicate > 0 {
		stem += fmt.Sprintf("-replicate-%d", replicate)
	}
	name := Folder + "tables/" + stem + ".csv"
	for n := 2; w.folded[strings.ToLower(name)]; n++ {
		name = fmt.Sprintf("%stables/%s~%d.csv", Folder, stem, n)
	}
	w.folded[strings.ToLower(name)] = true
	return w.Add(name, false, func(file io.Writer) error { return writeTable(csv.NewWriter(file), artifact) })
}

func writeTable(out *csv.Writer, artifact *stages.Artifact) error {
	names, columns := artifact.Table()
	row, labels := make([]string, len(names)), make([][]string, len(names))
	for j, name := range names {
		row[j], labels[j] = stages.CellText(name), artifact.Labels(name)
	}
	err := out.Write(row)
	for i := 0; err == nil && i < len(columns[0]); i++ {
		for j, column := range columns {
			if row[j] = decimal(column[i]); labels[j] != nil {
				row[j] = stages.CellText(labels[j][int(column[i])])
			}
		}
		err = out.Write(row)
	}
	out.Flush()
	return out.Error()
}
