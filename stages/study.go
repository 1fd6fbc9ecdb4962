package stages

import (
	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/tables"
	"github.com/tailwise-uq/tailwise/stages/internal/slurm"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

type (
	// A Stage is one checked node of a study's graph.
	Stage = stage.Stage
	// An Input is one uncertain input of a study.
	Input = stage.Input
	// A FixedInput is given to every model at one value.
	FixedInput = stage.FixedInput
	// A Distribution is the law of one input: a family and its parameters.
	Distribution = dist.Spec
	// A Correlation gives the Spearman or Pearson correlations of some inputs.
	Correlation = stage.Correlation
	// A Model is a model block: something that turns points into outputs.
	Model = stage.Model
	// A File is one that a stage read when its study was loaded.
	File = stage.File
	// A Survey is what a table block makes of a data file, in a study with no input blocks.
	Survey = tables.Survey
	// A ColumnRole tells what a column of a data file is taken for, and why.
	ColumnRole = tables.ColumnRole
	// ColumnChoices are the roles that a user gave to columns.
	ColumnChoices = tables.ColumnChoices
	// Cluster is what a study asks of Slurm.
	Cluster = slurm.Settings
	// A KeyLine is one labelled fact that a stage's artifact depends on.
	KeyLine = stage.KeyLine
	// ModelRuns counts the points of model blocks. Each point is in one count.
	ModelRuns = stage.ModelRuns
	// Progress is how far a stage has got.
	Progress = dispatch.Progress
	// A Point is one row that a stage gives its program.
	Point = stage.Point
	// A PointRun is the record of a run. It has Outputs or a Failure.
	PointRun = stage.PointRun
	// A Capture is what was kept of a run's stdout, its stderr or a file.
	Capture = stage.Capture
	// A NamedValue is one input or output.
	NamedValue = stage.NamedValue
)

// MaxInputs is the most inputs that a study can have.
const MaxInputs = stage.MaxInputs

// ErrDetached is the error of a stage that left its runs on the cluster, as asked.
var ErrDetached = dispatch.ErrDetached

// Distributions lists the families and the names of their parameters.
func Distributions() []dist.Signature { return dist.Families() }

// InputOrder names a study's inputs in the order to show them in: that of the
// input blocks or, with none, that of the tables' columns.
func InputOrder(inputs []Input, all []*Stage) []string { return stage.InputOrder(inputs, all) }

// SurveyColumns reads a data file, to start a study from, and works out the roles
// that are not given. settings holds file and other attributes of the table block.
func SurveyColumns(given ColumnChoices, settings map[string]Setting) (*Survey, error) {
	return tables.SurveyColumns(given, settings)
}

// SurveyTable is [SurveyColumns] for one file, of which at most the outputs are known.
func SurveyTable(path string, outputs []string, settings map[string]Setting) (*Survey, error) {
	return tables.SurveyTable(path, outputs, settings)
}
