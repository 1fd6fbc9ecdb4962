package stage

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// AllOutputs returns the sorted names of some outputs of one number and of some series.
func AllOutputs(scalars []string, axes []series.Axis) []string {
	return slices.Sorted(slices.Values(slices.Concat(scalars, series.Outputs(axes))))
}

// AllOutputs includes the series.
func (s Shape) AllOutputs() []string { return AllOutputs(s.Outputs, s.Series) }

// Columns returns the names that some outputs have in a table.
func Columns(scalars []string, axes []series.Axis) []string {
	return slices.Concat(scalars, series.Columns(axes...))
}

// owners returns the output that each of the Columns belongs to.
func owners(scalars []string, axes []series.Axis) []string {
	outputs := slices.Clone(scalars)
	for _, a := range axes {
		outputs = append(outputs, slices.Repeat([]string{a.Output}, len(a.Values))...)
	}
	return outputs
}

// NeedSeries refuses a stage that lacks one of some series, or has it at other steps.
func (c *Checker) NeedSeries(attribute string, from *Stage, axes []series.Axis) {
	for _, a := range axes {
		if own := series.Find(from.shape.Series, a.Output); own == nil || !own.Equal(a) {
			c.Refuse(attribute, "Different series", "%s does not have the series %s at the same steps of %s. Give both the same series.", from.address, a.Output, a.Name)
		}
	}
}

// RefuseSeries reports that a series stands where one number is needed.
func (c *Checker) RefuseSeries(attribute, name string) {
	c.Refuse(attribute, "A series, not a number", "%s is a series, but this needs one number for each run.\n"+
		"Give the model an output such as output \"top\" { value = peak(%[1]s) }, or list \"peak(%[1]s)\" in a table's outputs, and use that. "+
		"Besides peak there are trough, time_of_peak, final, mean, first_crossing and value_at.", name)
}

// LimitsSeries refuses, and reports, a limit or a fraction that is meant for a series.
func (c *Checker) LimitsSeries(attribute string, limit ByOutput[float64], scalars []string, axes []series.Axis) bool {
	for _, a := range axes {
		if _, named := limit.Each[a.Output]; named || scalars == nil && c.Given(attribute) {
			c.RefuseSeries(attribute, a.Output)
			return true
		}
	}
	return false
}

// SeriesResult describes an axis, for a result.
func SeriesResult(a series.Axis) tree.Result {
	r := tree.Object()
	r.Set("name", tree.Text(a.Name))
	r.Set("values", tree.Numbers(a.Values))
	return r
}

// SeriesFit returns the fit of a series, or nil.
func (b *Body) SeriesFit(output string) *surrogate.Series {
	if i := slices.IndexFunc(b.Series, func(s *surrogate.Series) bool { return s.Axis.Output == output }); i >= 0 {
		return b.Series[i]
	}
	return nil
}

// exactSeries returns a formula's series, whose steps begin at a column of its outputs.
func (e *exactModel) exactSeries(axis series.Axis, first int) *surrogate.Series {
	return surrogate.ExactSeries(axis, func(ctx context.Context, x [][]float64) ([][]float64, error) {
		y, err := e.model.runner.Run(ctx, ModelJob{Inputs: dataset.PickColumns(x, e.law.Inputs, e.model.inputs), Series: true, Rows: len(x[0])})
		if err != nil {
			return nil, err
		}
		y = y[first:][:len(axis.Values)]
		if failed := dataset.NonFiniteRows(y); failed != nil {
			step := slices.IndexFunc(y, func(column []float64) bool { return !linalg.Finite(column[failed[0]]) })
			return nil, problem.New("", "The model gives NaN or Inf", "%s is %v at %s.\nCorrect the formula, or leave out that step.",
				axis.Column(step), y[step][failed[0]], dataset.DescribePoint(e.law, x, failed[0]))
		}
		return y, nil
	})
}
