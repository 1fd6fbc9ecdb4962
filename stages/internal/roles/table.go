// Package roles tells the inputs of a table from its outputs by their values.
//
// That a column is a function of others does not make it the output, since
// y = a + b also gives b = y - a. What breaks the tie is that the inputs of a design
// are independent of each other, are often spread evenly, and usually come first.
package roles

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// These are shares of a column's spread that others account for.
const (
	exact = 0.999
	// Determined is more than inputs that are merely correlated share.
	Determined = 0.99
	// Mostly is enough where the others are a design.
	Mostly = 0.9
	partly = 0.1
)

// A Table is a sample of the rows of some columns, so its cost does not grow with the rows.
type Table struct {
	columns []column
	// related[j][k] is set where two columns are correlated.
	related [][]bool
}

// New needs finite values, and at least one column and row. Where labels[j] is
// not 0, column j numbers that many categories from 0.
func New(columns [][]float64, labels []int) *Table {
	if rows, most := len(columns[0]), min(max(400, 3*len(columns)), 1200); rows > most {
		columns = dataset.PickRows(columns, random.Fixed("roles").Choose(rows, most))
	}
	t := &Table{related: make([][]bool, len(columns))}
	for j, x := range columns {
		t.columns, t.related[j] = append(t.columns, newColumn(x)), make([]bool, len(columns))
		for k := range j {
			t.related[j][k] = related(&t.columns[j], &t.columns[k], len(columns)*(len(columns)-1)/2)
			t.related[k][j] = t.related[j][k]
		}
	}
	for j, count := range labels {
		for label := 1; count > 2 && label < count; label++ {
			indicator := make([]float64, len(columns[j]))
			for i, v := range columns[j] {
				if v == float64(label) {
					indicator[i] = 1
				}
			}
			t.columns = append(t.columns, newColumn(indicator))
			t.columns[j].indicators = append(t.columns[j].indicators, len(t.columns)-1)
		}
		// Categories are chosen, however often each was.
		t.columns[j].even = t.columns[j].even || count > 0
	}
	return t
}

// Rows counts the rows in the sample.
func (t *Table) Rows() int { return len(t.columns[0].raw) }

// Even reports whether a column is spread as a design's input often is: uniformly, or over a grid.
func (t *Table) Even(j int) bool { return t.columns[j].even }

// Related reports whether a column is correlated with any of some others.
func (t *Table) Related(j int, others []int) bool {
	return slices.ContainsFunc(others, func(k int) bool { return t.related[j][k] })
}

// Independent reports whether no two of the columns are correlated.
func (t *Table) Independent(columns []int) bool {
	return !slices.ContainsFunc(columns, func(j int) bool { return t.Related(j, columns) })
}

// IsDesign reports whether two or more columns are independent, and nearly all even.
func (t *Table) IsDesign(columns []int) bool {
	return len(columns) > 1 && t.Independent(columns) && 10*t.uneven(columns) <= len(columns)
}

func (t *Table) uneven(columns []int) (count int) {
	for _, j := range columns {
		if !t.Even(j) {
			count++
		}
	}
	return count
}

// Fit tells how far some columns account for column j.
func (t *Table) Fit(j int, from []int) Fit {
	p := predictors{columns: t.columns}
	for _, k := range from {
		p.add(k)
	}
	return p.fit(j)
}

// A Split is a choice of free columns, and of those that follow from them.
type Split struct {
	Free, Following []int
	// Fits has, by column, the fit from the free columns that were taken before it.
	Fits map[int]Fit
}

// Split finds which of the open columns follow from the given ones and each other.
// It goes from left to right, unless another order leaves free columns that are
// more like a design.
func (t *Table) Split(given, open []int) Split {
	best := t.splitInOrder(given, open)
	reversed := slices.Clone(open)
	slices.Reverse(reversed)
	evenFirst := slices.SortedStableFunc(slices.Values(open), func(j, k int) int { return t.uneven([]int{j}) - t.uneven([]int{k}) })
	tried := [][]int{open}
	for _, order := range [][]int{evenFirst, reversed, t.loosestFirst(open)} {
		if t.IsDesign(best.Free) && t.surprise(best.Free) < 0 {
			break
		}
		if !slices.ContainsFunc(tried, func(other []int) bool { return slices.Equal(order, other) }) {
			if s := t.splitInOrder(given, order); t.better(s, best) {
				best = s
			}
			tried = append(tried, order)
		}
	}
	return best
}

