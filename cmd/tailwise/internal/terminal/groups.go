package terminal

import (
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/numeral"
)

// groups writes the indices of groups of inputs, if the result has them.
func (s *Screen) groups(f finding) {
	if !has(f.result, "groups") {
		return
	}
	rows, _ := byTotal(f.result.Get("groups"))
	shown, folded := fold(rows, negligibleIndex, f.full)
	t := &table{header: []string{"group", "first", "total"}}
	if has(f.result.Get("interval"), "groups") {
		t.header = append(t.header, "interval")
	}
	for _, row := range shown {
		t.add([]string{
			row.name, estimate(f.result, share, "groups", "first", row.name), estimate(f.result, share, "groups", "total", row.name),
			interval(f.result.Get("interval", "groups", "total", row.name)),
		}[:len(t.header)]...)
		if !has(f.result, "contributions") { // A moment's index has no natural full bar.
			t.bars = append(t.bars, row.value)
		}
	}
	if len(shown) > 0 {
		s.table(2, t)
	}
	if len(folded) > 0 {
		s.line(span{faint, "  " + numeral.Count(len(folded), "more group") + "; tailwise show lists them."})
	}
}
