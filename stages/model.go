package stages

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A Model is a model block: something that turns points into outputs.
type Model struct {
	name string
	// inputs are those that the model reads. Both lists are sorted.
	inputs, outputs []string
	// A model has either a runner, which computes in memory, or a program.
	runner  runner
	program *program
	// draws is set for a model with noise, which takes it from its job's stream.
	draws bool
}

// A runner is one way of computing a model's outputs.
type runner interface {
	// keyLines returns all that the outputs depend on, besides the points.
	keyLines() []KeyLine
	// run returns a column per output, with NaN or Inf where a point failed.
	run(ctx context.Context, job modelJob) ([][]float64, error)
}

// A modelJob is a table of points for a model to run on.
type modelJob struct {
	// inputs has a column for each of the model's inputs.
	inputs   [][]float64
	rows     int
	stream   random.Stream
	progress func(done, total int)
}

func newModel(name string, inputs, outputs []string, r runner) *Model {
	return &Model{name: name, inputs: inputs, outputs: outputs, runner: r}
}

// A predictor is the attribute that takes either a model or a fit.
type predictor struct {
	model *Model
	fit   *Stage
}

func (p *predictor) decode(c *checker, a attribute, s Setting) {
	switch s := s.(type) {
	case *Model:
		p.model = s
		return
	case *Stage:
		if s.Kind() == "fit" {
			a.oneOf = []string{"fit"}
			p.fit = c.reference(a, s)
			return
		}
	}
	c.refuse(a.name, "Reference to the wrong kind",
		"%s takes a model or a fit, written model.NAME or fit.NAME without quotes, but this is %s.", a.name, s.describe())
}

func (p predictor) keyLines() []KeyLine {
	if p.fit != nil {
		return []KeyLine{{Upstream: p.fit}}
	}
	if p.model.program != nil {
		return p.model.program.keyLines()
	}
	return append([]KeyLine(nil), p.model.runner.keyLines()...)
}

func (p predictor) describe() string {
	if p.fit != nil {
		return p.fit.describe()
	}
	return p.model.describe()
}

func (p predictor) names() (inputs, outputs []string) {
	if p.fit != nil {
		return p.fit.shape.inputs, p.fit.shape.outputs
	}
	return p.model.inputs, p.model.outputs
}
