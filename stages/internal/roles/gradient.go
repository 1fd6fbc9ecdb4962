package roles

import "math"

// Slopes compares the change in y from each row to the next with what the trapezoid
// rule makes of a supposed gradient along the columns x. It returns their
// correlation, and the ratio of their sizes. Both are near 1 for a true gradient.
func (t *Table) Slopes(y int, x, gradient []int) (correlation, ratio float64) {
	var actuals, predicteds, both float64
	values := t.columns[y].raw
	for i := 1; i < len(values); i++ {
		actual, predicted := values[i]-values[i-1], 0.0
		for k, j := range x {
			position, slope := t.columns[j].raw, t.columns[gradient[k]].raw
			predicted += (position[i] - position[i-1]) * (slope[i] + slope[i-1]) / 2
		}
		actuals, predicteds, both = actuals+actual*actual, predicteds+predicted*predicted, both+actual*predicted
	}
	if size := math.Sqrt(actuals * predicteds); size > 0 && !math.IsInf(size, 0) {
		return both / size, math.Sqrt(predicteds / actuals)
	}
	return 0, 0
}
