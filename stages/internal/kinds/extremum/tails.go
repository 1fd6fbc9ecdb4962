package extremum

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/kinds/evaluating"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/indices"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/sampling"
	"github.com/tailwise-uq/tailwise/stages/internal/kinds/tails"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// addTails adds the indices of each side, for the outputs that have a tail there.
func (x *expansion) addTails() {
	for _, side := range []string{"bottom", "top", "window"} {
		cuts := map[string]stage.Cut{}
		for _, output := range x.Outputs {
			for _, cut := range x.tails().Cuts(output) {
				if cut.Name == side {
					cuts[output] = cut
				}
			}
		}
		if len(cuts) > 0 {
			kept := x.addTail(side, cuts)
			x.addProfile(side)
			x.addResult(indices.OfEachInput, side+"_target", stage.Map{"from": x.final, "over": kept, "method": stage.Text("target")})
		}
	}
}

// addProfile adds the further depths of a side. A window has those of both ends.
func (x *expansion) addProfile(side string) {
	for _, fraction := range x.Profile {
		for _, end := range []string{"bottom", "top"} {
			cuts, last := map[string]stage.Cut{}, ""
			for _, output := range x.Outputs {
				for _, cut := range x.tails().Cuts(output) {
					if cut.Name == end || cut.Name == "window" {
						cuts[output], last = stage.Cut{Name: end, Tail: law.Tail{Fraction: fraction}}, max(last, cut.Name)
					}
				}
			}
			// The stage serves an end and any window, so it waits for the later of the two.
			if last == side {
				x.addTail(end+"_"+phrase.Exact(fraction), cuts)
			}
		}
	}
}

// addTail adds a filter for the cut of each output, and the indices over them. It returns the filters.
func (x *expansion) addTail(key string, cuts map[string]stage.Cut) (filters stage.List) {
	settings := stage.Map{"from": x.final}
	for _, output := range stage.SortedKeys(cuts) {
		step := key
		if len(x.Outputs) > 1 {
			step += "." + output
		}
		if filters = append(filters, x.addFilter(step, output, cuts[output])); len(cuts) == 1 {
			settings["output"] = stage.Text(output)
		}
	}
	settings["over"] = filters
	x.addResult(indices.Indices, key, settings)
	return filters
}

func (x *expansion) addFilter(key, output string, cut stage.Cut) *stage.Stage {
	asked := cut.Fraction
	cut.Fraction = x.fractionOfRows(asked)
	settings := stage.Map{"from": x.final, "output": stage.Text(output)}
	if cut.Fraction > 0 {
		settings["side"], settings["fraction"] = stage.Text(cut.Name), stage.Number(cut.Fraction)
	}
	for attribute, limit := range map[string]*float64{"above": cut.Above, "below": cut.Below} {
		if limit != nil {
			settings[attribute] = stage.Number(*limit)
		}
	}
	if cut.InPool() {
		if x.pool == nil {
			x.pool = x.add(evaluating.Pool, "pool", stage.Map{"from": x.poolPoints(), "model": x.final})
		}
		settings["from"] = x.pool
	}
	kept := x.add(tails.Filter, key, settings)
	if cut.Fraction != asked {
		stage.AddWarning(kept, "No density suits this table, so its tails are found among its rows. A fraction of %s would hold too few rows, so %s is used. Declare the inputs to study a smaller tail.",
			phrase.Exact(asked), phrase.Exact(cut.Fraction))
	}
	// Given rows may leave a tail too few, which the user must hear of.
	stage.SetAuxiliary(kept, !x.lawIsRows() || stage.ShapeOf(kept).Rows >= stage.AmplyTailRows)
	return kept
}

// fractionOfRows widens a tail that would hold too few rows, where no density suits a small table.
// The default becomes a round fraction that is of use, and one that was asked for just large enough to run.
func (x *expansion) fractionOfRows(fraction float64) float64 {
	const widest, steps = 0.25, 20
	if fraction == 0 || !x.lawIsRows() || !stage.ShapeOf(x.lawSource()).File.FellBack {
		return fraction
	}
	rows := float64(stage.ShapeOf(x.lawSource()).Rows)
	least := stage.LeastTailRows / rows
	if x.settings["fraction"] == nil && fraction == stage.DefaultFraction {
		least = max(least, min(stage.AmplyTailRows/rows, widest))
	}
	if math.Round(fraction*rows) >= math.Round(least*rows) || fraction < stage.LeastPoolFraction {
		return fraction
	}
	return math.Ceil(least*steps) / steps
}

// poolPoints returns points of the law that the tails are taken under.
func (x *expansion) poolPoints() *stage.Stage {
	size := stage.Map{"n": stage.Number(x.poolSize())}
	switch from := x.lawSource(); {
	case from == nil:
		return x.add(sampling.Sample, "pool", size)
	case x.lawIsRows():
		return from
	default:
		size["from"] = from
		return x.add(sampling.ResamplePool, "pool", size)
	}
}

// poolSize returns a power of two, which suits Sobol' points. It gives the
// narrowest tail some thousands of rows, as far as memory allows.
func (x *expansion) poolSize() int {
	const least, usual, most, tailRows, mostCells = 1 << 14, 1 << 18, 1 << 21, 2500, 1 << 24
	fractions := slices.Clone(x.Profile)
	for _, output := range x.Outputs {
		fractions = append(fractions, *x.Fraction.Of(output))
	}
	narrowest := slices.Min(slices.DeleteFunc(fractions, func(f float64) bool { return f < stage.LeastPoolFraction }))
	size := least
	for size < most && 2*size*x.dimension <= mostCells && (size < usual || float64(size)*narrowest < tailRows) {
		size *= 2
	}
	return size
}
