package reliability

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Directions returns 1 for each input whose high values lead to an event, −1 for one whose low
// values do, and 0 for one that is neither, both or has no order. inside holds cases of the event.
func (s *Simulator) Directions(ctx context.Context, inside *Sample, e Event) ([]float64, error) {
	// A shift in the mean rank counts if it is this large, and a fair part of the distance between the two laws.
	const least, oneSided = 0.015, 0.6
	margins, err := s.margins()
	directions := make([]float64, len(margins))
	for j, m := range margins {
		const steps = 64
		sorted := slices.Sorted(slices.Values(inside.X[j]))
		var shift, distance float64
		for k := range steps {
			v := sorted[(2*k+1)*len(sorted)/(2*steps)]
			gap := m.cdf(v) - stat.CDF(v, stat.Empirical, sorted, nil)
			if m.atoms != nil { // The greatest value has no gap, so the one below speaks for it.
				under := math.Nextafter(v, math.Inf(-1))
				gap = (gap + m.cdf(under) - stat.CDF(under, stat.Empirical, sorted, nil)) / 2
			}
			shift, distance = shift+gap/steps, distance+math.Abs(gap)/steps
		}
		chance := 3 * math.Sqrt(1/(12*float64(len(sorted))))
		if math.Abs(shift) > max(least, chance, oneSided*distance) && !s.Law.Marginals[j].Unordered() {
			directions[j] = math.Copysign(1, shift)
		}
		// A dependent input can be high in the event only because it follows another, while raising it helps.
		if !s.Law.Independent() && m.atoms == nil && !s.Law.Marginals[j].Unordered() {
			own, err := s.ownDirection(ctx, inside, e, j)
			if err != nil {
				return nil, err
			}
			directions[j] = cmp.Or(own, directions[j])
		}
	}
	return directions, err
}

// ownDirection moves one input alone, up and then down. It is 1 if far more cases leave the event
// on the way down, −1 if on the way up, and otherwise 0.
func (s *Simulator) ownDirection(ctx context.Context, inside *Sample, e Event, input int) (float64, error) {
	const points, oneSided, least = 2048, 5, 0.01
	some := inside.Head(points)
	x, sd := slices.Clone(some.X), stat.StdDev(some.X[input], nil)
	var left [2]float64
	for k, step := range []float64{-sd / 2, sd / 2} {
		x[input] = slices.Clone(some.X[input])
		floats.AddConst(step, x[input])
		y, err := s.F.Eval(ctx, x)
		if err != nil {
			return 0, err
		}
		for _, v := range y {
			if !math.IsNaN(v) && e.Depth(v) <= 0 {
				left[k] += 1 / float64(len(y))
			}
		}
	}
	if down, up := left[0], left[1]; max(down, up) > max(least, oneSided*min(down, up)) {
		return math.Copysign(1, down-up), nil
	}
	return 0, nil
}
