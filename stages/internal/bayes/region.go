package bayes

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/rank"
)

// A Region is a law over which to take indices.
type Region struct {
	Law *law.Law
	// Points are equally likely points of the law.
	Points [][]float64
	// Tail is the law's tail, if that is one of the fitted output.
	Tail *law.Tail
	// Where the fit itself chose the points, Pool holds those that it chose from,
	// PoolY its values there and PoolLaw their law. Each draw then chooses its own.
	Pool    [][]float64
	PoolY   []float64
	PoolLaw *law.Law
}

// A trial is the mean and the draws on some rows in and around a region.
type trial struct {
	// x is warped, and y has a column for the mean and then for each draw.
	x [][]float64
	y linalg.Matrix
	// members has, for each column of y, 1 at the rows in its region and else 0.
	members [][]float64
}

// try evaluates the draws of the given scale on a sample of a region's rows.
func (p *Posterior) try(ctx context.Context, r Region, scale float64) (trial, error) {
	const most, fewForMargin = 6144, 256
	latents := p.latents(scale)
	on := func(x [][]float64, rows []int, count int) (t trial, err error) {
		chosen := fixedStream("trial").Choose(len(rows), min(count, len(rows)))
		for i, at := range chosen {
			chosen[i] = rows[at]
		}
		t.x = p.Warps.Apply(PickRows(x, chosen))
		t.y, err = p.outputs(ctx, latents, t.x)
		t.members = slices.Repeat([][]float64{slices.Repeat([]float64{1}, t.y.Rows)}, t.y.Cols)
		return t, err
	}
	all := make([]int, len(r.Points[0]))
	for i := range all {
		all[i] = i
	}
	if r.Pool == nil {
		return on(r.Points, all, most)
	}
	t, err := on(r.Points, all, fewForMargin)
	if err != nil {
		return t, err
	}
	if t, err = on(r.Pool, r.rowsWithin(t.margin()), most); err == nil {
		t.chooseMembers(r.Tail)
	}
	return t, err
}

// margin returns a distance that a draw seldom strays from the mean.
func (t trial) margin() float64 {
	const medians = 5
	var strays []float64
	for k := 1; k < t.y.Cols; k++ {
		for i, v := range t.y.Col(k) {
			strays = append(strays, math.Abs(v-t.y.At(i, 0)))
		}
	}
	return medians * rank.Select(strays, len(strays)/2)
}

// rowsWithin returns the pool's rows in the tail or within a margin of it, up to
// some times as many as it holds.
func (r Region) rowsWithin(margin float64) (rows []int) {
	const widest = 4
	distances := make([]float64, len(r.PoolY))
	for i, v := range r.PoolY {
		distances[i] = r.Tail.Distance(v)
	}
	if most := widest * int(linalg.Sum(r.Tail.Indicator(r.PoolY))); most < len(distances) {
		margin = min(margin, rank.Select(slices.Clone(distances), most))
	}
	for i, distance := range distances {
		if distance <= margin {
			rows = append(rows, i)
		}
	}
	return rows
}

// chooseMembers filters the rows by each draw, by rank or by value as the tail was.
func (t trial) chooseMembers(tail *law.Tail) {
	count := max(1, int(linalg.Sum(tail.Indicator(t.y.Col(0)))))
	for k := range t.members {
		if tail.Fraction == 0 {
			t.members[k] = tail.Indicator(t.y.Col(k))
			continue
		}
		t.members[k] = make([]float64, t.y.Rows)
		rows, _, _ := rank.Extremes(t.y.Col(k), count, tail.Above != nil)
		for _, i := range rows {
			t.members[k][i] = 1
		}
	}
}

// missed returns the mean square error of the fit in the region, in units of sd²:
// that of the draws, and that of noise of the given latent standard deviation.
func (p *Posterior) missed(ctx context.Context, t trial, noise, sd float64) (ofDraws, ofNoise float64, err error) {
	z, err := p.Mean.Eval(ctx, t.x)
	inside := linalg.Sum(t.members[0])
	for i, member := range t.members[0] {
		if member == 0 || err != nil {
			continue
		}
		for k := 1; k < t.y.Cols; k++ {
			stray := (t.y.At(i, k) - t.y.At(i, 0)) / sd
			ofDraws += stray * stray / (inside * float64(t.y.Cols-1))
		}
		stray := noise * p.Transform.Slope(z[i], noise) / sd
		ofNoise += stray * stray / inside
	}
	return ofDraws, ofNoise, err
}
