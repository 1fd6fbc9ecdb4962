package stages

import (
	"maps"
	"slices"
)

// A shape is what is known of a stage's artifact before anything runs. It lets
// a study be refused before it has cost a model run.
type shape struct {
	// inputs and outputs are names, sorted.
	inputs, outputs []string
	// levels[j] is how many values input j can take, or 0 for a continuum.
	levels []int
	// rows is at most how many points the table has; 0 where that is not known.
	rows   int
	layout *layout
	// dependent is whether the inputs depend on each other under the law.
	dependent bool
	// dimension and degree are those of a subspace, and active whether it was
	// made of gradients.
	dimension, degree int
	active            bool
	// draws is whether the stage draws from its random stream, and runsModel
	// whether it runs a model block on each of its rows.
	draws, runsModel bool
}

// derived returns the shape of a stage that passes on the same points.
func (s shape) derived() shape {
	return shape{inputs: s.inputs, outputs: s.outputs, levels: s.levels, rows: s.rows, dependent: s.dependent}
}

// caps returns the highest degree that each input can have, up to degree.
func (s shape) caps(degree int) []int {
	caps := make([]int, len(s.inputs))
	for j := range caps {
		if caps[j] = degree; s.levels[j] > 0 {
			caps[j] = min(degree, s.levels[j]-1)
		}
	}
	return caps
}

// A checker gathers the problems of one block.
type checker struct {
	stage    *Stage
	scope    *Scope
	settings map[string]Setting
	problems []*Problem
}

func (c *checker) refuse(attribute, summary, format string, args ...any) {
	c.report(problem(attribute, summary, format, args...))
}

// report records a problem, if there is one.
func (c *checker) report(p *Problem) {
	if p != nil {
		c.problems = append(c.problems, p)
		c.stage.invalid = true
	}
}

func (c *checker) given(attribute string) bool {
	_, ok := c.settings[attribute]
	return ok
}

// dependOn makes s an upstream stage, once. Its artifact must be in the key too.
func (c *checker) dependOn(s *Stage) {
	if !slices.Contains(c.stage.upstream, s) {
		c.stage.upstream = append(c.stage.upstream, s)
	}
}

// need refuses a block that lacks an attribute.
func (c *checker) need(attribute string) {
	if !c.given(attribute) {
		c.refuse("", "Missing attribute", "This %s block needs %s. Add a line \"%s = ...\".", c.stage.Kind(), attribute, attribute)
	}
}

// onlyWith refuses an attribute that is set where it would have no effect.
func (c *checker) onlyWith(attribute string, applies bool, condition string) {
	if c.given(attribute) && !applies {
		c.refuse(attribute, "Attribute does not apply", "%s is only used with %s. Remove it.", attribute, condition)
	}
}

// chooseOutput checks an output attribute against the outputs of from, and
// fills it in where there is only one.
func (c *checker) chooseOutput(output *string, from *Stage) {
	outputs := from.shape.outputs
	switch {
	case !c.given("output") && len(outputs) == 1:
		*output = outputs[0]
	case !c.given("output"):
		c.refuse("", "Which output?", "%s has the outputs %s. Choose one, as in output = %q.",
			from.address, series(outputs, "and"), outputs[0])
	default:
		c.needOutput("output", from, *output)
	}
}

func (c *checker) needOutput(attribute string, from *Stage, name string) {
	if outputs := from.shape.outputs; !slices.Contains(outputs, name) {
		c.refuse(attribute, "Unknown output", "%s has no output %q, only %s.%s",
			from.address, name, series(outputs, "and"), didYouMean(name, outputs))
	}
}

func (c *checker) sameInputs(attribute string, a, b *Stage) {
	if !slices.Equal(a.shape.inputs, b.shape.inputs) {
		c.refuse(attribute, "Different inputs", "%s has the inputs %s, but %s has %s. They must be the same.",
			a.address, series(a.shape.inputs, "and"), b.address, series(b.shape.inputs, "and"))
	}
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
