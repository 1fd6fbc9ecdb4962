package stages

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
)

// A shareLayout writes indices as "first", "total", "second" and "higher".
type shareLayout struct {
	inputs []string
	// order is the size of the largest set to list.
	order int
	// undefined makes every index null.
	undefined bool
}

func (l shareLayout) result(shares sensitivity.Shares) Result {
	r := object()
	l.write(&r, shares)
	return r
}

func (l shareLayout) write(r *Result, shares sensitivity.Shares) {
	l.writeWithTotals(r, shares, shares.Total(len(l.inputs)))
}

// writeWithTotals is for shares that leave out the larger sets.
func (l shareLayout) writeWithTotals(r *Result, shares sensitivity.Shares, total []float64) {
	r.set("first", l.each(shares.First(len(l.inputs))))
	r.set("total", l.each(total))
	if l.order >= 2 {
		r.set("second", l.sets(shares, 2, 2))
	}
	if l.order >= 3 {
		r.set("higher", l.sets(shares, 3, l.order))
	}
}

func (l shareLayout) value(v float64) Result {
	if l.undefined {
		return number(math.NaN())
	}
	return number(v)
}

func (l shareLayout) interval(e sensitivity.Estimate) Result {
	if l.undefined {
		return Result{}
	}
	return list(number(e.Lo), number(e.Hi))
}

// estimates returns an object of values and one of their intervals.
func (l shareLayout) estimates(names []string, estimates []sensitivity.Estimate) (values, intervals Result) {
	values, intervals = object(), object()
	for i, e := range estimates {
		values.set(names[i], l.value(e.Value))
		intervals.set(names[i], l.interval(e))
	}
	return values, intervals
}

// each returns an object with a value for each input.
func (l shareLayout) each(values []float64) Result {
	r := object()
	for j, name := range l.inputs {
		r.set(name, l.value(values[j]))
	}
	return r
}

func (l shareLayout) sets(shares sensitivity.Shares, smallest, largest int) Result {
	r, sets := object(), l.listed(shares, smallest, largest)
	for i, v := range shares.Of(sets) {
		r.set(l.key(sets[i]), l.value(v))
	}
	return r
}

// listed returns the sets of smallest to largest inputs. Where those of one size
// are too many to list, the ones whose index is exactly 0 are left out.
func (l shareLayout) listed(shares sensitivity.Shares, smallest, largest int) (sets [][]int) {
	const mostListed = 5000
	for size := smallest; size <= min(largest, len(l.inputs)); size++ {
		if combin.GeneralizedBinomial(float64(len(l.inputs)), float64(size)) <= mostListed {
			sets = append(sets, combin.Combinations(len(l.inputs), size)...)
			continue
		}
		for _, share := range shares {
			if len(share.Inputs) == size && share.Value != 0 {
				sets = append(sets, share.Inputs)
			}
		}
	}
	return sets
}

func (l shareLayout) keys(sets [][]int) []string {
	keys := make([]string, len(sets))
	for i, set := range sets {
		keys[i] = l.key(set)
	}
	return keys
}

func (l shareLayout) key(set []int) string {
	names := make([]string, len(set))
	for i, j := range set {
		names[i] = l.inputs[j]
	}
	return strings.Join(names, ",")
}
