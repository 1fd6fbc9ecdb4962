package dataset

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Match pairs the points of a design with rows that were printed from them.
type Match struct {
	// RowOf has the row of each point, or -1.
	RowOf []int
	// Strangers are the rows that are no point. Repeats pairs each row that is
	// a point once more with a row that stands for it.
	Strangers []int
	Repeats   [][2]int
	// Known[j] counts the rows whose input j has one of the design's values.
	Known []int
}

// MatchRows finds a design's points among rows, in any order and rounded to fewer digits.
// Equal points take equal rows in turn, and share them where there are too few.
func MatchRows(points, rows [][]float64) Match {
	m := Match{Known: make([]int, len(rows))}
	printed := make([][]float64, len(points))
	for j := range points {
		printed[j], m.Known[j] = asPrinted(points[j], rows[j])
	}
	equal, taken := map[string][]int{}, map[string]int{}
	for i := range rows[0] {
		key := rowKey(rows, i)
		equal[key] = append(equal[key], i)
	}
	used := make([]bool, len(rows[0]))
	for i := range points[0] {
		key, row := rowKey(printed, i), -1
		if found := equal[key]; found != nil {
			row = found[taken[key]%len(found)]
			used[row], taken[key] = true, taken[key]+1
		}
		m.RowOf = append(m.RowOf, row)
	}
	for i := range used {
		if used[i] {
			continue
		}
		if first := equal[rowKey(rows, i)][0]; used[first] {
			m.Repeats = append(m.Repeats, [2]int{i, first})
		} else {
			m.Strangers = append(m.Strangers, i)
		}
	}
	return m
}

// asPrinted returns for each exact value the nearest in a column, or NaN where rounding cannot
// account for the gap. It also counts the cells of the column that are so accounted for.
func asPrinted(exact, column []float64) (printed []float64, known int) {
	const (
		coarsest = 0.01   // of the range: a column such as 0, 1, 2 is not taken for a rounding of just anything
		single   = 1.2e-7 // the relative error of a float32, whose digits may all be printed
		noise    = 1e-12  // of the range, as in a Gauss node that should be 0
	)
	values := slices.Compact(slices.Sorted(slices.Values(column)))
	unit, span := lastDigit(values), slices.Max(exact)-slices.Min(exact)
	if span == 0 {
		span = math.Abs(exact[0])
	}
	found := map[float64]bool{}
	printed = make([]float64, len(exact))
	for i, v := range exact {
		k, _ := slices.BinarySearch(values, v)
		if k == len(values) || k > 0 && v-values[k-1] < values[k]-v {
			k--
		}
		// A little over half a unit allows for a number that was rounded twice.
		if printed[i] = values[k]; math.Abs(v-values[k]) <= min(0.6*unit(values[k])+single*math.Abs(v)+noise*span, coarsest*span) {
			found[values[k]] = true
		} else {
			printed[i] = math.NaN()
		}
	}
	for _, v := range column {
		if found[v] {
			known++
		}
	}
	return printed, known
}

// lastDigit returns what the last printed digit of a value is worth, whether the
// values have a fixed number of decimals or of significant digits.
func lastDigit(values []float64) func(v float64) float64 {
	digitsOf := func(v float64) (digits, exponent int) {
		mantissa, power, _ := strings.Cut(strconv.FormatFloat(math.Abs(v), 'e', -1, 64), "e")
		exponent, _ = strconv.Atoi(power) // It was just formatted.
		return max(1, len(mantissa)-1), exponent
	}
	most, finest := 0, math.MaxInt16
	for _, v := range values {
		digits, exponent := digitsOf(v)
		most, finest = max(most, digits), min(finest, exponent-digits+1)
	}
	return func(v float64) float64 {
		if _, exponent := digitsOf(v); v != 0 {
			return math.Pow10(max(finest, exponent-most+1))
		}
		return math.Pow10(finest)
	}
}
