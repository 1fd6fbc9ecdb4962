package stages

import (
	"context"
	"errors"
	"slices"
)

// An extremum block is shorthand for the stages that find an output's indices,
// overall and in both exact tails, from a budget of model runs or from runs
// that exist.
type extremum struct {
	Model     *predictor `attr:"model"`
	From      *Stage     `attr:"from" oneof:"table,evaluate"`
	Budget    int        `attr:"budget" range:"1,1000000"`
	Fraction  float64    `attr:"fraction"`
	Output    string     `attr:"output"`
	Profile   []float64  `attr:"profile"`
	OnFailure string     `attr:"on_failure" oneof:"error,drop"`
	Stream    stream     `attr:"stream"`

	// inputs is the shape of the points that a model is run on.
	inputs shape
}

var extremumKind = kind{name: "extremum", defaults: func() config { return &extremum{Fraction: defaultFraction, OnFailure: "error"} }}

// Shorthands returns the types of the blocks that stand for several stages.
func Shorthands() []string { return []string{extremumKind.name} }

// Expand checks the settings of a shorthand block and returns its stages, each
// after those that it needs. Their addresses are KIND.name.KEY. With problems it
// still returns the stages that hold results, which cannot run.
func Expand(kindName, name string, settings map[string]Setting, scope *Scope) ([]*Stage, []*Problem) {
	if kindName != extremumKind.name {
		return nil, []*Problem{problem("", "Unknown kind of shorthand", "%q is not %s.", kindName, either(Shorthands()))}
	}
	block, problems := New(kindName, kindName+"."+name, settings, scope)
	x := &expansion{extremum: block.config.(*extremum), name: name, settings: settings, scope: scope, problems: problems, invalid: block.invalid}
	x.expand()
	return x.stages, x.problems
}

func (e *extremum) run(context.Context, *job) (*Artifact, error) {
	return nil, errors.New("an extremum block runs as the stages that Expand returns")
}

func (e *extremum) check(c *checker) shape {
	switch {
	case e.Model != nil && e.From != nil:
		c.refuse("from", "Two sources of runs", "Give either model and budget, or from, but not both.")
	case e.From != nil:
		c.onlyWith("budget", false, "a model: from spends no runs")
		c.onlyWith("on_failure", false, "a model")
		c.chooseOutput(&e.Output, e.From)
	case e.Model != nil:
		e.checkModel(c)
	default:
		c.refuse("", "Missing attribute", "This extremum block needs model and budget, or from with a table of runs.")
	}
	checkTailFraction(c, "fraction", e.Fraction)
	for i, fraction := range e.Profile {
		checkTailFraction(c, "profile", fraction)
		if slices.Contains(e.Profile[:i], fraction) {
			c.refuse("profile", "Repeated fraction", "profile lists %s twice. Remove one.", exact(fraction))
		}
	}
	return shape{}
}

func (e *extremum) checkModel(c *checker) {
	c.need("budget")
	_, outputs := e.Model.names()
	c.chooseOutput(&e.Output, &Stage{address: e.Model.describe(), shape: shape{outputs: outputs}})
	_, e.inputs = c.inputLaw()
	if d := len(e.inputs.inputs); !c.stage.invalid && e.Budget < leastBudget(d) && float64(e.Budget) < combinations(e.inputs.levels) {
		c.refuse("budget", "Budget too small", "With %s a fit needs at least %d runs, but the budget is %d.\n"+
			"Raise it: about %d suit a smooth model, and a larger budget later reuses these runs.",
			counted(d, "input"), leastBudget(d), e.Budget, max(100, 50*d))
	}
}

// leastBudget leaves a linear fit some runs to be checked on.
func leastBudget(inputs int) int { return inputs + 10 }

func checkTailFraction(c *checker, attribute string, fraction float64) {
	const least, most = 0.001, 0.5
	if fraction < least || fraction > most {
		c.refuse(attribute, "Value out of range", "A tail's fraction must lie between %v and %v, but this is %s. Write 5%% as 0.05.",
			least, most, exact(fraction))
	}
}
