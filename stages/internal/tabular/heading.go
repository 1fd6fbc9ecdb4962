package tabular

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A heading is what stands above the data.
type heading struct {
	// header and units have no cells where the file has no such row.
	header, units record
	// start is the first line that may hold data, and width that of a typical row.
	start, width int
	// rowNames is set where the header has no cell for the first column, as R writes it.
	rowNames bool
}

func findHeading(src source, o Options) (heading, error) {
	rows := leadingRows(src, o)
	numbers, cells := medianRow(rows)
	if numbers == 0 {
		return heading{}, fault("No data", "It has no rows of numbers. Check that it is the right file, or set delimiter.")
	}
	h := heading{width: cells}
	first := slices.IndexFunc(rows, func(r record) bool {
		return !r.comment && r.line != o.HeaderRow && 2*count(r.cells, isNumber) > numbers && 2*width(r.cells) > cells
	})
	if first < 0 {
		return h, fault("No data", "It has no rows of numbers below the header. Check header_row and delimiter.")
	}
	if first+1 < len(rows) && o.Columns == nil && o.HeaderRow == 0 && isNumbering(rows[first], rows[first+1]) {
		first++
	}
	at, err := chooseHeader(rows[:first], numbers, cells, o)
	if err != nil {
		return h, err
	}
	if at < 0 {
		// A first row that is damaged is still data, and must be reported.
		for first > 0 && !rows[first-1].comment && len(rows[first-1].cells) >= cells && count(rows[first-1].cells, isWord) == 0 {
			first--
		}
		h.start = rows[first].line
		return h, nil
	}
	h.header, h.start = rows[at], rows[at].line+1
	if next := rows[at+1]; isUnits(next) && !isRowOfOnes(rows[at+1:]) || at+1 < first && count(next.cells, isNumber) == 0 && !next.comment && (count(next.cells, isWord) > 1 || hasOnlyUnits(next)) {
		h.units = next
	}
	if src.delimiter == ' ' && len(h.header.cells) > cells {
		h.header.cells = attachUnits(h.header.cells)
	}
	if h.rowNames = src.delimiter != 0 && len(h.header.cells) == cells-1 && o.Columns == nil; h.rowNames {
		h.header.cells = slices.Insert(h.header.cells, 0, "")
	}
	return h, nil
}

// leadingRows returns the rows from header_row until there are enough with numbers.
func leadingRows(src source, o Options) []record {
	var rows []record
	withNumbers := 0
	for r := range src.records {
		if withNumbers == sampleRows || o.LastRow > 0 && r.line > o.LastRow {
			break
		}
		if r.line < o.HeaderRow {
			continue
		}
		r.cells = slices.Clone(r.cells)
		if rows = append(rows, r); !r.comment && slices.ContainsFunc(r.cells, isNumber) {
			withNumbers++
		}
	}
	return rows
}

// medianRow returns the median count of numbers, and of cells, in the rows that have numbers.
func medianRow(rows []record) (numbers, cells int) {
	var counts, widths []int
	for _, r := range rows {
		if n := count(r.cells, isNumber); n > 0 && !r.comment {
			counts, widths = append(counts, n), append(widths, width(r.cells))
		}
	}
	if counts == nil {
		return 0, 0
	}
	slices.Sort(counts)
	slices.Sort(widths)
	return counts[len(counts)/2], widths[len(widths)/2]
}

// isNumbering recognises 0, 1, 2..., the header that pandas gives an array.
func isNumbering(r, next record) bool {
	cells := r.cells
	if cells[0] == "" {
		cells = cells[1:]
	} else if len(cells) < 3 || !strings.ContainsAny(next.cells[0], ".,") {
		return false
	}
	for j, cell := range cells {
		if cell != strconv.Itoa(j) {
			return false
		}
	}
	return true
}

