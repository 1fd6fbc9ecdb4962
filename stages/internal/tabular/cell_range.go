package tabular

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A cellRange is a rectangle of a file. Lines count from 1 and columns from 0, and both ends are included.
type cellRange struct{ top, bottom, left, right int }

var rangePattern = regexp.MustCompile(`^([A-Z]{0,3})([1-9]\d{0,8})?:([A-Z]{0,3})([1-9]\d{0,8})?$`)

// parseRange reads A1:D41, or A:D, B3:E and 3:41, which leave some sides open.
func parseRange(text string) (cellRange, error) {
	m := rangePattern.FindStringSubmatch(strings.NewReplacer("$", "", " ", "").Replace(strings.ToUpper(text)))
	if m == nil || m[1]+m[2] == "" || m[3]+m[4] == "" {
		return cellRange{}, fault("Invalid range", `%q is not a range of cells, such as "A1:D41" or "B:E". A sheet's name goes in sheet.`, text).At("range")
	}
	area := cellRange{top: 1, bottom: math.MaxInt, right: math.MaxInt - 1}
	for i, side := range []*int{&area.left, &area.top, &area.right, &area.bottom} {
		if line, err := strconv.Atoi(m[i+1]); err == nil {
			*side = line
		} else if m[i+1] != "" {
			column, err := excelize.ColumnNameToNumber(m[i+1])
			if err != nil {
				return area, fault("Invalid range", "There is no column %s: the last is XFD.", m[i+1]).At("range")
			}
			*side = column - 1
		}
	}
	if area.top > area.bottom || area.left > area.right {
		return area, fault("Invalid range", "%q ends before it begins. Give the top left cell first.", text).At("range")
	}
	return area, nil
}

// crop returns the part of a source that holds the table.
func (s source) crop(o Options) (source, error) {
	if o.Range == "" {
		return s.withoutSideCells(o), nil
	}
	area, err := parseRange(o.Range)
	if err != nil {
		return s, err
	}
	s = s.within(area)
	for range s.records {
		return s, nil
	}
	return s, fault("No data", "Every cell in %s is empty. Check range, and sheet or delimiter.", o.Range).At("range")
}

func (s source) within(area cellRange) source {
	all := s.records
	s.left = area.left
	s.records = func(yield func(record) bool) {
		for r := range all {
			if r.line > area.bottom {
				return
			}
			r.cells = r.cells[min(area.left, len(r.cells)):min(area.right+1, len(r.cells))]
			if r.line >= area.top && width(r.cells) > 0 && !yield(r) {
				return
			}
		}
	}
	return s
}

// A columnBlock is a run of columns with an empty one on each side.
type columnBlock struct {
	left, right int
	// rows has the block's cells in the rows where it has any.
	rows    []record
	numbers int
}

func columnBlocks(rows []record) (blocks []columnBlock) {
	var filled []bool
	for _, r := range rows {
		filled = append(filled, make([]bool, max(0, len(r.cells)-len(filled)))...)
		for j, cell := range r.cells {
			filled[j] = filled[j] || cell != ""
		}
	}
	for j := range filled {
		if filled[j] && (j == 0 || !filled[j-1]) {
			blocks = append(blocks, columnBlock{left: j})
		}
		if filled[j] {
			blocks[len(blocks)-1].right = j
		}
	}
	for i := range blocks {
		b := &blocks[i]
		b.rows = slices.Collect(source{records: slices.Values(rows)}.within(cellRange{1, math.MaxInt, b.left, b.right}).records)
		for _, r := range b.rows {
			b.numbers += count(r.cells, isNumber)
		}
	}
	return blocks
}

// isBeside reports whether a block is a summary or remarks, and not more columns of the table.
// Those may be mostly empty too, but have a name each above the data, and no labels below it.
func (b columnBlock) isBeside(table columnBlock) bool {
	if 5*len(b.rows) > 4*len(table.rows) {
		return false
	}
	data := table.rows[slices.IndexFunc(table.rows, func(r record) bool { return 2*count(r.cells, isNumber)*len(table.rows) >= table.numbers })].line
	var named, labelled bool
	for _, r := range b.rows {
		if r.line < data {
			named = named || count(r.cells, isWord) == b.right-b.left+1
		} else {
			labelled = labelled || isWord(r.cells[0])
		}
	}
	return !named || labelled && b.numbers > 0
}

// withoutSideCells leaves out what an empty column sets apart from the table, such as its means.
func (s source) withoutSideCells(o Options) source {
	if s.delimiter == ' ' || o.Columns != nil {
		return s
	}
	blocks, main := columnBlocks(leadingRows(s, o)), 0
	for i, b := range blocks {
		if b.numbers > blocks[main].numbers {
			main = i
		}
	}
	if len(blocks) < 2 || blocks[main].numbers == 0 {
		return s
	}
	first, last := 0, len(blocks)-1
	for first < main && blocks[first].isBeside(blocks[main]) {
		first++
	}
	for last > main && blocks[last].isBeside(blocks[main]) {
		last--
	}
	area := cellRange{top: 1, bottom: math.MaxInt, right: math.MaxInt - 1}
	if first > 0 {
		area.left = blocks[first].left
	}
	if last < len(blocks)-1 {
		area.right = blocks[last].right
	}
	if last-first+1 == len(blocks) {
		return s
	}
	from, _ := excelize.ColumnNumberToName(blocks[first].left + 1) // beyond XFD the note lacks a letter
	to, _ := excelize.ColumnNumberToName(blocks[last].right + 1)
	s.notes = append(s.notes, "Read columns "+from+" to "+to+", and skipped the cells beside them. Set range to read others.")
	return s.within(area)
}
