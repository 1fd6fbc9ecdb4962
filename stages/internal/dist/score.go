package dist

import "slices"

// A ScoreQuantile maps a normal score to an input's value. A continuous law is
// interpolated in a table, since some quantiles take microseconds.
type ScoreQuantile struct {
	values []float64
	// edges are the scores between the values of a discrete law.
	edges    []float64
	discrete bool
	// exact is set for a law that interpolation would leave: one of whole numbers, or with empty bins.
	exact Dist
}

const (
	// One score in 4e11 lies beyond scoreReach, and is taken to be at it.
	scoreReach    = 7
	stepsPerScore = 256
)

// NewScoreQuantile tabulates a law.
func NewScoreQuantile(d Dist) ScoreQuantile {
	if values, weights := Atoms(d); values != nil {
		return discreteScoreQuantile(values, weights, d.Spec().Order)
	}
	of, _ := Unshifted(d)
	if _, binned := of.(*described).law.(*histogram); binned || Whole(d) {
		return ScoreQuantile{exact: d}
	}
	q := ScoreQuantile{values: make([]float64, 2*scoreReach*stepsPerScore+2)}
	for i := range q.values {
		q.values[i] = d.Quantile(NormalCDF(float64(float64(i)/stepsPerScore) - scoreReach))
	}
	return q
}

// discreteScoreQuantile goes through the sorted values in order, if that is set,
// as the law's own quantile does.
func discreteScoreQuantile(values, weights, order []float64) ScoreQuantile {
	if order == nil {
		order = values
	}
	q, below := ScoreQuantile{discrete: true}, 0.0
	for _, v := range order {
		if at, found := slices.BinarySearch(values, v); found {
			if q.values != nil {
				q.edges = append(q.edges, NormalQuantile(below))
			}
			q.values, below = append(q.values, v), below+weights[at]
		}
	}
	return q
}

// Apply writes the value at each score z to x.
func (q ScoreQuantile) Apply(x, z []float64) {
	for i, score := range z {
		if q.exact != nil {
			x[i] = q.exact.Quantile(NormalCDF(score))
			continue
		}
		if q.discrete {
			at, _ := slices.BinarySearch(q.edges, score)
			x[i] = q.values[at]
			continue
		}
		place := float64((min(max(score, -scoreReach), scoreReach) + scoreReach) * stepsPerScore)
		at := int(place)
		x[i] = q.values[at] + float64((place-float64(at))*(q.values[at+1]-q.values[at]))
	}
}