func (t *Table) better(s, than Split) bool {
	switch {
	case len(s.Following) == 0 || !t.Independent(s.Free) || t.surprise(s.Free) > 0:
		return false
	case !t.IsDesign(s.Free) && slices.ContainsFunc(s.Following, func(j int) bool { return s.Fits[j].Share < Determined && !slices.Contains(than.Following, j) }):
		return false // A loose relation can be turned round too easily.
	case !t.Independent(than.Free):
		return true
	case t.uneven(s.Free) != t.uneven(than.Free):
		return t.uneven(s.Free) < t.uneven(than.Free) && t.IsDesign(s.Free)
	}
	return t.surprise(than.Free) > 0 && t.surprise(s.Free) < t.surprise(than.Free)-2
}

// surprise is by how many standard deviations, beyond 3, the correlations of all
// pairs together exceed chance. It sees many weak ones where related sees none.
func (t *Table) surprise(columns []int) float64 {
	var sum, pairs float64
	for at, j := range columns {
		for _, k := range columns[:at] {
			sum, pairs = sum+t.squaredCorrelation(j, k)*float64(len(t.columns[j].raw)-1), pairs+1
		}
	}
	return (sum-pairs)/math.Sqrt(2*max(pairs, 1)) - 3
}

func (t *Table) squaredCorrelation(j, k int) float64 {
	r := linalg.Dot(t.columns[j].scaled[ranked], t.columns[k].scaled[ranked])
	return r * r
}

// loosestFirst orders columns by their correlation with all others. An output shares
// some with each of its inputs, and an input only with the outputs.
func (t *Table) loosestFirst(columns []int) []int {
	total := map[int]float64{}
	for _, j := range columns {
		for _, k := range columns {
			total[j] += math.Sqrt(t.squaredCorrelation(j, k))
		}
	}
	return slices.SortedStableFunc(slices.Values(columns), func(j, k int) int { return cmp.Compare(total[j], total[k]) })
}

func (t *Table) splitInOrder(given, order []int) Split {
	// In a wide table, only columns near either end are fitted without a sign of dependence.
	const nearEnd = 6
	p := predictors{columns: t.columns}
	for _, j := range given {
		p.add(j)
	}
	s := Split{Fits: map[int]Fit{}}
	for at, j := range order {
		// A fractional factorial makes one factor the product of others, and it is still an input.
		if t.Related(j, p.added) || !t.columns[j].balanced && min(at, len(order)-1-at) < nearEnd {
			s.Fits[j] = p.fit(j)
		}
		if t.follows(j, s.Fits[j], p.added, order[at+1:]) {
			s.Following = append(s.Following, j)
		} else {
			p.add(j)
		}
	}
	s.Free = slices.Sorted(slices.Values(p.added))
	slices.Sort(s.Following)
	return s
}

// follows asks less of the fit, the more the free columns look like a design and column j does not.
func (t *Table) follows(j int, f Fit, free, later []int) bool {
	switch {
	case f.Share >= exact:
		return true
	case f.Share < partly:
		return false
	case !t.Independent(free):
		return f.Share >= Determined && len(f.From) > 1
	case len(f.From) < 2:
		return f.Share >= Determined && t.IsDesign(free)
	case f.Share >= Mostly:
		return true
	}
	// A loose fit could be that of a correlated input, and is taken for one if a free column comes after it.
	return t.IsDesign(free) && !t.Even(j) && !slices.ContainsFunc(later, func(k int) bool { return t.Even(k) && !t.Related(k, append([]int{j}, free...)) })
}

// Redundant returns the fits of those columns that are beyond doubt functions of the others.
// The arguments are those of [New].
func Redundant(columns [][]float64, labels []int) map[int]Fit {
	t := New(columns, labels)
	var categories, numbers []int
	for j, count := range labels {
		if count > 0 {
			categories = append(categories, j)
		} else {
			numbers = append(numbers, j)
		}
	}
	s, found := t.Split(categories, numbers), map[int]Fit{}
	for _, j := range s.Following {
		f := s.Fits[j]
		if f.Share >= exact || len(f.From) > 1 && t.Independent(s.Free) && (f.Share >= Determined || f.Share >= Mostly && t.IsDesign(s.Free) && !t.Even(j)) {
			found[j] = f
		}
	}
	return found
}
