// Package extremum expands an extremum block into ordinary stages.
package extremum

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/kinds/sampling"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// An extremum block is shorthand for the stages that find each output's statistics and
// indices, overall and in its own exact tails, from a budget of model runs, from runs
// that exist, or from both.
type extremum struct {
	Model     *stage.Predictor        `attr:"model"`
	From      []*stage.Stage          `attr:"from" oneof:"table,evaluate"`
	Budget    int                     `attr:"budget" range:"1,1000000"`
	Start     string                  `attr:"start"`
	Fraction  stage.ByOutput[float64] `attr:"fraction"`
	Side      stage.ByOutput[string]  `attr:"side" oneof:"bottom,top"`
	Above     stage.ByOutput[float64] `attr:"above"`
	Below     stage.ByOutput[float64] `attr:"below"`
	Quantiles []float64               `attr:"quantiles"`
	Outputs   []string                `attr:"output"`
	Profile   []float64               `attr:"profile"`
	OnFailure string                  `attr:"on_failure" oneof:"error,drop"`
	Solver    string                  `attr:"solver" oneof:"auto,bayes,network,kriging"`
	Stream    stage.Stream            `attr:"stream"`

	// series has the outputs that are series. They are taken out of Outputs, as they have no tails.
	series []series.Axis
	// inputs is the shape of the points that a model is run on.
	inputs stage.Shape
	// combinations is how many different points the inputs have, or +Inf.
	combinations float64
	start        *stage.Start
	kept         sampling.KeptPoints
	// given counts the runs of From beside a model, and unusable the kept points that are out of reach.
	given, unusable int
}

// BlockType is the type of the block.
const BlockType = "extremum"

// Attributes lists the block's attributes.
func Attributes() []string { return stage.AttributeNames(&extremum{}) }

// Expand checks the settings of a block and returns its stages, each after those
// that it needs. With problems it still returns the stages that hold results,
// which cannot run.
func Expand(name string, settings map[string]stage.Setting, scope *stage.Scope) ([]*stage.Stage, []*problem.Problem) {
	block := &extremum{Fraction: stage.ByOutput[float64]{All: new(stage.DefaultFraction)}, OnFailure: "error", Solver: "auto"}
	c := stage.DecodeBlock(BlockType, BlockType+"."+name, block, settings, scope)
	if !c.Failed() {
		block.checkBlock(c)
	}
	x := &expansion{extremum: block, name: name, settings: settings, scope: scope, problems: c.Problems, invalid: c.Failed()}
	x.expand()
	x.setOrigins()
	return x.stages, x.problems
}

func (e *extremum) checkBlock(c *stage.Checker) {
	switch {
	case e.Model != nil:
		e.checkModel(c)
	case e.From != nil:
		c.OnlyWith("budget", false, "a model: from spends no runs")
		c.OnlyWith("on_failure", false, "a model")
		c.OnlyWith("start", false, "a model")
		e.chooseOutputs(c, e.From[0].Address(), stage.ShapeOf(e.From[0]).Outputs, stage.ShapeOf(e.From[0]).Series)
	default:
		c.Refuse("", "Missing attribute", "This extremum block needs model and budget, or from with a table of runs.")
	}
	refused := c.LimitsSeries("above", e.Above, e.Outputs, e.series) || c.LimitsSeries("below", e.Below, e.Outputs, e.series) ||
		c.LimitsSeries("fraction", e.Fraction, e.Outputs, e.series) || c.LimitsSeries("side", stage.ByOutput[float64]{}, e.Outputs, e.series) ||
		c.LimitsSeries("profile", stage.ByOutput[float64]{}, e.Outputs, e.series)
	if e.Outputs != nil && !refused {
		e.tails().Check(c, e.Outputs)
	}
	c.CheckQuantiles(e.Quantiles)
	for i, fraction := range e.Profile {
		c.CheckTailFraction("profile", fraction)
		if slices.Contains(e.Profile[:i], fraction) {
			c.Refuse("profile", "Repeated fraction", "profile lists %s twice. Remove one.", phrase.Exact(fraction))
		}
	}
}

func (e *extremum) chooseOutputs(c *stage.Checker, owner string, scalars []string, axes []series.Axis) {
	c.ChooseOutputs(&e.Outputs, owner, stage.AllOutputs(scalars, axes))
	e.Outputs, e.series = series.Split(e.Outputs, axes)
}

func (e *extremum) tails() stage.Tails {
	return stage.Tails{Above: e.Above, Below: e.Below, Fraction: e.Fraction, Side: e.Side}
}

func (e *extremum) checkModel(c *stage.Checker) {
	if !e.Model.IsFormula() || e.From != nil || c.Given("start") {
		c.Need("budget")
	}
	c.OnlyWith("solver", c.Given("budget"), "a budget: without one the formula itself is used, and nothing is fitted")
	c.OnlyWith("on_failure", c.Given("budget"), "a budget: without one the formula needs a value everywhere")
	_, outputs := e.Model.Names()
	e.chooseOutputs(c, e.Model.Address(), outputs, e.Model.Series())
	var l *law.Law
	l, e.inputs = c.InputLaw()
	if l != nil {
		e.combinations = l.Combinations()
	}
	if d := len(e.inputs.Inputs); !c.Failed() && e.Budget > 0 && e.Budget < leastBudget(d) && float64(e.Budget) < e.combinations {
		c.Refuse("budget", "Budget too small", "With %s a fit needs at least %d runs, but the budget is %d.\n"+
			"Raise it: about %d suit a smooth model, and a larger budget later reuses these runs.",
			phrase.Counted(d, "input"), leastBudget(d), e.Budget, max(100, 50*d))
	}
	if !c.Failed() && e.Budget > 0 {
		e.checkStart(c, l)
	}
}

// leastBudget leaves a linear fit some runs to be checked on.
func leastBudget(inputs int) int { return inputs + 10 }
