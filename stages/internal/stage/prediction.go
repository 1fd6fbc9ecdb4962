package stage

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
)

// A Prediction is a file of points with what a fit gives at them.
type Prediction struct {
	Rows  int
	Given []GivenColumn
	// Predicted has three columns for each output or step: its value, and the ends of its interval.
	Predicted []PredictedColumn
	Warnings  []string

	// lines has the number of each row in the file.
	lines []int
}

// A GivenColumn is one of the file's own. Its numbers are written with a decimal point.
type GivenColumn struct {
	Name     string
	Cells    []string
	IsNumber []bool
}

// A PredictedColumn is NaN where an interval is unknown.
type PredictedColumn struct {
	Name   string
	Values []float64
}

// settingAdvice matches the sentences from the first that advises a setting of a table block, which a file of points lacks.
var settingAdvice = regexp.MustCompile(`\b(?:Check|Correct|Choose|If|Set)\b[^.\n]*\b(?:header_row|last_row|delimiter|decimal =|encoding|missing =|sheet =|columns =)(?s:.*)`)

// PredictFile evaluates a fit at the points in a file. A fault in the file is a [*problem.Problem].
func PredictFile(ctx context.Context, fit *Artifact, path string, fixed []FixedInput) (*Prediction, error) {
	b := &fit.body
	if b.Fits == nil && b.Series == nil {
		return nil, errors.New("the stage is not a fit")
	}
	file, err := tabular.Read(path, tabular.Options{})
	var x [][]float64
	if err == nil {
		x, err = b.readInputs(file)
	}
	if err != nil {
		fault := TableProblem(path, err)
		fault.Detail = settingAdvice.ReplaceAllString(fault.Detail, "Correct the file. It should be plain CSV: one header row, commas, and decimal points.")
		return nil, fault
	}
	p := &Prediction{Rows: len(file.Rows), Warnings: slices.Clone(file.Notes), lines: file.Rows}
	if err := p.predict(ctx, b, x); err != nil {
		return nil, err
	}
	p.warnOfReach(b, x)
	p.warnOfFixed(file, fixed)
	p.passThrough(file)
	return p, nil
}

// readInputs returns a column for each of a fit's inputs.
func (b *Body) readInputs(file *tabular.Table) (x [][]float64, err error) {
	refuse := func(format string, args ...any) error { return problem.New("", "Unusable points", format, args...) }
	inputs := phrase.Series(b.Law.Inputs, "and")
	if file.Headerless {
		return nil, refuse("No row above the data names its columns. Add one with the inputs' names: %s.", inputs)
	}
	taken := map[*tabular.Column]string{}
	for j, name := range b.Law.Inputs {
		column, err := file.Find(name)
		if err != nil {
			return nil, refuse("The fit needs a column for the input %s. %v", name, err)
		}
		if other, used := taken[column]; used {
			return nil, refuse("%q and %q both mean %s. Give each input a column of its own.", other, name, column)
		}
		taken[column] = name
		values, err := ReadColumn(column, b.Law.Marginals[j].Labels, file.Rows)
		if err != nil {
			return nil, err
		}
		if row := slices.IndexFunc(values, math.IsNaN); row >= 0 {
			return nil, refuse("Row %d has no value in %s.%s\nFill it in, or remove the row.", file.Rows[row], column, column.WhyMissing())
		}
		origin := b.logOrigin(j)
		if row := slices.IndexFunc(values, func(v float64) bool { return v <= origin }); row >= 0 {
			return nil, refuse("Row %d has %s = %.6g, but the fit takes it on a logarithmic scale that starts at %.6g.\nRemove the row, or fit runs that reach as low.",
				file.Rows[row], name, values[row], origin)
		}
		x = append(x, values)
	}
	return x, nil
}

func (p *Prediction) warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

func (p *Prediction) predict(ctx context.Context, b *Body, x [][]float64) error {
	const usualPoints = 1024
	usual, err := b.Law.Points(ctx, usualPoints)
	if err != nil {
		return err
	}
	usual = dataset.RowRange(usual, 0, min(usualPoints, len(usual[0])))
	for _, f := range b.Fits {
		band, err := f.Predict(ctx, x, usual)
		if err == nil {
			err = p.add(f.Output, "", band)
		}
		if err != nil {
			return err
		}
		if slices.ContainsFunc(band.Low, math.IsNaN) {
			p.warn("%s has no intervals, as its fit has no run to spare for measuring its error. Add runs, or lower the degree.", f.Output)
		} else if f.IsProjection() {
			p.warnOfProjection(f.Output)
		}
	}
	for _, s := range b.Series {
		bands, err := s.Predict(ctx, x, usual)
		for step := 0; err == nil && step < len(bands); step++ {
			err = p.add(s.Axis.Output, s.Axis.Column(step)[len(s.Axis.Output):], bands[step])
		}
		if err != nil {
			return err
		}
		if slices.ContainsFunc(s.Components, (*surrogate.Fit).IsProjection) {
			p.warnOfProjection(s.Axis.Output)
		}
	}
	return nil
}

