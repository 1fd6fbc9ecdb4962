package compare

import (
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// A Shift is a number that moved by more than its intervals allow.
type Shift struct {
	Address string `json:"address"`
	Output  string `json:"output"`
	// Name is as in "total.load" or "steps.mean[day=30]".
	Name string `json:"name"`
	// Before and After are nil where the number is missing or undefined.
	Before *float64 `json:"before"`
	After  *float64 `json:"after"`
}

const (
	// notableMove is the share of its scale by which a number with no interval must move.
	notableMove = 0.05
	// leastMove is the share below which no move counts, however narrow the interval.
	leastMove = 0.001
)

// Shifts lists the numbers that moved by more than their two 95% intervals together, added as
// independent errors. Of those with no interval, it judges only the main figures, and a series by
// the step that moved most.
func Shifts(before, after []outcome.StageResult) []Shift {
	shifts := []Shift{}
	for _, r := range after {
		i := slices.IndexFunc(before, func(old outcome.StageResult) bool { return old.Address == r.Address })
		if i < 0 {
			continue
		}
		for _, output := range slices.Compact(slices.Sorted(slices.Values(append(r.Result.Keys(), before[i].Result.Keys()...)))) {
			p := pair{was: before[i].Result.Get(output), is: r.Result.Get(output), statistics: isStatistics(r.Address)}
			p.described = slices.ContainsFunc(after, func(s outcome.StageResult) bool { return isStatistics(s.Address) && !s.Result.Get(output).IsNull() })
			for _, shift := range p.shifts() {
				shift.Address, shift.Output = r.Address, output
				shifts = append(shifts, shift)
			}
		}
	}
	return shifts
}

func isStatistics(address string) bool { return strings.HasPrefix(address, "statistics.") }

// A pair is one output's result, before and after.
type pair struct {
	was, is    stages.Result
	statistics bool
	// described is set if some statistics stage has the output, with intervals on its moments and probabilities.
	described bool
}

func (p pair) shifts() (all []Shift) {
	old, now := result.Entries(p.was), result.Entries(p.is)
	was, is := byLabel(old), byLabel(now)
	for _, e := range old {
		if _, kept := is[e.Label()]; !kept {
			now = append(now, e)
		}
	}
	type farthest struct {
		place int
		move  float64
	}
	series := map[string]farthest{}
	scales := p.scales()
	for _, e := range now {
		a, b := was[e.Label()], is[e.Label()]
		if !p.shifted(e, a, b, scales) {
			continue
		}
		shift, course := Shift{Name: e.Label(), Before: valueOf(a), After: valueOf(b)}, strings.Join(e.Keys(), ".")
		move := math.Abs(b.Value - a.Value)
		if far, seen := series[course]; !seen {
			series[course], all = farthest{len(all), move}, append(all, shift)
		} else if move > far.move {
			series[course], all[far.place] = farthest{far.place, move}, shift
		}
	}
	return all
}

func byLabel(entries []result.Entry) map[string]result.Number {
	numbers := make(map[string]result.Number, len(entries))
	for _, e := range entries {
		numbers[e.Label()] = e.Number
	}
	return numbers
}

func valueOf(n result.Number) *float64 {
	if !n.Defined() {
		return nil
	}
	return &n.Value
}

// scales holds what a move is large or small beside.
type scales struct {
	method result.Method
	// spread is the output's standard deviation, at its largest for a series, and measure the largest of the ranking.
	spread, measure float64
}

func (p pair) scales() (s scales) {
	for _, r := range []stages.Result{p.was, p.is} {
		var measure stages.Result
		s.method, measure = result.Ranking(r)
		s.measure = max(s.measure, largest(measure.Items()...))
		s.spread = max(s.spread, math.Sqrt(largest(r.Get("variance"))))
		if p.statistics {
			s.spread = max(s.spread, largest(r.Get("sd")), largest(r.Get("steps", "sd").Items()...))
		}
	}
	return s
}

func largest(values ...stages.Result) (size float64) {
	for _, r := range values {
		if v, ok := r.Float(); ok {
			size = max(size, math.Abs(v))
		}
	}
	return size
}

// shifted judges the entry e, which went from a to b.
func (p pair) shifted(e result.Entry, a, b result.Number, s scales) bool {
	key := e.Path[0]
	isMeasure := !p.statistics && strings.Join(e.Path[:len(e.Path)-1], ".") == s.method.Key && len(e.Path) > 1
	isMain := isMeasure || p.statistics && slices.Contains([]string{"mean", "sd", "quantiles", "probability", "steps"}, key) ||
		!p.described && slices.Contains([]string{"mean", "variance", "probability"}, key)
	if !a.Defined() || !b.Defined() {
		return isMain && a.Defined() != b.Defined()
	}
	move, scale := math.Abs(b.Value-a.Value), max(math.Abs(a.Value), math.Abs(b.Value))
	switch {
	case s.spread > 0 && (key == "mean" || p.statistics && key != "probability"):
		scale = s.spread
	case !p.statistics && len(e.Path) > 1:
		scale = max(scale, s.measure)
	}
	if b.Value < a.Value {
		a, b = b, a
	}
	if reach := math.Hypot(max(0, a.High-a.Value), max(0, b.Value-b.Low)); !math.IsNaN(reach) {
		return move > max(reach, leastMove*scale)
	}
	return isMain && move > notableMove*scale
}
