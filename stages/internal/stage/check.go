package stage

import (
	"maps"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
)

// A Checker gathers the problems of one block.
type Checker struct {
	Stage    *Stage
	Scope    *Scope
	settings map[string]Setting
	Problems []*problem.Problem
}

// Refuse records a problem of an attribute, or of the whole block for "".
func (c *Checker) Refuse(attribute, summary, format string, args ...any) {
	c.Report(problem.New(attribute, summary, format, args...))
}

// Report records a problem, if there is one.
func (c *Checker) Report(p *problem.Problem) {
	if p != nil {
		c.Problems = append(c.Problems, p)
		c.Stage.invalid = true
	}
}

// Given reports whether the block sets an attribute.
func (c *Checker) Given(attribute string) bool {
	_, ok := c.settings[attribute]
	return ok
}

// DependOn makes s an upstream stage, once. Its artifact must be in the key too.
func (c *Checker) DependOn(s *Stage) {
	if !slices.Contains(c.Stage.upstream, s) {
		c.Stage.upstream = append(c.Stage.upstream, s)
	}
}

// Need refuses a block that lacks an attribute.
func (c *Checker) Need(attribute string) {
	if !c.Given(attribute) {
		c.Refuse("", "Missing attribute", "This %s block needs %s. Add a line \"%s = ...\".", c.Stage.Kind(), attribute, attribute)
	}
}

// OnlyWith refuses an attribute that is set where it would have no effect.
func (c *Checker) OnlyWith(attribute string, applies bool, condition string) {
	if c.Given(attribute) && !applies {
		c.Refuse(attribute, "Attribute does not apply", "%s is only used with %s. Remove it.", attribute, condition)
	}
}

// Ignore warns of a setting that has no effect, where a release accepted it and
// OnlyWith would break a study. The warning is in the key and in the artifact.
func (c *Checker) Ignore(format string, args ...any) {
	AddWarning(c.Stage, format, args...)
}

// RaiseRevision puts this stage one above its kind's revision. It is for a change to
// the bytes of only some settings, so that other stages of the kind stay cached.
func (c *Checker) RaiseRevision() { c.Stage.kind.Revision++ }

// MarkCostly keeps a plan from computing this stage, though its kind is cheap.
func (c *Checker) MarkCostly() { c.Stage.kind.Cheap = false }

// ChooseOutput checks an output attribute against the outputs of from, and
// fills it in where there is only one.
func (c *Checker) ChooseOutput(output *string, from *Stage) {
	switch owner, outputs := from.address, from.shape.Outputs; {
	case series.Find(from.shape.Series, *output) != nil:
		c.RefuseSeries("output", *output)
	case len(outputs) == 0 && from.shape.Series != nil:
		c.RefuseSeries("from", from.shape.Series[0].Output)
	case !c.Given("output") && len(outputs) == 1:
		*output = outputs[0]
	case !c.Given("output"):
		c.Refuse("", "Which output?", "%s has the outputs %s. Choose one, as in output = %q.",
			owner, phrase.Series(outputs, "and"), outputs[0])
	default:
		c.needAmong("output", owner, outputs, *output)
	}
}

// NeedOutput refuses a name that is no output of from, or is a series.
func (c *Checker) NeedOutput(attribute string, from *Stage, name string) {
	if series.Find(from.shape.Series, name) != nil {
		c.RefuseSeries(attribute, name)
	} else {
		c.needAmong(attribute, from.address, from.shape.AllOutputs(), name)
	}
}

func (c *Checker) needAmong(attribute, owner string, outputs []string, name string) {
	if !slices.Contains(outputs, name) {
		c.Refuse(attribute, "Unknown output", "%s has no output %q, only %s.%s",
			owner, name, phrase.Series(outputs, "and"), phrase.DidYouMean(name, outputs))
	}
}

// SameInputs refuses two stages whose inputs differ.
func (c *Checker) SameInputs(attribute string, a, b *Stage) {
	c.NeedInputs(attribute, a, b.address, b.shape.Inputs)
}

// NeedInputs refuses a stage whose inputs are not those of some owner.
func (c *Checker) NeedInputs(attribute string, s *Stage, owner string, inputs []string) {
	if !slices.Equal(s.shape.Inputs, inputs) {
		c.Refuse(attribute, "Different inputs", "%s has the inputs %s, but %s has %s. They must be the same.",
			s.address, phrase.Series(s.shape.Inputs, "and"), owner, phrase.Series(inputs, "and"))
	}
}

// SortedKeys returns a map's keys in order.
func SortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

// NeedDraws refuses points that are placed by a rule and so are not a picture
// of their law.
func (c *Checker) NeedDraws(from *Stage) {
	if l := from.shape.Layout; l != nil && !l.Is("saltelli") {
		c.Refuse("from", "Points do not follow the distribution",
			"The points of %s are a %q design, which is not spread like the inputs, so a %s of them would be wrong.\n"+
				"Use a sample with the default method; a fit can be evaluated on one at no cost in model runs.",
			from.address, l.Method, c.Stage.Kind())
	}
}

// NeedOrdered refuses inputs along which there is no direction. what is the
// subject of a sentence, such as "A subspace".
func (c *Checker) NeedOrdered(attribute, what string, points Shape) {
	if j := slices.Index(points.Unordered, true); j >= 0 {
		c.Refuse(attribute, "Labels have no order", "%s needs inputs that lie along a line, but %s has more than two labels.\n"+
			`Give it numbers in place of labels, or use a fit with solver = "lars" and its Sobol' indices.`, what, points.Inputs[j])
	}
}

// Failed reports whether the block, or a stage that it needs, has a problem.
func (c *Checker) Failed() bool { return c.Stage.invalid }
