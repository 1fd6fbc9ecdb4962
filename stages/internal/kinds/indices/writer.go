package indices

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A writer writes indices as "first", "total", "second" and "higher".
type writer struct {
	inputs []string
	// order is the size of the largest set to list.
	order int
	// undefined makes every index null.
	undefined bool
}

func (l writer) result(shares sensitivity.Shares) tree.Result {
	r := tree.Object()
	l.write(&r, shares)
	return r
}

func (l writer) write(r *tree.Result, shares sensitivity.Shares) {
	l.writeWithTotals(r, shares, shares.Total(len(l.inputs)))
}

// writeWithTotals is for shares that leave out the larger sets.
func (l writer) writeWithTotals(r *tree.Result, shares sensitivity.Shares, total []float64) {
	r.Set("first", l.each(shares.First(len(l.inputs))))
	r.Set("total", l.each(total))
	if l.order >= 2 {
		r.Set("second", l.sets(shares, 2, 2))
	}
	if l.order >= 3 {
		r.Set("higher", l.sets(shares, 3, l.order))
	}
}

func (l writer) value(v float64) tree.Result {
	if l.undefined {
		return tree.Number(math.NaN())
	}
	return tree.Number(v)
}

func (l writer) interval(e sensitivity.Estimate) tree.Result {
	if l.undefined {
		return tree.Result{}
	}
	return tree.List(tree.Number(e.Lo), tree.Number(e.Hi))
}

// estimates returns an object of values and one of their intervals.
func (l writer) estimates(names []string, estimates []sensitivity.Estimate) (values, intervals tree.Result) {
	values, intervals = tree.Object(), tree.Object()
	for i, e := range estimates {
		values.Set(names[i], l.value(e.Value))
		intervals.Set(names[i], l.interval(e))
	}
	return values, intervals
}

// each returns an object with a value for each input.
func (l writer) each(values []float64) tree.Result {
	r := tree.Object()
	for j, name := range l.inputs {
		r.Set(name, l.value(values[j]))
	}
	return r
}

func (l writer) sets(shares sensitivity.Shares, smallest, largest int) tree.Result {
	r, sets := tree.Object(), l.listed(shares, smallest, largest)
	for i, v := range shares.Of(sets) {
		r.Set(l.key(sets[i]), l.value(v))
	}
	return r
}

// listed returns the sets of smallest to largest inputs. Where those of one size
// are too many to list, the ones whose index is exactly 0 are left out.
func (l writer) listed(shares sensitivity.Shares, smallest, largest int) (sets [][]int) {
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

func (l writer) keys(sets [][]int) []string {
	keys := make([]string, len(sets))
	for i, set := range sets {
		keys[i] = l.key(set)
	}
	return keys
}

func (l writer) key(set []int) string {
	names := make([]string, len(set))
	for i, j := range set {
		names[i] = l.inputs[j]
	}
	return strings.Join(names, ",")
}
