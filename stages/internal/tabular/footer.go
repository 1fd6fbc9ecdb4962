package tabular

import (
	"slices"
	"strings"
)

var summaryWords = wordSet(`total totals grandtotal subtotal sum sums mean average avg median min max minimum maximum count
	sd std stdev stddev standarddeviation variance summe gesamt mittelwert moyenne`)

// findFooter returns the first line that is past the data, or 0. Summaries and
// remarks count only at the end: among the data they are errors or labels.
func (t *Table) findFooter(h heading, lastRow int) int {
	if lastRow > 0 {
		return lastRow + 1
	}
	var footer []int
	seen := map[string]bool{}
	labels := false
	for r := range t.source.records {
		if r.line < h.start || r.comment || h.repeats(r) {
			continue
		}
		first := r.cells[slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" })]
		if _, ok := parsePlain(first); !ok {
			word := strings.Trim(strings.ReplaceAll(foldName(first), ".", ""), ":")
			if summaryWords[word] && !labels && !seen[word] || t.isRemark(r, first) {
				footer, seen[word] = append(footer, r.line), true
				continue
			}
		}
		// Words such as "min" and "max" that come before data are labels.
		for word := range seen {
			labels = labels || summaryWords[word]
		}
		footer = nil
		clear(seen)
	}
	if footer == nil {
		return 0
	}
	t.note("Skipped as a summary or a remark below the data: %s.", RowList(footer))
	return footer[0]
}

// isRemark recognises a line of prose, such as "Exported on Monday".
func (t *Table) isRemark(r record, first string) bool {
	if t.source.delimiter == ' ' {
		return isWord(first) && len(r.cells) != len(t.Columns) && 2*count(r.cells, isWord) > len(r.cells)
	}
	return isWord(first) && count(r.cells, isMissing) == len(r.cells)-1 && (len(r.cells) == 1 || strings.ContainsAny(first, " :"))
}
