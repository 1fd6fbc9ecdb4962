package stage

import "github.com/tailwise-uq/tailwise/stages/internal/law"

// A Cut is one tail that a block asks for: by its bounds, or else by its Fraction.
type Cut struct {
	// Name is "bottom", "top" or "window".
	Name string
	law.Tail
}

// InPool reports whether the tail can be filtered from plain draws, whatever the model.
func (c Cut) InPool() bool { return c.Fraction >= LeastPoolFraction }

// Cuts returns the tails that the attributes above, below, side and fraction ask for.
// Limits that some values meet together make one window.
func Cuts(above, below *float64, side *string, fraction float64) (cuts []Cut) {
	if above != nil && below != nil && *above < *below {
		return []Cut{{"window", law.Tail{Above: above, Below: below}}}
	}
	for _, cut := range []Cut{{"bottom", law.Tail{Below: below}}, {"top", law.Tail{Above: above}}} {
		if above == nil && below == nil && (side == nil || *side == cut.Name) {
			cut.Fraction = fraction
		}
		if cut.Tail != (law.Tail{}) {
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

// CheckOneWayToCut refuses side and fraction beside a limit.
func (c *Checker) CheckOneWayToCut(hasLimit bool) {
	for _, attribute := range []string{"side", "fraction"} {
		c.OnlyWith(attribute, !hasLimit, "tails by rank: above and below already say where the tail is")
	}
}
