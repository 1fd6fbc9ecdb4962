package stage

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
)

// The columns of a start file that hold no input. No input's name has a space.
const (
	instanceColumn  = "for_each key"
	replicateColumn = "replicate number"
)

// A KeptPoint is a row of a start file.
//
// Deprecated: Only package engine needs it. Call engine.Keep.
type KeptPoint struct {
	// Instance is the key of for_each that the point belongs to, or "" for any.
	Instance  string
	Replicate int
	// Inputs are sorted by name. The Value beside a Label means nothing.
	Inputs []NamedValue
}

// A Start is what a block that spends a budget on a model starts from.
//
// Deprecated: Only package engine needs it. Call engine.Keep.
type Start struct {
	// File is as the block names it, or "". Points are its rows, of every instance.
	File   string
	Points []KeptPoint
	// Instance is the block's key of for_each, and Drop whether it goes on without failed points.
	Instance string
	Drop     bool

	law   *law.Law
	dists []dist.Dist
}

// Start returns that of the block whose budget the stage spends, or nil.
//
// Deprecated: Only package engine needs it. Call engine.Keep.
func (s *Stage) Start() *Start { return s.start }

// SetStart says whose budget a stage spends.
func SetStart(s *Stage, start *Start) { s.start = start }

// NewStart returns a start without points, for a declared law.
func NewStart(l *law.Law, instance string, drop bool) *Start {
	dists, _ := l.Dists() // InputLaw has checked them.
	return &Start{Instance: instance, Drop: drop, law: l, dists: dists}
}

// Reaches reports whether a fit under the study's law can use a run at the point.
func (s *Start) Reaches(point []NamedValue) bool { return PlaceInLaw(s, point) != nil }

// PlaceInLaw returns a point as a row of a table of the start's law, or nil if it is out of reach.
func PlaceInLaw(s *Start, point []NamedValue) []float64 {
	row := make([]float64, len(point))
	if !slices.EqualFunc(point, s.law.Inputs, func(v NamedValue, name string) bool { return v.Name == name }) {
		return nil
	}
	for j, v := range point {
		labels := s.law.Marginals[j].Labels
		if row[j] = v.Value; labels != nil {
			row[j] = float64(slices.Index(labels, v.Label))
		}
		if (labels == nil) != (v.Label == "") || !reaches(s.dists[j], row[j]) {
			return nil
		}
	}
	return row
}

// reaches reports whether a run at x tells of the model under d. One a little outside a
// range steadies a fit at its edge; one far outside would swamp a polynomial.
func reaches(d dist.Dist, x float64) bool {
	const margin, rare = 0.25, 1e-12
	if values, _ := dist.Atoms(d); values != nil {
		return slices.Contains(values, x)
	}
	lo, hi := d.Support()
	if lo >= 0 && x <= 0 && x != lo {
		return false // A fit may take its logarithm.
	}
	if math.IsInf(lo, 0) || math.IsInf(hi, 0) {
		return x >= lo && x <= hi && (!math.IsInf(lo, 0) || x >= d.Quantile(rare)) && (!math.IsInf(hi, 0) || x <= d.Quantile(1-rare))
	}
	if dist.Logarithmic(d) {
		x, lo, hi = math.Log(x), math.Log(lo), math.Log(hi)
	}
	return x >= lo-margin*(hi-lo) && x <= hi+margin*(hi-lo)
}

// ReadStart fills a start from the file that the study calls name, and returns notes on it.
func ReadStart(s *Start, scope *Scope, name string) (source File, notes []string, fault *problem.Problem) {
	source, data, err := scope.ReadTableFile(name)
	var file *tabular.Table
	if err == nil {
		file, err = tabular.Parse(data, tabular.Options{})
	}
	if err == nil {
		s.File = name
		notes, err = s.read(file)
	}
	if err != nil {
		fault = TableProblem(name, err)
		fault.Attribute = "start"
		return source, nil, fault
	}
	return source, slices.Concat(file.Notes, notes), nil
}

func (s *Start) read(file *tabular.Table) (notes []string, err error) {
	s.Points = make([]KeptPoint, len(file.Rows))
	var spare []*tabular.Column
	for _, column := range file.Columns {
		switch column.Header {
		case instanceColumn:
			keys, _ := column.Texts()
			for row, key := range keys {
				s.Points[row].Instance = key
			}
		case replicateColumn:
			numbers, err := column.Numbers()
			for row, number := range numbers {
				if s.Points[row].Replicate = int(number); !(number >= 0 && number == float64(int(number))) {
					err = problem.New("", "Invalid replicate", "Row %d, %s: replicates are numbered 0, 1, 2 and so on.", file.Rows[row], column)
				}
			}
			if err != nil {
				return nil, err
			}
		default:
			spare = append(spare, column)
		}
	}
	columns, notes, err := matchColumns(spare, s.law.Inputs)
	for j, column := range columns {
		err = cmp.Or(err, s.readInput(j, column, file.Rows))
	}
	return notes, err
}

// matchColumns finds the column of each input. If one input has none and one column is
// left over, the input was renamed. A wrong guess can cost runs, but spoils no result.
func matchColumns(spare []*tabular.Column, inputs []string) (columns []*tabular.Column, notes []string, err error) {
	var lacking []string
	for _, name := range inputs {
		var column *tabular.Column
		if i := slices.IndexFunc(spare, func(c *tabular.Column) bool { return c.Header == name }); i >= 0 {
			column = spare[i]
			spare = slices.Delete(spare, i, i+1)
		} else {
			lacking = append(lacking, name)
		}
		columns = append(columns, column)
	}
	switch {
	case len(lacking) == 1 && len(spare) == 1:
		columns[slices.Index(columns, nil)] = spare[0]
		notes = []string{fmt.Sprintf("The column %q is taken for the input %s.", spare[0].Header, lacking[0])}
	case lacking != nil:
		return nil, nil, problem.New("", "No column for an input", "No column is headed %s. If an input was renamed, rename its column. "+
			"If it is new, the program must run again in any case: remove start.", phrase.Either(lacking))
	}
	return columns, notes, nil
}

func (s *Start) readInput(j int, column *tabular.Column, lines []int) error {
	name := s.law.Inputs[j]
	if s.law.Marginals[j].Labels != nil || column.IsText() {
		texts, _ := column.Texts()
		for row, text := range texts {
			if place := tabular.Label(s.law.Marginals[j].Labels, text); place >= 0 {
				text = s.law.Marginals[j].Labels[place]
			}
			s.Points[row].Inputs = append(s.Points[row].Inputs, NamedValue{Name: name, Label: text})
		}
		return nil
	}
	values, err := column.Numbers()
	for row, v := range values {
		if math.IsNaN(v) {
			return problem.New("", "Missing values", "Row %d has no value in %s. Restore the file from git, or remove the row.", lines[row], column)
		}
		s.Points[row].Inputs = append(s.Points[row].Inputs, NamedValue{Name: name, Value: v})
	}
	return err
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
