package stage

import (
	"math"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A Figure is one number or text by which two artifacts can be compared.
type Figure struct {
	Path  []string
	Value tree.Result
	// Scale is the size against which a change is measured where the number itself
	// is smaller, so that rounding noise around zero is no large change.
	Scale float64
}

var (
	// bulkyResults grow faster than the number of inputs, only split up another, or tell of a search.
	bulkyResults = []string{"second", "higher", "structural", "correlative", "interval", "contributions",
		"coefficients", "candidates", "trials", "copula", "what_if", "rule", "most_likely", "direction", "series", "steps"}
	// unitResults have no unit, and 1 as their natural size.
	unitResults = []string{"first", "total", "shapley", "skewness", "kurtosis", "q2", "r2", "lift_loss", "p_value", "inside_tail",
		"hsic", "conditional", "target_p_value", "conditional_p_value",
		"pawn", "pawn_max", "delta", "delta_raw", "noise_floor", "src", "prcc", "abs_prcc", "rank_r2"}
)

// Headline returns the main numbers of the artifact's result. For a table it adds
// the number of rows, and the mean, standard deviation and first value of each
// output (of a series, at its middle and last step), or of each input if there are no outputs.
func (a *Artifact) Headline() []Figure {
	var figures []Figure
	result := a.summary.Result
	for _, output := range result.Keys() {
		of := result.Get(output)
		if !tree.IsObject(of) {
			figures = appendFigures(figures, []string{output}, of, 0)
			continue
		}
		for _, name := range of.Keys() {
			if !slices.Contains(bulkyResults, name) {
				figures = appendFigures(figures, []string{output, name}, of.Get(name), naturalScale(of, name))
			}
		}
	}
	if t := a.body.Table; t != nil {
		names, columns := slices.Clone(t.Outputs[:t.Scalars()]), slices.Clone(t.Y[:t.Scalars()])
		for _, axis := range t.Series {
			for _, step := range []int{len(axis.Values) / 2, len(axis.Values) - 1} {
				if name := axis.Column(step); !slices.Contains(names, name) {
					names, columns = append(names, name), append(columns, t.Output(name))
				}
			}
		}
		if len(names) == 0 {
			names, columns = a.body.Law.Inputs, t.X
		}
		figures = append(figures, Figure{Path: []string{"table", "points"}, Value: tree.Integer(t.Rows())})
		for j, name := range names {
			figures = append(figures, columnFigures(name, columns[j])...)
		}
	}
	return figures
}

func naturalScale(output tree.Result, name string) float64 {
	switch {
	case slices.Contains(unitResults, name):
		return 1
	case name == "mean":
		variance, _ := output.Get("variance").Float()
		sd, _ := output.Get("sd").Float()
		return max(sd, math.Sqrt(max(variance, 0)))
	case name == "sigma":
		return largestItem(output.Get("mu_star"))
	}
	return 0
}

func largestItem(r tree.Result) (largest float64) {
	for _, item := range r.Items() {
		v, _ := item.Float()
		largest = max(largest, math.Abs(v))
	}
	return largest
}

// appendFigures measures each member of a collection against the largest.
func appendFigures(figures []Figure, path []string, r tree.Result, scale float64) []Figure {
	if !tree.IsObject(r) && !tree.IsList(r) {
		return append(figures, Figure{path, r, scale})
	}
	if path[len(path)-1] != "probability" { // A small one matters as much as a large one.
		scale = max(scale, largestItem(r))
	}
	keys := r.Keys()
	for i, item := range r.Items() {
		step := strconv.Itoa(i)
		if keys != nil {
			step = keys[i]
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
		{[]string{"table", name, "mean"}, tree.Number(mean), sd},
		{[]string{"table", name, "sd"}, tree.Number(sd), 0},
		{[]string{"table", name, "row1"}, tree.Number(column[0]), sd},
	}
}
