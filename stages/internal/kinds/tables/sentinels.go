package tables

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/oddvalue"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
)

// A sentinel is the values of a column, such as -9999, that seem to stand for none.
type sentinel struct {
	Column string
	Values []float64
	Count  int
}

func (s sentinel) words() (values, wayOut string) {
	var texts []string
	for _, v := range s.Values {
		texts = append(texts, phrase.Exact(v))
	}
	return phrase.Series(texts, "or"), stage.MissingAdvice(texts)
}

// noteSentinels names the file's rows, which no artifact may hold. columns has the inputs
// first, values their numbers, and kept the places in the file of the rows that are used.
func (t *dataTable) noteSentinels(columns []namedColumn, values [][]float64, kept []int) error {
	possible, err := t.possibleValues()
	if err != nil {
		return err
	}
	for j, column := range columns {
		isInput := j < len(t.runs.X)
		codes := oddvalue.Codes(values[j])
		if isInput && possible != nil {
			codes = slices.DeleteFunc(codes, func(v float64) bool { return possible[j][0] <= v && v <= possible[j][1] })
		}
		if len(codes) == 0 {
			continue
		}
		var lines []int
		for i, v := range values[j] {
			if slices.Contains(codes, v) {
				lines = append(lines, column.Lines()[kept[i]])
			}
		}
		s := sentinel{column.name, codes, len(lines)}
		if isInput {
			t.sentinels = append(t.sentinels, s)
		}
		named, wayOut := s.words()
		t.notes = append(t.notes, fmt.Sprintf("In %s, %s is %s, far from its other values. If that stands for no value, %s.",
			tabular.RowList(lines), column.Column, named, wayOut))
	}
	return nil
}

// possibleValues returns the range of each declared input, or nil where the law is estimated.
func (t *dataTable) possibleValues() ([][2]float64, error) {
	if t.law == nil {
		return nil, nil
	}
	dists, err := t.law.Dists()
	ranges := make([][2]float64, len(dists))
	for j, d := range dists {
		ranges[j] = [2]float64{d.Quantile(rare), d.Quantile(1 - rare)}
		if lo, hi := d.Support(); !math.IsInf(hi-lo, 0) {
			ranges[j] = [2]float64{lo, hi}
		}
	}
	return ranges, err
}

// warnOfSentinels speaks for the inputs. The stages that read an output check it themselves.
func (t *dataTable) warnOfSentinels(j *stage.Job) {
	for _, s := range t.sentinels {
		named, wayOut := s.words()
		j.Caveat("The input %s is %s in %s of the table. If that stands for no value, this result is wrong: %s.", s.Column, named, phrase.Counted(s.Count, "row"), wayOut)
	}
}

func (t *dataTable) isSentinel(input int, v float64) bool {
	return slices.ContainsFunc(t.sentinels, func(s sentinel) bool { return s.Column == t.law.Inputs[input] && slices.Contains(s.Values, v) })
}
