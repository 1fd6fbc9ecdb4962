package tables

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// A Survey is what a table block makes of a data file, in a study with no input blocks.
type Survey struct {
	// Columns are names made up for a file with no header: x1, x2, ... and y.
	Columns         []string
	Inputs, Outputs []string
	// Gradients has, by output, one pattern or else a column for each input.
	Gradients map[string][]string
	// Roles covers the columns in the file's order.
	Roles []ColumnRole
	// Rows counts the complete rows, and Incomplete those with a missing value.
	Rows, Incomplete int
	// Notes are those of [stage.Stage.Notes].
	Notes []string
	// Doubts tell of roles that are guesses, and name the flag of tailwise init that settles each.
	Doubts []string
}

// A ColumnRole tells what a column is taken for, and why.
type ColumnRole struct {
	// Role is "input", "output", "gradient" or "left out".
	Column, Role, Reason string
}

// ColumnChoices are the roles that a user gave. A name may hold * for any text, or be several with commas between.
type ColumnChoices struct {
	// Inputs and Outputs are whole lists, where they are not nil.
	Inputs, Outputs, Ignored []string
}

// SurveyTable is [SurveyColumns] for one file, of which at most the outputs are known.
func SurveyTable(path string, outputs []string, settings map[string]stage.Setting) (*Survey, error) {
	all := map[string]stage.Setting{"file": stage.Text(path)}
	maps.Copy(all, settings)
	return SurveyColumns(ColumnChoices{Outputs: outputs}, all)
}

// SurveyColumns reads a data file, to start a study from, and works out the roles
// that are not given. settings holds file and other attributes of the table block.
func SurveyColumns(given ColumnChoices, settings map[string]stage.Setting) (*Survey, error) {
	t := newTable().(*dataTable)
	all := map[string]stage.Setting{"outputs": stage.Text(""), "on_missing": stage.Text("drop")}
	maps.Copy(all, settings)
	if c := stage.DecodeBlock(Table.Name, "", t, all, nil); c.Problems != nil {
		return nil, c.Problems[0]
	}
	if given.Inputs == nil {
		given.Inputs = t.Inputs
	}
	survey, err := t.survey(given)
	if err != nil {
		return nil, stage.TableProblem(t.fileName(), err)
	}
	return survey, nil
}

func (t *dataTable) survey(given ColumnChoices) (*Survey, error) {
	file, err := t.open()
	if err != nil {
		return nil, err
	}
	survey := &Survey{}
	if file.Headerless {
		for j := range len(file.Columns) - 1 {
			survey.Columns = append(survey.Columns, fmt.Sprintf("x%d", j+1))
		}
		survey.Columns = append(survey.Columns, "y")
		file.Name(survey.Columns)
	}
	c, err := castColumns(file, given, !file.Headerless)
	if err != nil {
		return nil, err
	}
	t.Inputs, t.Outputs = c.names(c.with(inputRole)), c.names(c.with(outputRole))
	if t.Gradients == nil {
		t.Gradients = c.gradients()
	}
	if err := t.use(file, nil); err != nil {
		return nil, err
	}
	for _, m := range c.members {
		if m.Header != "" || m.reason != "empty" {
			survey.Roles = append(survey.Roles, ColumnRole{Column: m.label(), Role: m.role, Reason: m.reason})
		}
	}
	survey.Inputs, survey.Outputs, survey.Gradients, survey.Doubts = t.order, t.Outputs, t.Gradients, slices.Compact(c.doubts)
	survey.Rows, survey.Incomplete, survey.Notes = t.runs.Rows(), t.dropped, t.notes
	return survey, nil
}
