package view

import (
	"slices"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/stages"
)

// Artifact is what one replicate of one stage computed.
type Artifact struct {
	Address   string        `json:"address"`
	Kind      string        `json:"kind"`
	Replicate int           `json:"replicate"`
	Key       string        `json:"key"`
	Hash      string        `json:"artifact"`
	About     string        `json:"about"`
	Warnings  []string      `json:"warnings"`
	Result    stages.Result `json:"result"`
	Details   stages.Result `json:"details"`
	Table     *Table        `json:"table,omitempty"`
	Stage     *Stage        `json:"-"`
}

// Table sums up a table of points.
type Table struct {
	Rows    int      `json:"rows"`
	Columns []Spread `json:"columns"`
}

// Spread sums up one column.
type Spread struct {
	Name string  `json:"name"`
	Min  float64 `json:"min"`
	Mean float64 `json:"mean"`
	Max  float64 `json:"max"`
	// Labels is set for an input whose numbers are places in this list.
	Labels []string `json:"labels,omitempty"`
	// Counts has the number of rows with each label.
	Counts []int `json:"counts,omitempty"`
}

// Column is an input or an output at every point of a table.
type Column struct {
	Name   string
	Values []float64
	// Labels, where set, are the texts that the values 0, 1, ... stand for.
	Labels []string
}

// Describe sums up an artifact of a stage; inputs are the study's, in file order.
func Describe(artifact *stages.Artifact, stage Stage, outcome engine.Outcome, inputs []string) *Artifact {
	summary := artifact.Summary()
	stage.Result = summary.Result.Arrange(inputs)
	return &Artifact{
		Address:   outcome.Address,
		Kind:      stage.Kind,
		Replicate: outcome.Replicate,
		Key:       outcome.Key,
		Hash:      outcome.Artifact,
		About:     summary.About,
		Warnings:  append([]string{}, summary.Warnings...),
		Result:    stage.Result,
		Details:   artifact.Details().Arrange(inputs),
		Table:     sumUp(Columns(artifact, inputs)),
		Stage:     &stage,
	}
}

// Columns returns the inputs in the given order and then the outputs, or nil
// if the artifact is not a table of points.
func Columns(artifact *stages.Artifact, inputs []string) []Column {
	names, values := artifact.Table()
	return arrangeColumns(artifact, names, values, inputs)
}

// RunColumns is [Columns] with the runs that lack some output too, which is NaN there.
func RunColumns(artifact *stages.Artifact, inputs []string) []Column {
	names, values := artifact.AllRuns()
	return arrangeColumns(artifact, names, values, inputs)
}

func arrangeColumns(artifact *stages.Artifact, names []string, values [][]float64, inputs []string) []Column {
	var columns []Column
	for _, input := range inputs {
		if j := slices.Index(names, input); j >= 0 {
			columns = append(columns, Column{input, values[j], artifact.Labels(input)})
		}
	}
	// A table holds its inputs first.
	for j := len(columns); j < len(names); j++ {
		columns = append(columns, Column{names[j], values[j], nil})
	}
	return columns
}

func sumUp(columns []Column) *Table {
	if len(columns) == 0 || len(columns[0].Values) == 0 {
		return nil
	}
	table := &Table{Rows: len(columns[0].Values)}
	for _, column := range columns {
		mean := 0.0
		for _, v := range column.Values {
			mean += v / float64(table.Rows) // divided first, so the sum cannot overflow
		}
		low, high := slices.Min(column.Values), slices.Max(column.Values)
		var counts []int
		if column.Labels != nil {
			counts = make([]int, len(column.Labels))
			for _, v := range column.Values {
				counts[int(v)]++
			}
		}
		table.Columns = append(table.Columns, Spread{column.Name, low, min(max(mean, low), high), high, column.Labels, counts})
	}
	return table
}
