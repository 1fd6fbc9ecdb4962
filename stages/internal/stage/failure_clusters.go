package stage

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/hotspot"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
)

// FailuresAmong returns the Failures of some points, of which some rows failed.
func FailuresAmong(points *dataset.Table, failed []int) *Failures {
	return &Failures{Failed: len(failed), Tried: points.Rows(), Trials: SampleTrials(separateTrials(points, failed))}
}

// WarnWhereFailed says where the failed rows cluster, or that they do not.
func (j *Job) WarnWhereFailed(l *law.Law, points *dataset.Table, failed []int) {
	const fewestToTell = 8
	ranges := FailureRanges(l, points, failed)
	if ranges == nil && len(failed) < fewestToTell {
		ranges = []string{"The failures are too few to tell whether they cluster."}
	} else if ranges == nil {
		ranges = []string{"The failures show no clear cluster in the range of any one input, or of two together."}
	}
	j.Warn("%s", strings.Join(ranges, " "))
}

// FailureRanges says where the failed rows cluster: in two inputs together, or else
// in each of the few inputs in whose range they cluster most.
func FailureRanges(l *law.Law, t *dataset.Table, failed []int) []string {
	const mostNamed = 3
	x, lost := separateTrials(t, failed)
	side := func(input int, lo, hi float64) string {
		return l.Inputs[input] + " is " + describeRange(lo, hi, l.Marginals[input].Labels)
	}
	sentence := func(where string, failed, points int) string {
		return fmt.Sprintf("The failures cluster where %s: %d of the %d points there failed, and %d of the other %d.",
			where, failed, points, len(lost)-failed, len(x[0])-points)
	}
	if box, found := hotspot.FindBox(x, lost); found {
		a, b := box.Sides[0], box.Sides[1]
		return []string{sentence(side(a.Input, a.Lo, a.Hi)+" and, at the same time, "+side(b.Input, b.Lo, b.Hi), box.Failed, box.Points)}
	}
	found := hotspot.Find(x, lost)
	var sentences []string
	for _, r := range found[:min(len(found), mostNamed)] {
		sentences = append(sentences, sentence(side(r.Input, r.Lo, r.Hi), r.Failed, r.Points))
	}
	return sentences
}

// separateTrials returns one point of each block, without repeats, and which of them
// failed. Rows that share their values fail together, which would pass for a cluster.
func separateTrials(t *dataset.Table, failed []int) (x [][]float64, lost []int) {
	var rows []int
	seen := map[string]bool{}
	point := make([]float64, len(t.X))
	for row, block := 0, t.Layout.Block(len(t.X)); row < t.Rows(); row += block {
		for j, column := range t.X {
			point[j] = column[row]
		}
		if key := string(dataset.ColumnBytes(point)); !seen[key] {
			if _, found := slices.BinarySearch(failed, row); found {
				lost = append(lost, len(rows))
			}
			seen[key], rows = true, append(rows, row)
		}
	}
	return dataset.PickRows(t.X, rows), lost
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