// chooseHeader returns the header's place among the rows above the data, or -1.
func chooseHeader(above []record, numbers, cells int, o Options) (int, error) {
	if o.HeaderRow > 0 {
		if len(above) == 0 || above[0].line != o.HeaderRow {
			return 0, fault("No header there", "Row %d is empty. Rows count from 1, empty ones included.", o.HeaderRow).At("header_row")
		}
		return 0, nil
	}
	var found []int
	comment := -1
	for i, r := range above {
		filled := count(r.cells, func(cell string) bool { return cell != "" })
		if cells == 2 && filled == 1 && r.cells[0] == "" && !r.comment && i == 0 {
			filled++ // pandas gives the index of a lone column no name
		}
		switch {
		case filled < max(min(2, cells), numbers-1) || width(r.cells) < cells-1 || count(r.cells, isMissing) == len(r.cells) || isRuledLine(r.cells):
		case r.comment:
			if width(attachUnits(r.cells)) >= cells && (comment < 0 || !isUnits(r)) {
				comment = i
			}
		case found != nil && (isUnits(r) || isDamagedData(r)):
		default:
			found = append(found, i)
		}
	}
	if comment >= 0 && (found == nil || len(found) == 1 && (isDamagedData(above[found[0]]) || found[0] == comment+1 && isUnits(above[found[0]]))) {
		return comment, nil
	}
	return lastHeader(above, found, cells)
}

// lastHeader tells the header from titles, which stand further up or are of another length.
func lastHeader(above []record, found []int, cells int) (int, error) {
	if len(found) == 0 {
		return -1, nil
	}
	last := found[len(found)-1]
	if len(found) > 1 {
		upper, lower := above[found[len(found)-2]], above[last]
		isFull := count(upper.cells, isWord) >= count(lower.cells, isWord) && width(upper.cells) == max(cells, width(lower.cells))
		if upper.line+1 == lower.line && isFull {
			return 0, fault("Which row is the header?", "Both row %d (%s) and row %d (%s) could name the columns.\nChoose one, as in header_row = %[1]d.",
				upper.line, NameList(upper.cells), lower.line, NameList(lower.cells))
		}
	}
	return last, nil
}

func isDamagedData(r record) bool {
	return slices.ContainsFunc(r.cells, isNumber) || !slices.ContainsFunc(r.cells, isWord)
}

var unitPattern = regexp.MustCompile(`^(?:[(\[].*[)\]]|.*[/°%²³^·$€].*|[-–1]|(?i:units?|text|deg[cf]?|rad|rpm|psi|ksi|ft|in|lbf?|min|hrs?|sec|yr|years?|days?|ppm|db|eur|usd|pcs|count)|` +
	`[pnuµμmcdhkMG]?(?:m[23]?|g|s|h|t|l|L|N|Nm|Pa|bar|J|W|Wh|V|A|K|C|F|H|Hz|mol|[oO]hm|Ω))$`)

// isUnits reports whether most of a row is units, and none of it a number but 1.
func isUnits(r record) bool {
	filled := count(r.cells, func(cell string) bool { return cell != "" })
	units := count(r.cells, func(cell string) bool { return unitPattern.MatchString(cell) && (cell == "-" || !isMissing(cell)) })
	numbers := count(r.cells, func(cell string) bool { return cell != "1" && isNumber(cell) })
	if slices.Contains(r.cells, "1") && slices.Contains(r.cells, "[1]") {
		return false // inputs of 1 and an output in brackets
	}
	return numbers == 0 && 2*units > filled && slices.ContainsFunc(r.cells, isWord)
}

// isRowOfOnes tells a first row of data such as "1,1,steel" from units, of which 1 is one:
// it has no text where the row below it has a number.
func isRowOfOnes(rows []record) bool {
	for j, cell := range rows[0].cells {
		if cell != "1" && len(rows) > 1 && j < len(rows[1].cells) && isNumber(rows[1].cells[j]) {
			return false
		}
	}
	return slices.Contains(rows[0].cells, "1")
}

// hasOnlyUnits reports whether every cell is a unit, a dash or empty.
func hasOnlyUnits(r record) bool {
	return !slices.ContainsFunc(r.cells, func(cell string) bool {
		return cell != "" && cell != "-" && (isMissing(cell) || !unitPattern.MatchString(cell))
	})
}

// isRuledLine recognises a line drawn with dashes or the like.
func isRuledLine(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return strings.Trim(cell, "-=_+:*") != "" }) &&
		slices.ContainsFunc(cells, func(cell string) bool { return len(cell) > 2 })
}

// attachUnits rejoins "Flow" and "(m³/yr)", which a blank delimiter split.
func attachUnits(cells []string) []string {
	var joined []string
	for _, cell := range cells {
		if len(joined) > 0 && strings.IndexAny(cell, "([") == 0 {
			joined[len(joined)-1] += " " + cell
		} else {
			joined = append(joined, cell)
		}
	}
	return joined
}
