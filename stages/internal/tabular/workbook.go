package tabular

import (
	"bytes"
	"slices"

	"github.com/xuri/excelize/v2"
)

const (
	maxUnpackedBytes = 1 << 30
	maxLookups       = 50 // per column
	maxSheetCells    = 50_000_000

	// uncomputed stands for a formula that was saved without its value.
	uncomputed = "#UNCOMPUTED!"
)

// A worksheet holds a sheet's rows, with the hidden and the times of a source.
type worksheet struct {
	records       []record
	hidden, times map[int]bool
}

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
	chosen, err := chooseSheet(book, o.Sheet)
	return source{records: slices.Values(chosen.records), hidden: chosen.hidden, times: chosen.times}, err
}

func workbookError(err error) error {
	return fault("Cannot read the workbook", "It is not an xlsx workbook that unpacks to at most %d GB (%v). Save it again, as .xlsx or CSV.",
		maxUnpackedBytes>>30, err)
}

// chooseSheet reads the named sheet, or else the only visible one with rows of numbers.
func chooseSheet(book *excelize.File, name string) (worksheet, error) {
	sheets := book.GetSheetList()
	if name != "" {
		i := slices.IndexFunc(sheets, func(s string) bool { return foldName(s) == foldName(name) })
		if i < 0 {
			return worksheet{}, fault("Unknown sheet", "It has no sheet %q, only %s.", name, NameList(sheets)).At("sheet")
		}
		return readSheet(book, sheets[i])
	}
	var found []string
	var chosen worksheet
	for _, sheet := range sheets {
		if visible, _ := book.GetSheetVisible(sheet); !visible {
			continue
		}
		read, err := readSheet(book, sheet)
		if err != nil {
			return worksheet{}, err
		}
		if count(read.records, func(r record) bool { return count(r.cells, isNumber) > 1 }) > 1 {
			found, chosen = append(found, sheet), read
		} else if found == nil && len(read.records) > len(chosen.records) {
			chosen = read
		}
	}
	if len(found) > 1 {
		return worksheet{}, fault("Which sheet?", "The sheets %s all hold data. Choose one, as in sheet = %q.", NameList(found), found[0])
	}
	return chosen, nil
}

func readSheet(book *excelize.File, sheet string) (worksheet, error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return worksheet{}, workbookError(err)
	}
	defer func() { _ = rows.Close() }()
	var records []record
	hidden := map[int]bool{}
	for line, size := 1, 0; rows.Next(); line++ {
		isHidden := rows.GetRowOpts().Hidden
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return worksheet{}, workbookError(err)
		}
		if size += 1 + len(cells); size > maxSheetCells {
			return worksheet{}, sheetTooLarge(sheet)
		}
		for j := range cells {
			cells[j] = trim(cells[j])
		}
		if width(cells) > 0 {
			records = append(records, record{line: line, cells: cells})
			hidden[line] = isHidden
		}
	}
	if err := rows.Error(); err != nil {
		return worksheet{}, workbookError(err)
	}
	markFormulas(book, sheet, records)
	markPlaceholders(book, sheet, records)
	times := markDates(book, sheet, records)
	markTypedText(book, sheet, records)
	err = fillMerged(book, sheet, records)
	return worksheet{records, hidden, times}, err
}

func sheetTooLarge(sheet string) error {
	return fault("Table too large", "The sheet %q has more than %d cells. Save it as CSV.", sheet, maxSheetCells)
}

func (t *Table) noteHiddenRows() {
	if hidden := slices.DeleteFunc(slices.Clone(t.Rows), func(line int) bool { return !t.source.hidden[line] }); len(hidden) > 0 {
		t.note("Hidden in the workbook, but read: %s. Delete them to leave them out.", RowList(hidden))
	}
}
