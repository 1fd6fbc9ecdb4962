package tabular

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	maxUnpackedBytes = 1 << 30
	maxLookups       = 50 // per column
	maxSheetCells    = 50_000_000

	// uncomputed stands for a formula that was saved without its value.
	uncomputed = "#UNCOMPUTED!"
)

func openWorkbook(data []byte, o Options) (source, error) {
	if bytes.Contains(data[:min(len(data), 200)], []byte("opendocument")) {
		return source{}, fault("Unsupported format", "It is an OpenDocument (.ods) file. Save it as .xlsx or CSV.")
	}
	book, err := excelize.OpenReader(bytes.NewReader(data),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: maxUnpackedBytes, UnzipXMLSizeLimit: maxUnpackedBytes})
	if err != nil {
		return source{}, workbookError(err)
	}
	defer func() { _ = book.Close() }() // nothing was written
	records, err := chooseSheet(book, o.Sheet)
	return source{records: slices.Values(records)}, err
}

func workbookError(err error) error {
	return fault("Cannot read the workbook", "It is not an xlsx workbook that unpacks to at most %d GB (%v). Save it again, as .xlsx or CSV.",
		maxUnpackedBytes>>30, err)
}

// chooseSheet reads the named sheet, or else the only visible one with rows of numbers.
func chooseSheet(book *excelize.File, name string) ([]record, error) {
	sheets := book.GetSheetList()
	if name != "" {
		i := slices.IndexFunc(sheets, func(s string) bool { return foldName(s) == foldName(name) })
		if i < 0 {
			return nil, fault("Unknown sheet", "It has no sheet %q, only %s.", name, NameList(sheets)).At("sheet")
		}
		return readSheet(book, sheets[i])
	}
	var found []string
	var chosen []record
	for _, sheet := range sheets {
		if visible, _ := book.GetSheetVisible(sheet); !visible {
			continue
		}
		records, err := readSheet(book, sheet)
		if err != nil {
			return nil, err
		}
		if count(records, func(r record) bool { return count(r.cells, isNumber) > 1 }) > 1 {
			found, chosen = append(found, sheet), records
		} else if found == nil && len(records) > len(chosen) {
			chosen = records
		}
	}
	if len(found) > 1 {
		return nil, fault("Which sheet?", "The sheets %s all hold data. Choose one, as in sheet = %q.", NameList(found), found[0])
	}
	return chosen, nil
}

func readSheet(book *excelize.File, sheet string) ([]record, error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return nil, workbookError(err)
	}
	defer func() { _ = rows.Close() }()
	var records []record
	for line, size := 1, 0; rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, workbookError(err)
		}
		if size += 1 + len(cells); size > maxSheetCells {
			return nil, fault("Table too large", "The sheet %q has more than %d cells. Save it as CSV.", sheet, maxSheetCells)
		}
		for j := range cells {
			cells[j] = trim(cells[j])
		}
		if width(cells) > 0 {
			records = append(records, record{line: line, cells: cells})
		}
	}
	if err := rows.Error(); err != nil {
		return nil, workbookError(err)
	}
	markFormulas(book, sheet, records)
	markDates(book, sheet, records)
	markTypedText(book, sheet, records)
	return records, nil
}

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

var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

// markDates makes text of a column of dates, as it would be in a CSV file.
func markDates(book *excelize.File, sheet string, records []record) {
	if len(records) == 0 {
		return
	}
	middle := records[len(records)/2]
	for j := range middle.cells {
		id, _ := book.GetCellStyle(sheet, cellName(j, middle.line))
		style, err := book.GetStyle(id)
		if err != nil || !isDate(style) {
			continue
		}
		for _, r := range records {
			if j < len(r.cells) && isNumber(r.cells[j]) {
				r.cells[j] = "date " + r.cells[j]
			}
		}
	}
}

func isDate(style *excelize.Style) bool {
	if style.CustomNumFmt != nil {
		return strings.ContainsAny(formatLiterals.ReplaceAllString(*style.CustomNumFmt, ""), "yYdD")
	}
	return style.NumFmt >= 14 && style.NumFmt <= 17 || style.NumFmt == 22 // the built-in formats of ECMA-376
}