func (p *Prediction) warnOfProjection(output string) {
	p.warn("%s is fitted on a grid, where no run can be held out, so its intervals are rough and may be far too narrow. Check them on a few other runs.", output)
}

// add appends the columns of one output, or of a step such as "[day=30]".
func (p *Prediction) add(output, step string, b surrogate.Band) error {
	if rows := dataset.NonFiniteRows([][]float64{b.Value}); rows != nil {
		return problem.New("", "The fit has no value there", "The fit gives no finite %s in %s, far beyond its runs.\nCheck the values and their units.",
			output+step, p.rowList(rows))
	}
	p.Predicted = append(p.Predicted, PredictedColumn{output + step, b.Value}, PredictedColumn{output + "_low" + step, b.Low}, PredictedColumn{output + "_high" + step, b.High})
	return nil
}

// rowsWhere lists the file's rows at which a value passes a test. It is "" if there are none.
func (p *Prediction) rowsWhere(values []float64, test func(float64) bool) string {
	var rows []int
	for i, v := range values {
		if test(v) {
			rows = append(rows, i)
		}
	}
	if rows == nil {
		return ""
	}
	return p.rowList(rows)
}

// rowList names some points by their lines in the file.
func (p *Prediction) rowList(rows []int) string {
	lines := make([]int, len(rows))
	for i, row := range rows {
		lines[i] = p.lines[row]
	}
	return tabular.RowList(lines)
}

// warnOfReach warns of the points about which the runs say little.
func (p *Prediction) warnOfReach(b *Body, x [][]float64) {
	const margin = 0.05 // of the runs' range
	for j, name := range b.Law.Inputs {
		d, err := dist.New(b.Law.Marginals[j])
		if err != nil || b.Law.Labelled(j) {
			continue
		}
		lo, hi := d.Quantile(rareShare), d.Quantile(1-rareShare)
		if b.Extent != nil {
			lo, hi = b.Extent.Inputs[j][0], b.Extent.Inputs[j][1]
		}
		atoms, _ := dist.Atoms(d)
		if rows := p.rowsWhere(x[j], func(v float64) bool { return v < lo-margin*(hi-lo) || v > hi+margin*(hi-lo) }); rows != "" {
			p.warn("%s is beyond the runs in %s: the runs go from %.6g to %.6g. The fit only extrapolates there, and its interval may be far too narrow.", name, rows, lo, hi)
		} else if rows := p.rowsWhere(x[j], func(v float64) bool { return atoms != nil && !slices.Contains(atoms, v) }); rows != "" {
			p.warn("%s is discrete, and in %s it has a value that no run can have had. The fit only guesses there.", name, rows)
		}
	}
	if b.Law.Constraint != nil {
		if _, broken := b.Law.Allowed(x); broken != nil {
			p.warn("%s does not hold in %s, so no run is like them. The fit only extrapolates there.", b.Law.ConstraintText(), p.rowList(broken))
		}
	}
	if tail := b.Law.Tail; tail != nil {
		p.warn("This fit was made in a tail of %s. Its predictions and intervals hold only for points in that tail.", tail.Output)
	}
}

// warnOfFixed warns of a column that seems to vary an input which all the runs held fixed.
func (p *Prediction) warnOfFixed(file *tabular.Table, fixed []FixedInput) {
	for _, input := range fixed {
		column, err := file.Find(input.Name)
		if err != nil {
			continue
		}
		texts, _ := column.Texts()
		value, notNumber := strconv.ParseFloat(input.Text(), 64)
		for i, v := range column.Values() {
			if texts[i] != input.Text() && (notNumber != nil || v != value) {
				p.warn("The study fixes %s at %s, and the predictions are for that value. Its column has no effect.", input.Name, input.Text())
				break
			}
		}
	}
}

// passThrough copies the file's columns. One with the name of a predicted column gains "_given".
func (p *Prediction) passThrough(file *tabular.Table) {
	predicted := map[string]bool{}
	for _, column := range p.Predicted {
		predicted[column.Name] = true
	}
	for _, column := range file.Columns {
		given := GivenColumn{Name: column.Header, IsNumber: make([]bool, p.Rows)}
		for predicted[given.Name] {
			given.Name += "_given"
		}
		given.Cells, _ = column.Texts()
		for i, v := range column.Values() {
			written, err := strconv.ParseFloat(given.Cells[i], 64)
			if linalg.Finite(v) && (err != nil || written != v) {
				given.Cells[i] = strconv.FormatFloat(v, 'g', -1, 64)
			}
			given.IsNumber[i] = linalg.Finite(v) || err == nil && linalg.Finite(written)
		}
		p.Given = append(p.Given, given)
	}
}
