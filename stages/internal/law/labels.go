package law

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/density"
)

// mostLabels is as far as the recurrence of a discrete law stays accurate up to
// its last polynomial.
const mostLabels = 30

// familyDegree returns how many polynomials input j needs in a basis of some
// degree: all of them, if it is unordered.
func (l *Law) familyDegree(j, degree int) (int, error) {
	if !l.unordered(j) {
		return degree, nil
	}
	m := len(l.Marginals[j].Labels)
	if err := CheckLabels(l.Inputs[j], m); err != nil {
		return 0, err
	}
	return m - 1, nil
}

func (l *Law) unordered(j int) bool { return j < len(l.Marginals) && l.Marginals[j].Unordered() }

// RankLabels prepares a copula for the points x, once the Marginals are set. It
// gives each unordered input the order that best shows its dependence on the
// others, as its marginal's Order, and returns x with the labels' places in that
// order. A copula of those columns does not depend on how the labels are spelt.
func (l *Law) RankLabels(x [][]float64) [][]float64 {
	var numeric [][]float64
	for j, column := range x {
		if !l.unordered(j) {
			numeric = append(numeric, column)
		}
	}
	ranked := slices.Clone(x)
	for j, column := range x {
		if !l.unordered(j) {
			continue
		}
		scores := density.LabelScores(column, len(l.Marginals[j].Labels), numeric)
		order := slices.Clone(l.Marginals[j].Values)
		slices.SortFunc(order, func(a, b float64) int {
			return cmp.Or(cmp.Compare(scores[int(a)], scores[int(b)]), cmp.Compare(slices.Index(column, a), slices.Index(column, b)))
		})
		l.Marginals[j].Order, ranked[j] = order, make([]float64, len(column))
		for i, code := range column {
			ranked[j][i] = float64(slices.Index(order, math.Round(code)))
		}
	}
	return ranked
}

// CheckLabels refuses an input with more labels than a fit can take.
func CheckLabels(input string, count int) error {
	if count > mostLabels {
		return fmt.Errorf("%s has %d labels, and a fit takes at most %d. Merge some, or give numbers in their place.", input, count, mostLabels)
	}
	return nil
}

// Labelled reports whether an input's values stand for texts.
func (l *Law) Labelled(input int) bool { return len(l.Marginals[input].Labels) > 0 }
