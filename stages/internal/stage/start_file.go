package stage

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
)

// The columns of a start file that hold no input. No input's name has a space.
const (
	instanceColumn  = "for_each key"
	replicateColumn = "replicate number"
)

// ReadStart fills a start from the file that the study calls name, and returns notes on it.
// The file is plain CSV: the guesses that suit a table of runs could lose a row of this one.
func ReadStart(s *Start, scope *Scope, name string) (source File, notes []string, fault *problem.Problem) {
	source, data, err := scope.ReadTableFile(name)
	if err == nil {
		s.File = name
		notes, err = s.read(bytes.TrimPrefix(data, []byte("\uFEFF")))
	}
	if err != nil {
		fault = TableProblem(name, err)
		fault.Attribute, fault.Summary = "start", "Cannot read the kept points"
	}
	return source, notes, fault
}

func (s *Start) read(data []byte) (notes []string, err error) {
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil || len(rows) == 0 {
		return nil, problem.New("", "", "It is not CSV with commas and a header (%v). Restore it from git, or remove start.", cmp.Or(err, io.EOF))
	}
	for _, row := range rows {
		for j, cell := range row {
			row[j] = strings.TrimPrefix(cell, "'")
		}
	}
	header := rows[0]
	columns, notes, err := matchColumns(header, s.law.Inputs)
	if err != nil {
		return nil, err
	}
	for i, row := range rows[1:] {
		var p KeptPoint
		if j := slices.Index(header, instanceColumn); j >= 0 {
			p.Instance = row[j]
		}
		if j := slices.Index(header, replicateColumn); j >= 0 {
			if p.Replicate, err = strconv.Atoi(row[j]); err != nil || p.Replicate < 0 {
				return nil, problem.New("", "", "Row %d has the replicate %q. They are numbered 0, 1, 2 and so on.", i+2, row[j])
			}
		}
		for k, j := range columns {
			v := NamedValue{Name: s.law.Inputs[k]}
			if s.law.Marginals[k].Labels != nil {
				v.Label = row[j]
			} else if v.Value, err = strconv.ParseFloat(strings.TrimSpace(row[j]), 64); err != nil || !linalg.Finite(v.Value) {
				return nil, problem.New("", "", "Row %d has %q for %s, which is no number. Restore the file from git, or remove the row.", i+2, row[j], v.Name)
			}
			p.Inputs = append(p.Inputs, v)
		}
		s.Points = append(s.Points, p)
	}
	return notes, nil
}

// matchColumns finds the column of each input. If one input has none and one column is
// left over, the input was renamed. A wrong guess can cost runs, but spoils no result.
func matchColumns(header, inputs []string) (columns []int, notes []string, err error) {
	var lacking []string
	for _, name := range inputs {
		if columns = append(columns, slices.Index(header, name)); !slices.Contains(header, name) {
			lacking = append(lacking, name)
		}
	}
	spare := slices.DeleteFunc(slices.Clone(header), func(name string) bool {
		return slices.Contains(inputs, name) || name == instanceColumn || name == replicateColumn
	})
	switch {
	case len(lacking) == 1 && len(spare) == 1 && !strings.ContainsAny(spare[0], ";\t"):
		columns[slices.Index(columns, -1)] = slices.Index(header, spare[0])
		notes = []string{fmt.Sprintf("The column %q is taken for the input %s.", spare[0], lacking[0])}
	case lacking != nil:
		err = problem.New("", "", "Of its comma-separated columns, none is headed %s. If an input was renamed, rename its column. "+
			"If it is new, the program must run again in any case: remove start.", phrase.Either(lacking))
	}
	return columns, notes, err
}

// StartFile returns the CSV that [ReadStart] reads back as the same points, with the
// inputs in the given order. asText keeps a text from a spreadsheet's interpretation.
func StartFile(points []KeptPoint, order []string, asText func(string) string) []byte {
	instances := slices.ContainsFunc(points, func(p KeptPoint) bool { return p.Instance != "" })
	replicates := slices.ContainsFunc(points, func(p KeptPoint) bool { return p.Replicate > 0 })
	line := func(cells []string, instance, replicate string) []string {
		if instances {
			cells = append(cells, instance)
		}
		if replicates {
			cells = append(cells, replicate)
		}
		return cells
	}
	var header []string
	for _, name := range order {
		header = append(header, asText(name))
	}
	rows := [][]string{line(header, instanceColumn, replicateColumn)}
	for _, p := range points {
		var cells []string
		for _, name := range order {
			v := p.Inputs[slices.IndexFunc(p.Inputs, func(v NamedValue) bool { return v.Name == name })]
			if v.Label != "" {
				cells = append(cells, asText(v.Label))
			} else {
				cells = append(cells, strconv.FormatFloat(v.Value, 'g', -1, 64))
			}
		}
		rows = append(rows, line(cells, asText(p.Instance), strconv.Itoa(p.Replicate)))
	}
	var file bytes.Buffer
	_ = csv.NewWriter(&file).WriteAll(rows) // A buffer takes every write.
	return file.Bytes()
}
