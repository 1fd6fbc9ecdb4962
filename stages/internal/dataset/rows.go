package dataset

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/memory"
)

// NonFiniteRows returns, in order, the rows where any column is NaN or Inf.
func NonFiniteRows(columns [][]float64) []int {
	var rows []int
	for _, column := range columns {
		for i, v := range column {
			if !linalg.Finite(v) {
				rows = append(rows, i)
			}
		}
	}
	slices.Sort(rows)
	return slices.Compact(rows)
}

// RowsLeft returns the rows of those blocks in which no row failed.
func RowsLeft(rows, block int, failed []int) []int {
	lost := map[int]bool{}
	for _, row := range failed {
		lost[row/block] = true
	}
	var kept []int
	for row := range rows {
		if !lost[row/block] {
			kept = append(kept, row)
		}
	}
	return kept
}

// RowsNotIn returns the rows of columns that others do not hold.
func RowsNotIn(columns, others [][]float64) []int {
	seen := map[string]bool{}
	for i := range others[0] {
		seen[rowKey(others, i)] = true
	}
	var rows []int
	for i := range columns[0] {
		if !seen[rowKey(columns, i)] {
			rows = append(rows, i)
		}
	}
	return rows
}

func rowKey(columns [][]float64, row int) string {
	var key []byte
	for _, column := range columns {
		key = append(key, ColumnBytes(column[row:row+1])...)
	}
	return string(key)
}

// PickRows returns a copy of some rows of the columns.
func PickRows(columns [][]float64, rows []int) [][]float64 {
	if columns == nil {
		return nil
	}
	picked := make([][]float64, len(columns))
	for j, column := range columns {
		picked[j] = make([]float64, len(rows))
		for i, row := range rows {
			picked[j][i] = column[row]
		}
	}
	return picked
}

// PickColumns returns the columns called wanted, out of those called names.
func PickColumns(columns [][]float64, names, wanted []string) [][]float64 {
	picked := make([][]float64, len(wanted))
	next := 0 // The many columns of a series come in order.
	for j, name := range wanted {
		if next == len(names) || names[next] != name {
			next = slices.Index(names, name)
		}
		picked[j], next = columns[next], next+1
	}
	return picked
}

// DistinctUpTo returns a column's sorted values, or nil if there are more than most.
func DistinctUpTo(column []float64, most int) []float64 {
	var values []float64
	for _, v := range column {
		if at, found := slices.BinarySearch(values, v); !found {
			if values = slices.Insert(values, at, v); len(values) > most {
				return nil
			}
		}
	}
	return values
}

// NewColumns returns columns of zeros.
func NewColumns(count, rows int) [][]float64 {
	columns, all := make([][]float64, count), memory.Floats(count*rows)
	for j := range columns {
		columns[j] = all[j*rows : (j+1)*rows : (j+1)*rows]
	}
	return columns
}

// Pick returns a copy of some rows of one column.
func Pick(column []float64, rows []int) []float64 { return PickRows([][]float64{column}, rows)[0] }

// RowRange returns a view of the rows [lo, hi) of the columns.
func RowRange(columns [][]float64, lo, hi int) [][]float64 {
	part := make([][]float64, len(columns))
	for j, column := range columns {
		part[j] = column[lo:hi]
	}
	return part
}

// CountDistinct returns how many different rows the columns have.
func CountDistinct(columns [][]float64) int {
	seen := map[string]bool{}
	for i := range columns[0] {
		seen[rowKey(columns, i)] = true
	}
	return len(seen)
}

// Row returns a copy of one row of the columns.
func Row(columns [][]float64, row int) []float64 {
	values := make([]float64, len(columns))
	for j, column := range columns {
		values[j] = column[row]
	}
	return values
}

// Resample returns n rows, each about as often as its weight asks, in order.
func Resample(weights []float64, n int) (rows []int) {
	step, reached := linalg.Sum(weights)/float64(n), 0.0
	for i, w := range weights {
		for reached += w; len(rows) < n && (float64(len(rows))+0.5)*step < reached; {
			rows = append(rows, i)
		}
	}
	return rows
}

// RowsWithin halves most until so many rows of a width have at most mostCells, or only least are left.
func RowsWithin(most, least, width, mostCells int) int {
	n := most
	for n > least && n*width > mostCells {
		n /= 2
	}
	return n
}
