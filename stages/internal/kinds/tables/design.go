package tables

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// shapeOfDesign gives the rows the shape that an evaluate of their sample has.
func (t *dataTable) shapeOfDesign(read stage.Shape) stage.Shape {
	sample := stage.ShapeOf(t.Design)
	out := sample.Derived()
	out.Layout, out.QuasiRandom = sample.Layout, sample.QuasiRandom
	out.Outputs, out.Series, out.File = read.Outputs, read.Series, read.File
	if t.OnMissing == "drop" {
		out.Tried = t.Design
	}
	return out
}

// runAsDesign puts the outputs of the rows beside the sample's own points, in its order.
func (t *dataTable) runAsDesign(j *stage.Job) (*stage.Content, error) {
	sample := j.Read(t.Design)
	points := sample.Table
	match := dataset.MatchRows(points.X, t.runs.X)
	if err := cmp.Or(t.refuseStrangers(j, sample, match), t.refuseRepeats(sample.Law, match)); err != nil {
		return nil, err
	}
	var failed []int
	for point, row := range match.RowOf {
		if row < 0 {
			failed = append(failed, point)
		}
	}
	kept := dataset.RowsLeft(points.Rows(), points.Layout.Block(len(points.X)), failed)
	body := stage.Body{Law: sample.Law}
	runs := *t.runs
	runs.Layout = points.Layout
	if failed != nil {
		first := dataset.DescribePoint(sample.Law, points.X, failed[0])
		if t.OnMissing == "error" || kept == nil {
			return nil, t.lacksRuns(len(failed), points.Rows(), first, kept != nil)
		}
		j.Warn("Dropped %d of %d points of the design, as there is no run for %d of them (for one, %s). If runs failed in one region, "+
			"the points left no longer follow the declared distributions.", points.Rows()-len(kept), points.Rows(), len(failed), first)
		j.WarnWhereFailed(sample.Law, points, failed)
		body.Failures, runs.Layout = stage.FailuresAmong(points, failed), points.Layout.WithPointsLost()
	}
	rows := make([]int, len(kept))
	for i, point := range kept {
		rows[i] = match.RowOf[point]
	}
	runs.X, runs.Y, runs.Gradients = dataset.PickRows(points.X, kept), dataset.PickRows(runs.Y, rows), dataset.PickRows(runs.Gradients, rows)
	body.Table = &runs
	return content(body, "declared", points.Rows()-len(kept)), nil
}

func (t *dataTable) lacksRuns(lacking, points int, first string, someLeft bool) error {
	wayOut := ": every block of the design lacks a run"
	if someLeft {
		wayOut = `, or set on_missing = "drop" to go on without them`
	}
	return problem.New("design", "The design lacks runs", "%s has no run for %d of the %s of %s. The first is %s.\nAdd their runs%s.",
		t.fileName(), lacking, phrase.Counted(points, "point"), t.Design.Address(), first, wayOut)
}

// refuseStrangers says which rows are no point of the design, and the likely cause.
func (t *dataTable) refuseStrangers(j *stage.Job, sample *stage.Body, match dataset.Match) error {
	if match.Strangers == nil {
		return nil
	}
	rows, row := t.runs.Rows(), match.Strangers[0]
	var foreign []string
	for k, known := range match.Known {
		if 2*known < rows {
			foreign = append(foreign, sample.Law.Inputs[k])
		}
	}
	var cause string
	switch {
	case j.Replicate > 0:
		cause = "Each replicate draws other points, and the file holds those of the first. Set replicates = 1."
	case 2*len(match.Strangers) < rows:
		cause = fmt.Sprintf("The nearest point is %s.\nCorrect or remove those rows. If the sample had a larger n when it was written out, restore that.",
			dataset.DescribePoint(sample.Law, sample.Table.X, nearestPoint(sample.Table.X, dataset.Row(t.runs.X, row))))
	case foreign != nil && len(foreign) < len(match.Known):
		cause = fmt.Sprintf("The values of %s are not the design's. Check the units, the distribution, and that three or more digits are printed.", phrase.Series(foreign, "and"))
	default:
		cause = "The study's seed, its inputs, and the sample's name and settings must be as they were when the design was written out. " +
			"Numbers need three or more digits."
	}
	return problem.New("design", "The rows are not this design", "%s: %d of its %s are no point of %s. The first is %s.\n%s\n"+
		"Rows of any origin can be fitted, in a table without design.",
		t.fileName(), len(match.Strangers), phrase.Counted(rows, "row"), t.Design.Address(), dataset.DescribePoint(sample.Law, t.runs.X, row), cause)
}

// nearestPoint measures each input in units of its range.
func nearestPoint(points [][]float64, to []float64) int {
	distances := make([]float64, len(points[0]))
	for k, column := range points {
		span := cmp.Or(slices.Max(column)-slices.Min(column), 1)
		for i, v := range column {
			distances[i] += math.Abs(v-to[k]) / span
		}
	}
	return slices.Index(distances, slices.Min(distances))
}

// refuseRepeats lets a run be in the file twice, but does not choose between two results.
func (t *dataTable) refuseRepeats(l *law.Law, match dataset.Match) error {
	for _, pair := range match.Repeats {
		for k, y := range t.runs.Y {
			if y[pair[0]] != y[pair[1]] {
				return problem.New("design", "A point has two results", "%s has more rows for the point %s than %s has, and %s is %v in one and %v in another.\nKeep one of them.",
					t.fileName(), dataset.DescribePoint(l, t.runs.X, pair[0]), t.Design.Address(), t.runs.Outputs[k], y[pair[1]], y[pair[0]])
			}
		}
	}
	return nil
}
