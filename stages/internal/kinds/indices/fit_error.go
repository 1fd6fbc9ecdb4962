package indices

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

// errorOf returns the root mean square error of an output's fit, and an upper
// bound that allows for how few runs may carry it. With a tail it is that of the
// runs in or near it. Both are +Inf if most of those runs cannot be left out.
func errorOf(b *stage.Body, p *surrogate.Polynomial, tail *law.Tail) (rms, bound float64) {
	d := p.Uncertainty
	_, all := p.HeldOut()
	if all == nil {
		return d.Unseen, d.Unseen
	}
	if tail != nil {
		if by := b.Fit(tail.Output); by != nil {
			if y, _ := by.HeldOut(); len(y) == len(all) {
				all = dataset.PickRows([][]float64{all}, nearTail(y, tail))[0]
			}
		}
	}
	errs := slices.DeleteFunc(slices.Clone(all), math.IsNaN)
	if 2*len(errs) <= len(all) {
		return math.Inf(1), math.Inf(1)
	}
	n := float64(len(errs))
	if rms = linalg.Norm(errs) / math.Sqrt(n); rms == 0 {
		return d.Unseen, d.Unseen
	}
	for i, e := range errs {
		errs[i] = float64((e/rms)*(e/rms)) - 1
	}
	return math.Hypot(rms, d.Unseen), math.Hypot(rms*math.Sqrt(1+2*linalg.Norm(errs)/n), d.Unseen)
}

// nearTail returns the rows whose y is in the tail, and the nearest others if those are few.
func nearTail(y []float64, tail *law.Tail) []int {
	const enough = 15
	rows := make([]int, len(y))
	inside := 0
	for i, v := range y {
		if rows[i] = i; tail.Distance(v) == 0 {
			inside++
		}
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(tail.Distance(y[a]), tail.Distance(y[b])) })
	return rows[:min(len(y), max(inside, enough))]
}
