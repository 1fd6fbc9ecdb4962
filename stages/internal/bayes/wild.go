package bayes

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/rank"
)

// A large pool has a few rows so far out in the inputs that the polynomial swings
// freely there. One such row, put deep in a tail by chance, would hold most of its
// variance. A row is wild if the draws differ on it by more than the tail is deep,
// and cannot tell whether it is in the tail at all.

// mostWild is the share of a tail that may be set aside as wild. More than that
// is no accident but a poor fit, which the intervals must show.
const mostWild = 0.005

// depth returns how far inside a tail a value lies, which is negative outside.
func depth(tail *law.Tail, v float64) float64 {
	d := math.Inf(1)
	if tail.Above != nil {
		d = v - *tail.Above
	}
	if tail.Below != nil {
		d = min(d, *tail.Below-v)
	}
	return d
}

// wildRows lists those rows of y, which has the mean and then the draws, that are
// wild for a tail of the usual depth.
func wildRows(y linalg.Matrix, tail *law.Tail, usual float64) (rows []int) {
	const sure = 4 // standard deviations
	for i := range y.Rows {
		squares := 0.0
		for k := 1; k < y.Cols; k++ {
			stray := (y.At(i, k) - y.At(i, 0)) / usual
			squares += stray * stray
		}
		if sd := math.Sqrt(squares / float64(y.Cols-1)); sd > 1 && math.Abs(depth(tail, y.At(i, 0)))/usual < sure*sd {
			rows = append(rows, i)
		}
	}
	return rows
}

// tame takes the wild rows out of the deepest of a tail that the fit chose.
func (a *analyst) tame(ctx context.Context, scale float64) error {
	depths := make([]float64, len(a.y))
	for i, v := range a.y {
		depths[i] = depth(a.Tail, v)
	}
	if a.usualDepth = rank.Select(slices.Clone(depths), len(depths)/2); !(a.usualDepth > 0) {
		return nil
	}
	most := int(mostWild * float64(len(depths)))
	deepest, _, _ := rank.Extremes(depths, 2*most+1, true)
	y, err := a.outputs(ctx, a.latents(scale), PickRows(a.x, deepest))
	if err != nil {
		return err
	}
	if wild := wildRows(y, a.Tail, a.usualDepth); len(wild) > 0 && len(wild) <= most {
		for i, at := range wild {
			wild[i] = deepest[at]
		}
		kept, tamed := rowsBut(len(a.y), wild), *a.Law
		a.Points, a.x, a.y = PickRows(a.Points, kept), PickRows(a.x, kept), pick(a.y, kept)
		tamed.Rows, a.Law = a.Points, &tamed
	}
	return nil
}

// tamed returns the trial without its wild rows, if those are few.
func (t trial) tamed(tail *law.Tail, usual float64) trial {
	if !(usual > 0) {
		return t
	}
	wild := wildRows(t.y, tail, usual)
	if len(wild) == 0 || float64(len(wild)) > mostWild*float64(t.y.Rows) {
		return t
	}
	kept, y := rowsBut(t.y.Rows, wild), make([][]float64, t.y.Cols)
	for k := range y {
		y[k] = pick(t.y.Col(k), kept)
	}
	return trial{x: PickRows(t.x, kept), y: linalg.FromColumns(y), members: PickRows(t.members, kept)}
}

// rowsBut returns the rows below n but for some, given in order.
func rowsBut(n int, but []int) (rows []int) {
	for i := range n {
		if len(but) > 0 && but[0] == i {
			but = but[1:]
		} else {
			rows = append(rows, i)
		}
	}
	return rows
}
