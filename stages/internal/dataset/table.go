// Package dataset holds tables of points by column, the designs that they follow,
// and what can be told from their numbers alone.
package dataset

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
)

// A Table is a set of points, with or without outputs, held by column. The
// inputs' names are in the law beside it.
type Table struct {
	// Outputs names the columns of Y: the outputs of one number, and then the steps of each of the Series.
	Outputs []string      `json:"outputs,omitempty"`
	Series  []series.Axis `json:"series,omitempty"`
	Layout  *Layout       `json:"layout,omitempty"`
	X       [][]float64   `json:"-"`
	Y       [][]float64   `json:"-"`
	// Gradients holds a column per input for each of the outputs in Differentiated.
	Differentiated []string    `json:"differentiated,omitempty"`
	Gradients      [][]float64 `json:"-"`
}

// Rows returns the number of points.
func (t *Table) Rows() int { return len(t.X[0]) }

// Output returns the column of an output that the table has.
func (t *Table) Output(name string) []float64 { return t.Y[slices.Index(t.Outputs, name)] }

// Scalars returns how many of the outputs are no step of a series.
func (t *Table) Scalars() int {
	n := len(t.Outputs)
	for _, a := range t.Series {
		n -= len(a.Values)
	}
	return n
}

// Gradient returns an output's derivative by each input.
func (t *Table) Gradient(output string) [][]float64 {
	return t.Gradients[slices.Index(t.Differentiated, output)*len(t.X):][:len(t.X)]
}

// Pick returns a new table of the given rows.
func (t *Table) Pick(rows []int) *Table {
	return &Table{Outputs: t.Outputs, Series: t.Series, X: PickRows(t.X, rows), Y: PickRows(t.Y, rows)}
}

// Fingerprint identifies the points, without their outputs.
func (t *Table) Fingerprint() string {
	h := sha256.New()
	for _, column := range t.X {
		h.Write(ColumnBytes(column))
	}
	return hex.EncodeToString(h.Sum(nil))
}

// DescribePoint writes one row in full, so that the user can try it by hand.
func DescribePoint(l *law.Law, columns [][]float64, row int) string {
	values := make([]string, len(l.Inputs))
	for j, name := range l.Inputs {
		values[j] = name + " = " + phrase.Exact(columns[j][row])
		if labels := l.Marginals[j].Labels; labels != nil {
			values[j] = name + " = " + strconv.Quote(labels[int(columns[j][row])])
		}
	}
	return strings.Join(values, ", ")
}

// DescribeValue writes one value of input k, as DescribePoint does.
func DescribeValue(l *law.Law, k int, v float64) string {
	return DescribePoint(&law.Law{Inputs: l.Inputs[k : k+1], Marginals: l.Marginals[k : k+1]}, [][]float64{{v}}, 0)
}

// CheckStored refuses a decoded table that does not match its names or its law.
func (t *Table) CheckStored(l *law.Law) error {
	d := len(l.Inputs)
	if len(t.X) != d || len(t.Y) != len(t.Outputs) || len(t.Gradients) != d*len(t.Differentiated) {
		return errors.New("its columns do not match their names")
	}
	if slices.ContainsFunc(slices.Concat(t.Y, t.Gradients), func(column []float64) bool { return len(column) != t.Rows() }) {
		return errors.New("its columns differ in length")
	}
	if t.Scalars() < 0 || !slices.Equal(t.Outputs[t.Scalars():], series.Columns(t.Series...)) {
		return errors.New("its columns do not match its series")
	}
	columns := slices.Concat(t.X, t.Y)
	for j, name := range slices.Concat(l.Inputs, t.Outputs) {
		input := slices.Index(l.Inputs, name)
		if input < 0 || l.Marginals[input].Labels == nil {
			continue
		}
		count := float64(len(l.Marginals[input].Labels))
		if slices.ContainsFunc(columns[j], func(v float64) bool { return !(v >= 0 && v < count) }) {
			return fmt.Errorf("a value of %q has no label", name)
		}
	}
	return nil
}

// CheckSize refuses a table of more than MaxCells numbers.
func CheckSize(attribute string, rows, columns int) *problem.Problem {
	if rows*columns <= MaxCells {
		return nil
	}
	return problem.New(attribute, "Table too large",
		"%d points of %s are more than the limit of %d numbers in a table.\nUse at most %d points.",
		rows, phrase.Counted(columns, "column"), MaxCells, MaxCells/columns)
}

// MaxCells is 2 GB of numbers. It turns a slip of the finger into a refusal.
const MaxCells = 250_000_000
