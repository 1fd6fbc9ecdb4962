package evaluating

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/hotspot"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
)

// failureRanges gives a sentence for each of the few inputs in whose range the
// failed rows cluster most.
func failureRanges(l *law.Law, t *dataset.Table, failed []int) []string {
	const mostNamed = 3
	rows := separateTrials(t, t.Layout.Block(len(l.Inputs)))
	var lost []int
	for i, row := range rows {
		if _, found := slices.BinarySearch(failed, row); found {
			lost = append(lost, i)
		}
	}
	found := hotspot.Find(dataset.PickRows(t.X, rows), lost)
	var sentences []string
	for _, r := range found[:min(len(found), mostNamed)] {
		sentences = append(sentences, fmt.Sprintf("The failures cluster where %s is %s: %d of the %d points there failed, and %d of the other %d.",
			l.Inputs[r.Input], describeRange(r.Lo, r.Hi, l.Marginals[r.Input].Labels), r.Failed, r.Points, len(lost)-r.Failed, len(rows)-r.Points))
	}
	return sentences
}

// separateTrials returns one row of each block, without repeated points. Rows
// that share their values fail together, which would pass for a cluster.
func separateTrials(t *dataset.Table, block int) (rows []int) {
	seen := map[string]bool{}
	point := make([]float64, len(t.X))
	for row := 0; row < t.Rows(); row += block {
		for j, column := range t.X {
			point[j] = column[row]
		}
		if key := string(dataset.ColumnBytes(point)); !seen[key] {
			seen[key], rows = true, append(rows, row)
		}
	}
	return rows
}

func describeRange(lo, hi float64, labels []string) string {
	switch {
	case labels != nil:
		return phrase.Either(phrase.Quoted(labels[int(max(lo, 0)) : int(min(hi, float64(len(labels)-1)))+1]))
	case math.IsInf(lo, 0):
		return fmt.Sprintf("at most %.6g", hi)
	case math.IsInf(hi, 0):
		return fmt.Sprintf("at least %.6g", lo)
	case lo == hi:
		return fmt.Sprintf("%.6g", lo)
	}
	return fmt.Sprintf("between %.6g and %.6g", lo, hi)
}
