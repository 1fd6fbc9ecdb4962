package extremum

import (
	"maps"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/kinds/evaluating"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/fitting"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/indices"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/sampling"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/statistics"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/tails"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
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
	final, inputs := x.surrogate()
	output := stage.Text(x.Output)
	x.addResult(indices.Indices, "global", stage.Map{"from": final, "output": output})
	x.addResult(statistics.Statistics, "global", x.with(stage.Map{"from": final, "output": output, "quantiles": x.quantiles()}, "above", "below"))
	var pool *stage.Stage
	tail := func(key string, cut stage.Cut) *stage.Stage {
		settings := stage.Map{"from": final, "output": output}
		switch {
		case cut.Fraction > 0:
			settings["side"], settings["fraction"] = stage.Text(cut.Name), stage.Number(cut.Fraction)
		case cut.Name == "window":
			x.with(settings, "above", "below")
		default:
			x.with(settings, map[string]string{"top": "above", "bottom": "below"}[cut.Name])
		}
		if cut.InPool() {
			if pool == nil {
				pool = x.add(evaluating.Evaluate, "pool", stage.Map{"from": x.pool(inputs), "model": final})
			}
			settings["from"] = pool
		}
		kept := x.add(tails.Filter, key, settings)
		// Given rows may leave a tail too few, which the user must hear of.
		stage.SetAuxiliary(kept, !x.lawIsRows() || stage.ShapeOf(kept).Rows >= stage.AmplyTailRows)
		x.addResult(indices.Indices, key, stage.Map{"from": final, "over": kept, "output": output})
		return kept
	}
	for _, cut := range x.cuts() {
		kept := tail(cut.Name, cut)
		for _, fraction := range x.Profile {
			for _, end := range stage.Cuts(nil, nil, nil, fraction) {
				if cut.Name == end.Name || cut.Name == "window" {
					tail(end.Name+"_"+phrase.Exact(fraction), end)
				}
			}
		}
		x.addResult(indices.OfEachInput, cut.Name+"_target", stage.Map{"from": final, "over": kept, "method": stage.Text("target")})
	}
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

func (x *expansion) cuts() []stage.Cut { return stage.Cuts(x.Above, x.Below, x.Side, x.Fraction) }

// quantiles returns those asked for, and the edge of each tail that is too rare for a pool. It is nil for none.
func (x *expansion) quantiles() stage.Setting {
	var levels stage.List
	for _, level := range x.Quantiles {
		levels = append(levels, stage.Number(level))
	}
	for _, cut := range x.cuts() {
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
	final := x.addResult(fitting.Fit, "final", stage.Map{"from": runs, "solver": stage.Text(x.Solver), "output": stage.Text(x.Output)})
	if source := x.lawSource(); source != nil && len(x.From) > 1 && len(x.scope.Inputs) == 0 {
		stage.AddWarning(final, "The inputs' distributions are estimated from the first table in from alone. "+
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

// pool returns points of the law that the tails are taken under.
func (x *expansion) pool(inputs int) *stage.Stage {
	size := stage.Map{"n": stage.Number(x.poolSize(inputs))}
	switch from := x.lawSource(); {
	case from == nil:
		return x.add(sampling.Sample, "pool", size)
	case x.lawIsRows():
		return from
	default:
		size["from"] = from
		return x.add(sampling.Resample, "pool", size)
	}
}

// poolSize returns a power of two, which suits Sobol' points. It gives the
// narrowest tail some thousands of rows, as far as memory allows.
func (x *expansion) poolSize(inputs int) int {
	const least, usual, most, tailRows, mostCells = 1 << 14, 1 << 18, 1 << 21, 2500, 1 << 24
	narrowest := slices.Min(slices.DeleteFunc(append([]float64{x.Fraction}, x.Profile...), func(f float64) bool { return f < stage.LeastPoolFraction }))
	size := least
	for size < most && 2*size*inputs <= mostCells && (size < usual || float64(size)*narrowest < tailRows) {
		size *= 2
	}
	return size
}
