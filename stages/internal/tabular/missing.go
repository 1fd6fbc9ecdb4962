package tabular

import (
	"math"
	"slices"
	"strings"
)

// withMissingWords returns the source with NA for each of the user's words for a missing value,
// so that the search for a header and a footer takes them for data too.
func withMissingWords(src source, marks []string, hasHeader bool) source {
	words := slices.DeleteFunc(slices.Clone(marks), func(mark string) bool { _, ok := parsePlain(mark); return ok })
	if len(words) == 0 {
		return src
	}
	isMark := func(cell string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(cell, word) })
	}
	records := src.records
	src.records = func(yield func(record) bool) {
		inData := !hasHeader
		for r := range records {
			// A column may be called "failed".
			inData = inData || !r.comment && slices.ContainsFunc(r.cells, isNumber)
			isHeader := !inData && slices.ContainsFunc(r.cells, func(cell string) bool { return isWord(cell) && !isMark(cell) })
			if !isHeader && slices.ContainsFunc(r.cells, isMark) {
				r.cells = slices.Clone(r.cells)
				for j, cell := range r.cells {
					if isMark(cell) {
						r.cells[j] = "NA"
					}
				}
			}
			if !yield(r) {
				return
			}
		}
	}
	return src
}

// dropMissingNumbers goes by value, so -9999 is also -9999.0 and -9,999E+03. It needs the decimal marks resolved.
func (t *Table) dropMissingNumbers(marks []string) {
	for _, mark := range marks {
		number, ok := parsePlain(mark)
		if !ok {
			continue
		}
		t.missingNumbers = append(t.missingNumbers, number)
		for _, c := range t.Columns {
			for i, v := range c.values {
				if isMarkValue(v, number) {
					c.values[i], c.numbers = math.NaN(), c.numbers-1
				}
			}
		}
	}
}

// isMarkValue also finds a mark such as 1e30 that a program held in single precision.
func isMarkValue(v, mark float64) bool {
	return v == mark || v == float64(float32(mark)) && v != 0
}

// isMissingNumber reports whether a cell is one of the user's numbers for a missing value.
func (t *Table) isMissingNumber(cell string) bool {
	return slices.ContainsFunc(t.missingNumbers, func(mark float64) bool {
		point, comma := parseBothMarks(cell)
		return isMarkValue(point, mark) || isMarkValue(comma, mark)
	})
}
