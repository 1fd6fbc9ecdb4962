package stage

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/coverage"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
)

// A RowOrigin says how many of a fit's tables hold rows from a file, under a declared
// law. Other runs are drawn from their law, or placed away from it on purpose.
type RowOrigin string

// The origins of a fit's runs.
const (
	NoFileRows   RowOrigin = ""
	SomeFileRows RowOrigin = "some"
	OnlyFileRows RowOrigin = "all"
)

// OriginOf returns the origin of the runs of some stages together.
func OriginOf(from []*Stage) RowOrigin {
	switch {
	case !slices.ContainsFunc(from, func(s *Stage) bool { return s.shape.FileRows }):
		return NoFileRows
	case slices.ContainsFunc(from, func(s *Stage) bool { return !s.shape.FileRows }):
		return SomeFileRows
	}
	return OnlyFileRows
}

// CheckJointCoverage gives a caveat if the runs x cannot show interactions, or else if
// rows from a file contradict the declared law.
func (j *Job) CheckJointCoverage(ctx context.Context, l *law.Law, x [][]float64, origin RowOrigin) error {
	const mostRows, drawCount = 5000, 2048
	dists, err := l.Dists()
	if err != nil || l.Tail != nil {
		return err
	}
	if e := (exploration{j, l, sampleRows(x, 4*mostRows)}); e.missesInteractions(dists) || origin == NoFileRows || l.Rows != nil {
		return nil
	}
	draws, err := l.Points(ctx, drawCount)
	if err != nil {
		return err
	}
	var faults []string
	rows := sampleRows(x, mostRows)
	// CheckCoverage may have told of one input's range already.
	if void, found := coverage.LargestVoid(rows, draws); found && (len(void.Inputs) > 1 || j.caveats == nil) {
		faults = append(faults, fmt.Sprintf("About %.0f%% of it lies at values of %s where there is no row, so the fit extrapolates and Q² cannot check that.",
			100*void.Share, nameSome(l, void.Inputs)))
	}
	joined := func(a, b int) bool { return l.Constraint != nil || l.Copula != nil && l.Copula[a*len(x)+b] != 0 }
	if m, found := coverage.WorstCorrelation(rows, draws, joined); found && origin == OnlyFileRows {
		declared := "independent"
		if m.Declared != 0 {
			declared = fmt.Sprintf("to have %.2f", m.Declared)
		}
		faults = append(faults, fmt.Sprintf("In the rows %s have a rank correlation of %.2f, but they are declared %s.", nameSome(l, m.Inputs[:]), m.Rows, declared))
	}
	if faults != nil {
		j.Caveat("The rows contradict the declared distribution. %s The indices are those of the declared distribution, not of the rows. "+
			"Declare what the rows follow, add runs, or remove the input blocks to estimate the distribution from the rows.", strings.Join(faults, " "))
	}
	return nil
}

func nameSome(l *law.Law, inputs []int) string {
	const most = 6
	var names []string
	for _, k := range inputs[:min(len(inputs), most)] {
		names = append(names, l.Inputs[k])
	}
	if len(inputs) > most {
		names = append(names, phrase.Counted(len(inputs)-most, "other input"))
	}
	return phrase.Series(names, "and")
}

func (e exploration) missesInteractions(dists []dist.Dist) bool {
	if len(dists) < 2 {
		return false
	}
	u, away := make([][]float64, len(dists)), make([]float64, len(dists))
	for k, d := range dists {
		u[k], away[k] = make([]float64, len(e.x[k])), 1
		for i, v := range e.x[k] {
			u[k][i] = d.CDF(v)
		}
		if values, weights := dist.Atoms(d); values != nil {
			// The probability of a rare value would make its move look like none.
			for i, v := range e.x[k] {
				at, _ := slices.BinarySearch(values, v)
				u[k][i] = float64(at)
			}
			away[k] -= slices.Max(weights)
		}
	}
	const consequence = "An input that acts through them looks idle, and neither Q² nor the intervals can tell. " +
		"Add runs that vary all the inputs at once, such as a sample with the default method."
	switch count, sweeps := coverage.JointMoves(u); {
	case sweeps && count == 0:
		e.Caveat("No run moves two inputs together, so the runs cannot show interactions. %s", consequence)
	case sweeps:
		e.Caveat("All but %d of the %d runs move one input at a time, so the runs cannot show most interactions. %s", count, len(e.x[0]), consequence)
	default:
		blind := coverage.BlindPairs(u, away)
		if blind == nil {
			return false
		}
		others := ""
		if len(blind) > 1 {
			others = ", nor those of some other pairs"
		}
		e.Caveat("The runs vary %s only one at a time, so they cannot show their interactions%s. %s", nameSome(e.law, blind[0][:]), others, consequence)
	}
	return true
}
