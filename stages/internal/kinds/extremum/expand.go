package extremum

import (
	"maps"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/kinds/fitting"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/indices"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/statistics"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// An expansion makes the stages of one extremum block.
type expansion struct {
	*extremum
	name     string
	settings map[string]stage.Setting
	scope    *stage.Scope
	stages   []*stage.Stage
	problems []*problem.Problem
	// invalid is set once there is a problem. Later stages are not checked, as
	// they would only repeat it.
	invalid bool
	// streamSuffix sets the rounds after a start apart from those that its points came from.
	streamSuffix string
	// final is what the indices are taken from, and dimension the number of its inputs.
	final     stage.Setting
	dimension int
	// pool is nil until a tail needs it.
	pool *stage.Stage
}

// add makes an inner step. A nil setting is left out.
func (x *expansion) add(k stage.Kind, key string, settings stage.Map) *stage.Stage {
	address := k.Name + "." + x.name + "." + key
	s := stage.Unchecked(k, address)
	if !x.invalid {
		maps.DeleteFunc(settings, func(_ string, s stage.Setting) bool { return s == nil })
		if slices.Contains(stage.AttributeNames(k.Defaults()), "stream") {
			settings["stream"] = stage.Text(string(x.Stream) + " " + k.Name + " " + key + x.streamSuffix)
		}
		var problems []*problem.Problem
		s, problems = stage.New(k, address, settings, x.scope)
		for _, p := range problems {
			if _, given := x.settings[p.Attribute]; !given {
				p.Attribute = ""
			}
		}
		x.problems, x.invalid = append(x.problems, problems...), !stage.IsValid(s)
	}
	stage.SetAuxiliary(s, true)
	x.stages = append(x.stages, s)
	return s
}

func (x *expansion) expand() {
	if x.invalid && x.Outputs == nil {
		x.Outputs = []string{""} // The results must exist for their dependants.
	}
	x.final, x.dimension = x.surrogate()
	x.addResult(indices.Indices, "global", stage.Map{"from": x.final, "output": x.allOutputs()})
	x.addResult(statistics.Statistics, "global", x.with(stage.Map{"from": x.final, "output": x.allOutputs(), "quantiles": x.quantiles()}, "above", "below"))
	x.addTails()
}

// allOutputs returns them, the series too, as a setting.
func (x *expansion) allOutputs() stage.List { return texts(stage.AllOutputs(x.Outputs, x.series)) }

func texts(names []string) (list stage.List) {
	for _, name := range names {
		list = append(list, stage.Text(name))
	}
	return list
}

// addResult makes a stage whose result is one of the block's.
func (x *expansion) addResult(k stage.Kind, key string, settings stage.Map) *stage.Stage {
	s := x.add(k, key, settings)
	stage.SetAuxiliary(s, false)
	return s
}

// with adds those of some attributes that the block sets.
func (x *expansion) with(settings stage.Map, attributes ...string) stage.Map {
	for _, name := range attributes {
		if setting, given := x.settings[name]; given {
			settings[name] = setting
		}
	}
	return settings
}

// quantiles returns those asked for, and the edge of each tail that is too rare for a pool. It is nil for none.
func (x *expansion) quantiles() stage.Setting {
	var levels stage.List
	for _, level := range x.Quantiles {
		levels = append(levels, stage.Number(level))
	}
	var cuts []stage.Cut
	for _, output := range x.Outputs {
		cuts = append(cuts, x.tails().Cuts(output)...)
	}
	for _, cut := range cuts {
		if level := cut.Fraction; level > 0 && !cut.InPool() {
			if cut.Name == "top" {
				level = complement(level)
			}
			levels = append(levels, stage.Number(level))
		}
	}
	if levels == nil {
		return nil
	}
	return levels
}

// lawSource returns the stage whose law the tails are taken under, or nil for the inputs' law.
func (x *expansion) lawSource() *stage.Stage {
	if x.Model != nil || x.invalid {
		return nil
	}
	return stage.ShapeOf(x.From[0]).LawFrom
}

// lawIsRows reports whether the inputs have no distribution but the rows of the runs.
func (x *expansion) lawIsRows() bool {
	return x.lawSource() != nil && stage.ShapeOf(x.lawSource()).IsItsRows
}

// surrogate returns what the indices are taken from, and the number of its inputs. It is
// a fit to the runs, or for a formula with no budget, the model itself.
func (x *expansion) surrogate() (stage.Setting, int) {
	if x.Model != nil && x.Budget == 0 && !x.invalid {
		return x.settings["model"], len(x.inputs.Inputs)
	}
	var runs stage.List
	if x.Model != nil || x.From == nil {
		runs = x.rounds()
	}
	runs = append(runs, x.givenRuns()...) // last, as a fit takes the law of its first table
	final := x.addResult(fitting.Fit, "final", stage.Map{"from": runs, "solver": stage.Text(x.Solver), "output": x.allOutputs()})
	if source := x.lawSource(); source != nil && len(x.From) > 1 && len(x.scope.Inputs) == 0 {
		stage.AddWarning(final, "The inputs' distributions are estimated from the first of these tables only. "+
			"If the others cover more, put all the rows in one file, or declare the inputs.")
	}
	return final, len(stage.ShapeOf(final).Inputs)
}

// givenRuns returns from as a setting.
func (x *expansion) givenRuns() (runs stage.List) {
	for _, from := range x.From {
		runs = append(runs, from)
	}
	return runs
}
