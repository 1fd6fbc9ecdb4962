package stage

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
)

// A Cut is one tail that a block asks for: by its bounds, or else by its Fraction.
type Cut struct {
	// Name is "bottom", "top" or "window".
	Name string
	law.Tail
}

// InPool reports whether the tail can be filtered from plain draws, whatever the model.
func (c Cut) InPool() bool { return c.Fraction >= LeastPoolFraction }

// Tails holds the attributes by which a block asks for tails. Fraction must have a default.
type Tails struct {
	Above, Below, Fraction ByOutput[float64]
	Side                   ByOutput[string]
}

// HasLimit reports whether an output's tails are set by above or below.
func (t Tails) HasLimit(output string) bool {
	return t.Above.Of(output) != nil || t.Below.Of(output) != nil
}

// Cuts returns the tails of an output. Limits that some values meet together make one window.
func (t Tails) Cuts(output string) (cuts []Cut) {
	above, below, side := t.Above.Of(output), t.Below.Of(output), t.Side.Of(output)
	if above != nil && below != nil && *above < *below {
		return []Cut{{"window", law.Tail{Above: above, Below: below}}}
	}
	for _, cut := range []Cut{{"bottom", law.Tail{Below: below}}, {"top", law.Tail{Above: above}}} {
		if !t.HasLimit(output) && (side == nil || *side == cut.Name) {
			cut.Fraction = *t.Fraction.Of(output)
		}
		if cut.Tail != (law.Tail{}) {
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

// Check refuses tails of other outputs than these, and side and fraction beside a limit.
func (t Tails) Check(c *Checker, outputs []string) {
	const condition = "tails by rank: above and below already say where the tail is"
	CheckLimit(c, "above", t.Above, outputs)
	CheckLimit(c, "below", t.Below, outputs)
	t.Fraction.Check(c, "fraction", outputs)
	t.Side.Check(c, "side", outputs)
	c.CheckTailFraction("fraction", *t.Fraction.All)
	for _, output := range SortedKeys(t.Fraction.Each) {
		c.CheckTailFraction("fraction", t.Fraction.Each[output])
	}
	someByRank := slices.ContainsFunc(outputs, func(output string) bool { return !t.HasLimit(output) })
	c.OnlyWith("side", someByRank && !slices.ContainsFunc(SortedKeys(t.Side.Each), t.HasLimit), condition)
	c.OnlyWith("fraction", someByRank && !slices.ContainsFunc(SortedKeys(t.Fraction.Each), t.HasLimit), condition)
}
