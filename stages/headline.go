package stages

import (
	"math"
	"slices"
	"strconv"
)

// A Figure is one number or text by which two artifacts can be compared.
type Figure struct {
	Path  []string
	Value Result
	// Scale is the size against which a change is measured where the number itself
	// is smaller, so that rounding noise around zero is no large change.
	Scale float64
}

var (
	// bulkyResults grow faster than the number of inputs, only split up another, or tell of a search.
	bulkyResults = []string{"second", "higher", "structural", "correlative", "interval", "contributions",
		"coefficients", "candidates", "trials", "copula"}
	// unitResults have no unit, and 1 as their natural size.
	unitResults = []string{"first", "total", "shapley", "skewness", "kurtosis", "q2", "r2", "lift_loss", "p_value", "inside_tail"}
)

// Headline returns the main numbers of the artifact's result. For a table it adds
// the number of rows, and the mean, standard deviation and first value of each
// output, or of each input if there are no outputs.
func (a *Artifact) Headline() []Figure {
	var figures []Figure
	result := a.summary.Result
	for i, output := range result.keys {
		of := result.items[i]
		if of.form != objectForm {
			figures = appendFigures(figures, []string{output}, of, 0)
			continue
		}
		for j, name := range of.keys {
			if !slices.Contains(bulkyResults, name) {
				figures = appendFigures(figures, []string{output, name}, of.items[j], naturalScale(of, name))
			}
		}
	}
	if t := a.body.Table; t != nil {
		names, columns := t.Outputs, t.Y
		if len(names) == 0 {
			names, columns = a.body.Law.Inputs, t.X
		}
		figures = append(figures, Figure{Path: []string{"table", "points"}, Value: integer(t.rows())})
		for j, name := range names {
			figures = append(figures, columnFigures(name, columns[j])...)
		}
	}
	return figures
}

func naturalScale(output Result, name string) float64 {
	switch {
	case slices.Contains(unitResults, name):
		return 1
	case name == "mean":
		return math.Sqrt(max(output.Get("variance").number, 0))
	case name == "sigma":
		return largestItem(output.Get("mu_star"))
	}
	return 0
}

func largestItem(r Result) (largest float64) {
	for _, item := range r.items {
		largest = max(largest, math.Abs(item.number))
	}
	return largest
}

// appendFigures measures each member of a collection against the largest.
func appendFigures(figures []Figure, path []string, r Result, scale float64) []Figure {
	if r.form != objectForm && r.form != listForm {
		return append(figures, Figure{path, r, scale})
	}
	scale = max(scale, largestItem(r))
	for i, item := range r.items {
		step := strconv.Itoa(i)
		if r.form == objectForm {
			step = r.keys[i]
		}
		figures = appendFigures(figures, append(slices.Clone(path), step), item, scale)
	}
	return figures
}

func columnFigures(name string, column []float64) []Figure {
	if len(column) == 0 {
		return nil
	}
	// Dividing by a power of two is exact, and keeps the squares from overflowing.
	_, exponent := math.Frexp(max(slices.Max(column), -slices.Min(column)))
	unit, n := math.Ldexp(1, exponent-1), float64(len(column))
	var sum, squares float64
	for _, v := range column {
		sum += v / unit
	}
	for _, v := range column {
		d := v/unit - sum/n
		squares += float64(d * d) // The conversion forbids a fused multiply-add.
	}
	mean, sd := sum/n*unit, math.Sqrt(squares/n)*unit
	return []Figure{
		{[]string{"table", name, "mean"}, number(mean), sd},
		{[]string{"table", name, "sd"}, number(sd), 0},
		{[]string{"table", name, "row1"}, number(column[0]), sd},
	}
}
