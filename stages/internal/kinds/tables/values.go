package tables

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
)

// maxFoundLabels tells a column of categories from one of names or remarks.
const maxFoundLabels = 100

// gather reads the chosen columns into t.runs, sorted by name.
func (t *dataTable) gather(file *tabular.Table, ch *columnChoice) error {
	inputs, outputs := byName(ch.inputs), append(byName(ch.outputs), ch.steps...)
	used := slices.Concat(inputs, outputs)
	t.runs = &dataset.Table{Outputs: namesOf(outputs), Series: ch.series, Differentiated: stage.SortedKeys(ch.gradients)}
	for _, output := range t.runs.Differentiated {
		used = append(used, byName(ch.gradients[output])...)
	}
	if p := dataset.CheckSize("file", len(file.Rows), len(used)); p != nil {
		return p
	}
	values := make([][]float64, len(used))
	for j := range used {
		var err error
		if values[j], err = used[j].read(used[j].Lines()); err != nil {
			return err
		}
	}
	values, kept, err := t.withoutMissing(used, values, file.Rows)
	if err != nil {
		return err
	}
	d, m := len(inputs), len(inputs)+len(outputs)
	t.runs.X, t.runs.Y, t.runs.Gradients = values[:d:d], values[d:m:m], values[m:]
	if err := ch.addReductions(t.runs); err != nil {
		return err
	}
	if err := t.noteSentinels(used[:m], values, kept); err != nil {
		return err
	}
	for _, input := range used[:d] {
		t.labels = append(t.labels, input.labels)
	}
	if t.law == nil {
		t.law = &law.Law{Inputs: namesOf(inputs)}
		return t.checkSpread()
	}
	if t.Design != nil {
		return nil // Rounding may have put a point outside, and the design's own will be used.
	}
	return t.noteOutsideSupport(inputs, kept)
}

// read returns a column's numbers, or its labels' places; NaN is a missing value.
func (c *namedColumn) read(lines []int) ([]float64, error) {
	if c.labels == nil && c.mayBeText && c.IsText() {
		texts, missing := c.Texts()
		found := map[string]bool{}
		for i, label := range texts {
			if !missing[i] {
				found[label] = true
			}
		}
		if c.labels = stage.SortedKeys(found); len(found) > maxFoundLabels {
			return nil, problem.New("inputs", "Too many labels", "%s has %d different texts, such as %q, and the limit is %d. Remove it from inputs.",
				c.Column, len(found), c.labels[0], maxFoundLabels)
		}
	}
	return stage.ReadColumn(c.Column, c.labels, lines)
}

// withoutMissing returns the values of the complete rows, and their places among all.
func (t *dataTable) withoutMissing(used []namedColumn, values [][]float64, lines []int) ([][]float64, []int, error) {
	missing := dataset.NonFiniteRows(values)
	kept := dataset.RowsLeft(len(lines), 1, missing)
	if len(missing) == 0 {
		return values, kept, nil
	}
	linesOf := func(rows []int) []int {
		picked := make([]int, len(rows))
		for i, row := range rows {
			picked[i] = lines[row]
		}
		return picked
	}
	if t.OnMissing == "error" || len(kept) == 0 {
		column := used[slices.IndexFunc(values, func(column []float64) bool { return math.IsNaN(column[missing[0]]) })]
		lines = column.Lines()
		wayOut := `, or set on_missing = "drop" to go on without these rows`
		if len(kept) == 0 {
			wayOut = ": no row is complete"
		}
		return nil, nil, problem.New("file", "Missing values", "A value is missing in %s; in the first, that of %s.%s\nFill them in%s.",
			tabular.RowList(linesOf(missing)), column.Column, column.WhyMissing(), wayOut)
	}
	t.dropped = len(missing)
	t.notes = append(t.notes, fmt.Sprintf("Dropped for a missing value: %s.", tabular.RowList(linesOf(missing))))
	return dataset.PickRows(values, kept), kept, nil
}

// checkSpread refuses rows that no law can be estimated from.
func (t *dataTable) checkSpread() error {
	for j, column := range t.runs.X {
		if span := slices.Max(column) - slices.Min(column); span == 0 || span > 1e150 {
			return problem.New("file", "No distribution for this input", "%s runs from %v to %v in the %s used, so its distribution cannot be estimated.\n"+
				"List the other inputs in inputs.", t.law.Inputs[j], slices.Min(column), slices.Max(column), phrase.Counted(len(column), "row"))
		}
	}
	return nil
}

// outsideSupport returns, for each input, the rows that its declared law cannot give.
func (t *dataTable) outsideSupport() ([][]int, error) {
	dists, err := t.law.Dists()
	outside := make([][]int, len(dists))
	for j, d := range dists {
		lo, hi := d.Support()
		atoms, _ := dist.Atoms(d)
		for i, v := range t.runs.X[j] {
			if t.isSentinel(j, v) {
				continue
			}
			if _, isAtom := slices.BinarySearch(atoms, v); v < lo || v > hi || atoms != nil && !isAtom || dist.Whole(d) && v != math.Floor(v) {
				outside[j] = append(outside[j], i)
			}
		}
	}
	return outside, err
}

func (t *dataTable) noteOutsideSupport(inputs []namedColumn, kept []int) error {
	outside, err := t.outsideSupport()
	for j, rows := range outside {
		if rows != nil {
			t.notes = append(t.notes, fmt.Sprintf("%s has %s outside its declared support, first in row %d.",
				t.law.Inputs[j], phrase.Counted(len(rows), "value"), inputs[j].Lines()[kept[rows[0]]]))
		}
	}
	return err
}

// warnOutsideSupport counts runs, not the file's rows, which the artifact must not depend on.
func (t *dataTable) warnOutsideSupport(j *stage.Job) error {
	outside, err := t.outsideSupport()
	for k, rows := range outside {
		if rows != nil {
			j.Warn("%s has %s outside the support of %s; the first is %s, in data row %d. They are kept. Check the units, or widen the distribution.",
				t.law.Inputs[k], phrase.Counted(len(rows), "value"), t.law.Marginals[k], phrase.Exact(t.runs.X[k][rows[0]]), rows[0]+1)
		}
	}
	if err != nil {
		return err
	}
	if _, broken := t.law.Allowed(t.runs.X); broken != nil {
		j.Warn("The constraint %s does not hold at %s; the first is data row %d. They are kept, so figures that count rows include them. Remove them, or take the figures from a fit.",
			t.law.ConstraintText(), phrase.Counted(len(broken), "row"), broken[0]+1)
	}
	return t.warnFarOut(j)
}

// rare is the chance beyond which a value cannot have come from a law.
const rare = 1e-12

// warnFarOut does for a law with no end what warnOutsideSupport does for the others.
func (t *dataTable) warnFarOut(j *stage.Job) error {
	dists, err := t.law.Dists()
	for k, d := range dists {
		lo, hi := d.Support()
		if !math.IsInf(lo, 0) && !math.IsInf(hi, 0) {
			continue
		}
		low, high := d.Quantile(rare), d.Quantile(1-rare)
		far := func(v float64) bool {
			return (v < low && math.IsInf(lo, 0) || v > high && math.IsInf(hi, 0)) && !t.isSentinel(k, v)
		}
		if row := slices.IndexFunc(t.runs.X[k], far); row >= 0 {
			j.Warn("%s is %s in data row %d, so far out in %s that it cannot have come from it. It is kept. Check the units, or widen the distribution.",
				t.law.Inputs[k], phrase.Exact(t.runs.X[k][row]), row+1, t.law.Marginals[k])
		}
	}
	return err
}
