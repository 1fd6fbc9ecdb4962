package stages

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
)

// A table is a set of points, with or without outputs, held by column. The
// inputs' names are in the law beside it.
type table struct {
	Outputs []string    `json:"outputs,omitempty"`
	Layout  *layout     `json:"layout,omitempty"`
	X       [][]float64 `json:"-"`
	Y       [][]float64 `json:"-"`
	// Gradients holds a column per input for each of the outputs in Differentiated.
	Differentiated []string    `json:"differentiated,omitempty"`
	Gradients      [][]float64 `json:"-"`
}

func (t *table) rows() int { return len(t.X[0]) }

func (t *table) output(name string) []float64 { return t.Y[slices.Index(t.Outputs, name)] }

func (t *table) gradient(output string) [][]float64 {
	return t.Gradients[slices.Index(t.Differentiated, output)*len(t.X):][:len(t.X)]
}

// pick returns a new table of the given rows.
func (t *table) pick(rows []int) *table {
	return &table{Outputs: t.Outputs, X: pickRows(t.X, rows), Y: pickRows(t.Y, rows)}
}

func pickRows(columns [][]float64, rows []int) [][]float64 {
	picked := make([][]float64, len(columns))
	for j, column := range columns {
		picked[j] = make([]float64, len(rows))
		for i, row := range rows {
			picked[j][i] = column[row]
		}
	}
	return picked
}

// pickColumns returns the columns called wanted, out of those called names.
func pickColumns(columns [][]float64, names, wanted []string) [][]float64 {
	picked := make([][]float64, len(wanted))
	for j, name := range wanted {
		picked[j] = columns[slices.Index(names, name)]
	}
	return picked
}

// fingerprint identifies the points, without their outputs.
func (t *table) fingerprint() string {
	h := sha256.New()
	for _, column := range t.X {
		h.Write(columnBytes(column))
	}
	return hex.EncodeToString(h.Sum(nil))
}

// describePoint writes one row in full, so that the user can try it by hand.
func describePoint(l *law.Law, columns [][]float64, row int) string {
	values := make([]string, len(l.Inputs))
	for j, name := range l.Inputs {
		values[j] = name + " = " + exact(columns[j][row])
		if labels := l.Marginals[j].Labels; labels != nil {
			values[j] = name + " = " + strconv.Quote(labels[int(columns[j][row])])
		}
	}
	return strings.Join(values, ", ")
}
