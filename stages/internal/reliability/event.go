package reliability

import (
	"cmp"
	"fmt"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
)

// An Event is a range of the output, ends left out. A nil end is open.
type Event struct {
	Above, Below *float64
	// Outside turns the event into its opposite.
	Outside bool
}

// Depth returns how far a value lies inside the event, which is not positive outside it.
func (e Event) Depth(v float64) float64 {
	depth := (&law.Tail{Above: e.Above, Below: e.Below}).Depth(v)
	if e.Outside {
		return math.Nextafter(-depth, math.Inf(1))
	}
	return depth
}

// String words the event to follow an output's name, as in "above 130".
func (e Event) String() string {
	switch {
	case e.Below == nil:
		return fmt.Sprintf("above %.6g", *e.Above)
	case e.Above == nil:
		return fmt.Sprintf("below %.6g", *e.Below)
	}
	return fmt.Sprintf("between %.6g and %.6g", *e.Above, *e.Below)
}

// EventOf returns the event of a filter's tail. One by rank holds its edge, to within a fit's rounding.
func EventOf(t *law.Tail) Event {
	e := Event{Above: t.Above, Below: t.Below}
	if edge := cmp.Or(t.Above, t.Below); t.Fraction > 0 && edge != nil {
		return e.moved(max(1e-12*math.Abs(*edge), dataset.SmallestNormal))
	}
	return e
}

// Beyond returns the event above a value, or below it.
func Beyond(v float64, top bool) Event {
	if top {
		return Event{Above: &v}
	}
	return Event{Below: &v}
}

// moved returns the event grown by a distance at each end.
func (e Event) moved(by float64) Event {
	if e.Outside {
		by = -by
	}
	if e.Above != nil {
		e.Above = new(*e.Above - by)
	}
	if e.Below != nil {
		e.Below = new(*e.Below + by)
	}
	return e
}

// nearestEnd returns the sample's value that is nearest to the event's edge.
func (e Event) nearestEnd(s *Sample) float64 {
	nearest := s.Y[0]
	for _, v := range s.Y {
		if math.Abs(e.Depth(v)) < math.Abs(e.Depth(nearest)) {
			nearest = v
		}
	}
	return nearest
}
