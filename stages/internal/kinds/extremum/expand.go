package extremum

import (
	"math"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/kinds/evaluating"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/fitting"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/indices"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/sampling"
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
}

// add makes an inner step.
func (x *expansion) add(k stage.Kind, key string, settings stage.Map) *stage.Stage {
	address := k.Name + "." + x.name + "." + key
	s := stage.Unchecked(k, address)
	if !x.invalid {
		if slices.Contains(stage.AttributeNames(k.Defaults()), "stream") {
			settings["stream"] = stage.Text(string(x.Stream) + " " + k.Name + " " + key)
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
	stage.SetAuxiliary(x.add(indices.Indices, "global", stage.Map{"from": final, "output": stage.Text(x.Output)}), false)
	points := x.pool(x.From, inputs)
	pool := x.add(evaluating.Evaluate, "pool", stage.Map{"from": points, "model": final})
	for _, side := range []string{"bottom", "top"} {
		tail := func(key string, fraction float64) {
			kept := x.add(tails.Filter, key, stage.Map{"from": pool, "side": stage.Text(side), "fraction": stage.Number(fraction), "output": stage.Text(x.Output)})
			// A pool of given rows may leave a tail too few, which the user must hear of.
			stage.SetAuxiliary(kept, !stage.ShapeOf(points).IsItsRows || stage.ShapeOf(kept).Rows >= stage.AmplyTailRows)
			stage.SetAuxiliary(x.add(indices.Indices, key, stage.Map{"from": final, "over": kept, "output": stage.Text(x.Output)}), false)
		}
		tail(side, x.Fraction)
		for _, fraction := range x.Profile {
			tail(side+"_"+phrase.Exact(fraction), fraction)
		}
	}
}

// surrogate returns what the indices are taken from, and the number of its inputs. It is
// a fit to the runs, or for a formula with no budget, the model itself.
func (x *expansion) surrogate() (stage.Setting, int) {
	runs := stage.List{x.From}
	switch {
	case x.Model != nil && x.Budget == 0 && !x.invalid:
		return x.settings["model"], len(x.inputs.Inputs)
	case x.From == nil:
		runs = x.rounds()
	}
	final := x.add(fitting.Fit, "final", stage.Map{"from": runs, "solver": stage.Text(x.Solver), "output": stage.Text(x.Output)})
	stage.SetAuxiliary(final, false)
	return final, len(stage.ShapeOf(final).Inputs)
}

// rounds spends the budget, and returns the evaluate stage of each round.
func (x *expansion) rounds() (runs stage.List) {
	combinations := combinations(x.inputs.Levels)
	budget := int(min(float64(x.Budget), combinations))
	for spent := 0; spent == 0 || spent < budget; {
		n := max(1, min(roundEnd(spent, len(x.inputs.Inputs)), budget)-spent)
		key := "round" + strconv.Itoa(len(runs)+1)
		var points *stage.Stage
		switch {
		case spent > 0:
			points = x.add(sampling.Propose, key, stage.Map{"from": slices.Clone(runs), "n": stage.Number(n), "fraction": stage.Number(x.Fraction), "output": stage.Text(x.Output)})
		case math.IsInf(combinations, 1):
			points = x.add(sampling.Sample, key, stage.Map{"n": stage.Number(n)})
		default: // A sample of discrete inputs would repeat points.
			points = x.add(sampling.Propose, key, stage.Map{"n": stage.Number(n)})
		}
		evaluate := evaluating.Evaluate
		if spent > 0 && x.OnFailure == "drop" {
			evaluate = evaluating.LaterRound
		}
		runs = append(runs, x.add(evaluate, key, stage.Map{"from": points, "model": x.settings["model"], "on_failure": stage.Text(x.OnFailure)}))
		spent += n
	}
	return runs
}

// roundEnd returns the number of runs at which the round after spent runs ends.
// It does not depend on the budget, so a larger one repeats a smaller one's rounds.
func roundEnd(spent, inputs int) int {
	const firstPerInput = 4
	least := max(spent+1, firstPerInput*inputs)
	for _, end := range []int{50, 100, 200, 300, 400, 500, 600, 800} {
		if end >= least {
			return end
		}
	}
	for power := 1000; ; power *= 10 {
		for _, halves := range []int{2, 3, 4, 6, 10} {
			if end := power * halves / 2; end >= least {
				return end
			}
		}
	}
}

// combinations returns how many different points the inputs have, or +Inf.
func combinations(levels []int) float64 {
	count := 1.0
	for _, values := range levels {
		if values == 0 {
			return math.Inf(1)
		}
		count *= float64(values)
	}
	return count
}

// pool returns points of the law that a stage stands for, or for nil, of the inputs' law.
func (x *expansion) pool(from *stage.Stage, inputs int) *stage.Stage {
	size := stage.Map{"n": stage.Number(x.poolSize(inputs))}
	if from == nil || x.invalid || stage.ShapeOf(from).LawFrom == nil {
		return x.add(sampling.Sample, "pool", size)
	}
	if from = stage.ShapeOf(from).LawFrom; stage.ShapeOf(from).IsItsRows {
		return from
	}
	size["from"] = from
	return x.add(sampling.Resample, "pool", size)
}

// poolSize returns a power of two, which suits Sobol' points. It gives the
// narrowest tail some thousands of rows, as far as memory allows.
func (x *expansion) poolSize(inputs int) int {
	const least, usual, most, tailRows, mostCells = 1 << 14, 1 << 18, 1 << 21, 2500, 1 << 24
	narrowest := slices.Min(append([]float64{x.Fraction}, x.Profile...))
	size := least
	for size < most && 2*size*inputs <= mostCells && (size < usual || float64(size)*narrowest < tailRows) {
		size *= 2
	}
	return size
}
