package extremum

import (
	"math"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/kinds/evaluating"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/sampling"
	"github.com/tailwise-uq/tailwise/stages/internal/reliability"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// rounds spends the budget, and returns the evaluate stage of the kept points and of each round.
func (x *expansion) rounds() (runs stage.List) {
	spent := x.given + x.kept.Count
	if x.kept.Count > 0 {
		runs = append(runs, x.evaluate("start", x.add(sampling.Kept(x.kept), "start", stage.Map{}), false))
	}
	if spent > 0 {
		x.streamSuffix = " after " + strconv.Itoa(spent)
		defer func() { x.streamSuffix = "" }()
	}
	// Kept points that are out of reach are none of the combinations.
	budget := int(min(float64(x.Budget), x.combinations+float64(x.unusable)))
	end := roundEnd
	if x.aimed() {
		end = aimedRoundEnd
	} else if x.Outputs == nil { // A series has no tails to steer by.
		end = func(int, int) int { return budget }
	}
	for round := 1; len(runs) == 0 || spent < budget; round++ {
		n := max(1, min(end(spent, len(x.inputs.Inputs)), budget)-spent)
		key := "round" + strconv.Itoa(round)
		runs = append(runs, x.evaluate(key, x.points(key, n, spent, runs), spent > 0))
		spent += n
	}
	return runs
}

// aimed reports whether some runs are aimed at a limit, or at a tail too rare for a pool.
func (x *expansion) aimed() bool {
	return slices.ContainsFunc(x.Outputs, func(output string) bool {
		return x.tails().HasLimit(output) || x.fractionForRuns(output) < stage.LeastPoolFraction
	})
}

// points adds the stage that chooses a round's n points, after spent runs.
func (x *expansion) points(key string, n, spent int, runs stage.List) *stage.Stage {
	settings := x.with(stage.Map{"n": stage.Number(n)}, "above", "below", "side")
	fractions := stage.Map{}
	for _, output := range x.Outputs {
		if !x.tails().HasLimit(output) {
			fractions[output], settings["fraction"] = stage.Number(x.fractionForRuns(output)), fractions
		}
	}
	if len(x.Outputs) == 1 {
		settings["fraction"] = fractions[x.Outputs[0]]
	}
	switch {
	case spent > 0 && x.Outputs != nil:
		settings["from"], settings["output"] = slices.Concat(runs, x.givenRuns()), texts(x.Outputs)
		if x.streamSuffix != "" && spent-x.unusable < leastBudget(len(x.inputs.Inputs)) {
			return x.add(sampling.ProposeBlind, key, settings)
		}
		return x.add(sampling.Propose, key, settings)
	case spent > 0: // Series alone steer nothing, but no run so far may be repeated.
		return x.add(sampling.ProposeBlind, key, stage.Map{"n": stage.Number(n), "from": slices.Concat(runs, x.givenRuns())})
	case x.aimed():
		return x.add(sampling.Propose, key, settings)
	case math.IsInf(x.combinations, 1):
		return x.add(sampling.Sample, key, stage.Map{"n": stage.Number(n)})
	default: // A sample of discrete inputs would repeat points.
		return x.add(sampling.Propose, key, stage.Map{"n": stage.Number(n)})
	}
}

// evaluate adds the stage that runs the model on some points. later says that other runs come before them.
func (x *expansion) evaluate(key string, points *stage.Stage, later bool) *stage.Stage {
	kind := evaluating.Round(stage.AllOutputs(x.Outputs, x.series), later && x.OnFailure == "drop")
	s := x.add(kind, key, stage.Map{"from": points, "model": x.settings["model"], "on_failure": stage.Text(x.OnFailure)})
	stage.SetStart(s, x.start)
	return s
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

// aimedRoundEnd is roundEnd for runs that are aimed at a limit, which is found in many small steps.
func aimedRoundEnd(spent, inputs int) int {
	const first, fine, coarse = 30, 200, 400
	switch least := max(spent+1, first, 2*inputs+10); {
	case least <= fine:
		return (least + 9) / 10 * 10
	case least <= coarse:
		return (least + 24) / 25 * 25
	default:
		return roundEnd(least-1, 0)
	}
}

// fractionForRuns returns the size of an output's tails that the runs are chosen for. Unless the block gives
// one, it reaches to the outermost quantile.
func (x *expansion) fractionForRuns(output string) float64 {
	fraction := *x.Fraction.Of(output)
	for _, level := range x.Quantiles {
		if _, given := x.settings["fraction"]; !given {
			fraction = min(fraction, level, max(complement(level), reliability.Rarest))
		}
	}
	return fraction
}

// complement returns 1 − p as a person would write it.
func complement(p float64) float64 { return math.Round((1-p)*1e15) / 1e15 }
