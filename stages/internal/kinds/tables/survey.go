package tables

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// A Survey is what a table block makes of a data file, in a study with no input blocks.
type Survey struct {
	// Columns are names made up for a file with no header: x1, x2, ... and y.
	Columns         []string
	Inputs, Outputs []string
	// Rows counts the complete rows, and Incomplete those with a missing value.
	Rows, Incomplete int
	// Notes are those of [stage.Stage.Notes].
	Notes []string
}

// SurveyTable reads a data file, to start a study from. The outputs default to
// the last numeric column. settings holds other attributes of the table block,
// and a list under "file" there stands in for path.
func SurveyTable(path string, outputs []string, settings map[string]stage.Setting) (*Survey, error) {
	t := newTable().(*dataTable)
	all := map[string]stage.Setting{"file": stage.Text(path), "outputs": stage.Text(""), "on_missing": stage.Text("drop")}
	maps.Copy(all, settings)
	if c := stage.DecodeBlock(Table.Name, "", t, all, nil); c.Problems != nil {
		return nil, c.Problems[0]
	}
	file, err := t.open()
	if err != nil {
		return nil, stage.TableProblem(t.fileName(), err)
	}
	survey := &Survey{Outputs: outputs}
	if file.Headerless {
		for j := range len(file.Columns) - 1 {
			survey.Columns = append(survey.Columns, fmt.Sprintf("x%d", j+1))
		}
		survey.Columns = append(survey.Columns, "y")
		file.Name(survey.Columns)
	}
	for _, column := range slices.Backward(file.Columns) {
		if survey.Outputs == nil && column.NotAnInput() == "" {
			survey.Outputs = []string{column.Header}
		}
	}
	if survey.Outputs == nil {
		return nil, stage.TableProblem(t.fileName(), problem.New("file", "No outputs", "No column holds numbers that vary."))
	}
	t.Outputs = survey.Outputs
	if err := t.use(file, nil); err != nil {
		return nil, stage.TableProblem(t.fileName(), err)
	}
	survey.Inputs, survey.Rows, survey.Incomplete, survey.Notes = t.order, t.runs.Rows(), t.dropped, t.notes
	return survey, nil
}
