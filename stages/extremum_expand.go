package stages

import (
	"math"
	"slices"
	"strconv"
)

// An expansion makes the stages of one extremum block.
type expansion struct {
	*extremum
	name     string
	settings map[string]Setting
	scope    *Scope
	stages   []*Stage
	problems []*Problem
	// invalid is set once there is a problem. Later stages are not checked, as
	// they would only repeat it.
	invalid bool
}

// add makes an inner step.
func (x *expansion) add(kindName, key string, settings Map) *Stage {
	address := kindName + "." + x.name + "." + key
	k, _ := kindNamed(kindName)
	s := &Stage{kind: k, address: address, config: k.defaults(), invalid: true}
	if !x.invalid {
		if slices.Contains(Attributes(kindName), "stream") {
			settings["stream"] = Text(string(x.Stream) + " " + kindName + " " + key)
		}
		var problems []*Problem
		s, problems = New(kindName, address, settings, x.scope)
		for _, p := range problems {
			if _, given := x.settings[p.Attribute]; !given {
				p.Attribute = ""
			}
		}
		x.problems, x.invalid = append(x.problems, problems...), s.invalid
	}
	s.auxiliary = true
	x.stages = append(x.stages, s)
	return s
}

func (x *expansion) expand() {
	runs := List{x.From}
	if x.From == nil {
		runs = x.rounds()
	}
	final := x.add("fit", "final", Map{"from": runs, "solver": Text("bayes"), "output": Text(x.Output)})
	final.auxiliary = false
	x.add("indices", "global", Map{"from": final}).auxiliary = false
	points := x.pool(x.From, len(final.shape.inputs))
	pool := x.add("evaluate", "pool", Map{"from": points, "model": final})
	for _, side := range []string{"bottom", "top"} {
		tail := func(key string, fraction float64) {
			kept := x.add("filter", key, Map{"from": pool, "side": Text(side), "fraction": Number(fraction)})
			// A pool of given rows may leave a tail too few, which the user must hear of.
			kept.auxiliary = !points.isItsRows() || kept.shape.rows >= amplyTailRows
			x.add("indices", key, Map{"from": final, "over": kept}).auxiliary = false
		}
		tail(side, x.Fraction)
		for _, fraction := range x.Profile {
			tail(side+"_"+exact(fraction), fraction)
		}
	}
}

// rounds spends the budget, and returns the evaluate stage of each round.
func (x *expansion) rounds() (runs List) {
	combinations := combinations(x.inputs.levels)
	budget := int(min(float64(x.Budget), combinations))
	for spent := 0; spent == 0 || spent < budget; {
		n := max(1, min(roundEnd(spent, len(x.inputs.inputs)), budget)-spent)
		key := "round" + strconv.Itoa(len(runs)+1)
		var points *Stage
		switch {
		case spent > 0:
			points = x.add("propose", key, Map{"from": slices.Clone(runs), "n": Number(n), "fraction": Number(x.Fraction), "output": Text(x.Output)})
		case math.IsInf(combinations, 1):
			points = x.add("sample", key, Map{"n": Number(n)})
		default: // A sample of discrete inputs would repeat points.
			points = x.add("propose", key, Map{"n": Number(n)})
		}
		round := x.add("evaluate", key, Map{"from": points, "model": x.settings["model"], "on_failure": Text(x.OnFailure)})
		round.config.(*evaluate).mayLoseAll = spent > 0 && x.OnFailure == "drop"
		runs = append(runs, round)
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
func (x *expansion) pool(from *Stage, inputs int) *Stage {
	size := Map{"n": Number(x.poolSize(inputs))}
	if from == nil || x.invalid {
		return x.add("sample", "pool", size)
	}
	switch config := from.config.(type) {
	case *sample, *propose:
		return x.pool(nil, inputs)
	case *evaluate:
		return x.pool(config.From, inputs)
	case *resample:
		return x.pool(config.From, inputs)
	}
	if from.isItsRows() {
		return from
	}
	size["from"] = from
	return x.add("resample", "pool", size)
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
