package stage

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
)

// A Model is a model block: something that turns points into outputs.
type Model struct {
	name string
	// inputs are those that the model reads. Both lists are sorted.
	inputs, outputs []string
	// series has the outputs that are not in outputs, sorted.
	series []series.Axis
	// A model has either a runner, which computes in memory, or a program.
	runner  Runner
	program *Program
}

// A Runner is one way of computing a model's outputs.
type Runner interface {
	// Draws reports whether the model has noise, which it takes from its job's stream.
	Draws() bool
	// KeyLines returns all that the outputs depend on, besides the points.
	KeyLines() []KeyLine
	// Run returns a column per output, with NaN or Inf where a point failed.
	Run(ctx context.Context, job ModelJob) ([][]float64, error)
}

// A ModelJob is a table of points for a model to run on.
type ModelJob struct {
	// Inputs has a column for each of the model's inputs.
	Inputs [][]float64
	// Series asks for the steps of the model's series too, after its other outputs.
	Series   bool
	Rows     int
	Stream   random.Stream
	Progress func(done, total int)
}

// NewModel returns a model that computes in memory. Its inputs and outputs must be sorted.
func NewModel(name string, inputs, outputs []string, r Runner) *Model {
	return &Model{name: name, inputs: inputs, outputs: outputs, runner: r}
}

// A Predictor is the attribute that takes either a model or a fit.
type Predictor struct {
	Model *Model
	Fit   *Stage
}

// Decode reads a reference to a model or a fit.
func (p *Predictor) Decode(c *Checker, a Attribute, s Setting) {
	switch s := s.(type) {
	case *Model:
		p.Model = s
		return
	case *Stage:
		if s.Kind() == "fit" {
			a.OneOf = []string{"fit"}
			p.Fit = c.reference(a, s)
			return
		}
	}
	c.Refuse(a.Name, "Reference to the wrong kind",
		"%s takes a model or a fit, written model.NAME or fit.NAME without quotes, but this is %s.", a.Name, s.describe())
}

// KeyLines returns all that the outputs depend on, besides the points.
func (p Predictor) KeyLines() []KeyLine {
	if p.Fit != nil {
		return []KeyLine{{Upstream: p.Fit}}
	}
	if p.Model.program != nil {
		return p.Model.program.KeyLines()
	}
	return slices.Clone(p.Model.runner.KeyLines())
}

// Address names the model or the fit.
func (p Predictor) Address() string {
	if p.Fit != nil {
		return p.Fit.describe()
	}
	return p.Model.describe()
}

// Names returns the inputs that the predictor reads, and its outputs.
func (p Predictor) Names() (inputs, outputs []string) {
	if p.Fit != nil {
		return p.Fit.shape.Inputs, p.Fit.shape.Outputs
	}
	return p.Model.inputs, p.Model.outputs
}

// Series returns the outputs that are series, which Names leaves out.
func (p Predictor) Series() []series.Axis {
	if p.Fit != nil {
		return p.Fit.shape.Series
	}
	return p.Model.series
}

// Runner returns what computes a model of formulas, or nil.
func (p Predictor) Runner() Runner {
	if p.Model == nil {
		return nil
	}
	return p.Model.runner
}
