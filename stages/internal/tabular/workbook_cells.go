package tabular

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

func cellName(column, line int) string {
	name, _ := excelize.CoordinatesToCellName(column+1, line) // both come from the sheet
	return name
}

// markFormulas marks formulas saved without a value. Each look-up searches the sheet,
// so only a column's first empty cells are checked; the rest count as missing.
func markFormulas(book *excelize.File, sheet string, records []record) {
	lookups := map[int]int{}
	for _, r := range records {
		for j, cell := range r.cells {
			if cell != "" || lookups[j] == maxLookups {
				continue
			}
			lookups[j]++
			if formula, _ := book.GetCellFormula(sheet, cellName(j, r.line)); formula != "" {
				r.cells[j] = uncomputed
			}
		}
	}
}

// markTypedText puts an apostrophe before a cell such as 1.750 that is stored as
// text, and so may mean 1750. After some look-ups the last answer holds for the column.
func markTypedText(book *excelize.File, sheet string, records []record) {
	lookups, isText := map[int]int{}, map[int]bool{}
	for _, r := range records {
		for j, cell := range r.cells {
			if point, comma := parseBothMarks(cell); !(math.Abs(point) < math.Abs(comma)) {
				continue
			}
			if lookups[j]++; lookups[j] <= maxLookups {
				kind, _ := book.GetCellType(sheet, cellName(j, r.line))
				isText[j] = kind == excelize.CellTypeSharedString || kind == excelize.CellTypeInlineString
			}
			if isText[j] {
				r.cells[j] = "'" + unescape(cell)
			}
		}
	}
}

// markPlaceholders marks the formulas whose 0 is no result. Libraries that cannot calculate
// store that, and ask for the whole workbook to be calculated when it is opened.
func markPlaceholders(book *excelize.File, sheet string, records []record) {
	if props, err := book.GetCalcProps(); err != nil || props.FullCalcOnLoad == nil || !*props.FullCalcOnLoad {
		return
	}
	isFormula := func(j int, r record) bool {
		formula, _ := book.GetCellFormula(sheet, cellName(j, r.line))
		return formula != ""
	}
	zeros := map[int][]record{}
	for _, r := range records {
		for j, cell := range r.cells {
			if cell == "0" && isFormula(j, r) {
				zeros[j] = append(zeros[j], r)
			}
		}
	}
	for j, rows := range zeros {
		// Where the writer gave other formulas their values, it may have meant the zeros too.
		hasValue := func(r record) bool {
			return j < len(r.cells) && r.cells[j] != "0" && isNumber(r.cells[j]) && isFormula(j, r)
		}
		isWrong := func(r record) bool { return isNotZero(book, sheet, cellName(j, r.line)) }
		if !slices.ContainsFunc(records, hasValue) || slices.ContainsFunc(rows[:min(len(rows), maxLookups)], isWrong) {
			for _, r := range rows {
				r.cells[j] = uncomputed
			}
		}
	}
}

// isNotZero reports whether a formula can be calculated, and gives another number than 0.
func isNotZero(book *excelize.File, sheet, cell string) bool {
	defer func() { _ = recover() }() // The library's calculator is not proof against every formula.
	text, err := book.CalcCellValue(sheet, cell, excelize.Options{RawCellValue: true})
	v, ok := parsePlain(text)
	return err == nil && ok && v != 0
}

// fillMerged repeats the value of merged cells down their rows of data. It does not
// do so across, or in rows without numbers, where merged cells are titles and headers.
func fillMerged(book *excelize.File, sheet string, records []record) error {
	merged, err := book.GetMergeCells(sheet, true)
	if err != nil {
		return workbookError(err)
	}
	added := 0
	for _, m := range merged {
		area, err := parseRange(m.GetStartAxis() + ":" + m.GetEndAxis())
		top, found := slices.BinarySearchFunc(records, area.top, func(r record, line int) int { return cmp.Compare(r.line, line) })
		if err != nil || !found || area.left >= width(records[top].cells) {
			continue
		}
		for i := top + 1; i < len(records) && records[i].line <= area.bottom; i++ {
			if r := &records[i]; slices.ContainsFunc(r.cells, isNumber) {
				more := max(0, area.left+1-len(r.cells))
				if added += more; added > maxSheetCells {
					return sheetTooLarge(sheet)
				}
				r.cells = append(r.cells, make([]string, more)...)
				r.cells[area.left] = records[top].cells[area.left]
			}
		}
	}
	return nil
}

var (
	formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)
	elapsedFormat  = regexp.MustCompile(`(?i)\[(h+|m+|s+)\]`)
)

// markDates makes text of a column of dates, as it would be in a CSV file. It returns the
// columns with other formats of date or time: a study may name one, so they stay numbers.
func markDates(book *excelize.File, sheet string, records []record) (times map[int]bool) {
	times = map[int]bool{}
	seen := map[int]bool{}
	// From the middle on, a column's first number is neither a title nor a total.
	for _, sample := range records[len(records)/2:] {
		for j, cell := range sample.cells {
			if seen[j] || !isNumber(cell) {
				continue
			}
			seen[j] = true
			id, _ := book.GetCellStyle(sheet, cellName(j, sample.line))
			style, err := book.GetStyle(id)
			if times[j] = err == nil && isTime(style); err != nil || !isDate(style) {
				continue
			}
			for _, r := range records {
				if j < len(r.cells) && isNumber(r.cells[j]) {
					r.cells[j] = "date " + r.cells[j]
				}
			}
		}
	}
	return times
}

func isDate(style *excelize.Style) bool {
	if style.CustomNumFmt != nil {
		return strings.ContainsAny(formatLiterals.ReplaceAllString(*style.CustomNumFmt, ""), "yYdD")
	}
	return style.NumFmt >= 14 && style.NumFmt <= 17 || style.NumFmt == 22 // the built-in formats of ECMA-376
}

// isTime recognises times of day, and the East Asian and Thai formats. Elapsed time, as in [h]:mm, is a quantity.
func isTime(style *excelize.Style) bool {
	if code := style.CustomNumFmt; code != nil {
		return strings.ContainsAny(formatLiterals.ReplaceAllString(*code, ""), "hHmMsS") && !elapsedFormat.MatchString(*code)
	}
	builtIn := [][2]int{{18, 21}, {27, 36}, {45, 45}, {47, 47}, {50, 58}, {71, 78}, {80, 81}}
	return slices.ContainsFunc(builtIn, func(ids [2]int) bool { return style.NumFmt >= ids[0] && style.NumFmt <= ids[1] })
}

// isTime reports whether a workbook shows the column's numbers as dates or times.
func (c *Column) isTime() bool {
	c = cmp.Or(c.original, c)
	return c.table.source.times[c.table.source.left+c.position]
}
