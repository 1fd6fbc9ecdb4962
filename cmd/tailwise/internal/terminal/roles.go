package terminal

import (
	"fmt"
	"strings"

	"github.com/tailwise-uq/tailwise/stages"
)

// ColumnRoles writes what each column of a file is taken for. A long run of columns that are alike shares a line.
func (s *Screen) ColumnRoles(roles []stages.ColumnRole) {
	const longRun, widest = 7, 28
	var lines []stages.ColumnRole
	names := len("column")
	for len(roles) > 0 {
		line, alike := roles[0], 1
		for alike < len(roles) && roles[alike].Role == line.Role && roles[alike].Reason == line.Reason {
			alike++
		}
		if alike < longRun {
			alike = 1
		} else {
			line.Column = fmt.Sprintf("%s to %s (%d)", line.Column, roles[alike-1].Column, alike)
		}
		lines, roles, names = append(lines, line), roles[alike:], max(names, min(columns(line.Column), widest))
	}
	lead := func(column, role string) string {
		return fmt.Sprintf("  %s%s  %-8s  ", column, spaces(max(0, names-columns(column))), role)
	}
	s.line(span{faint, lead("column", "role") + "reason"})
	for _, line := range lines {
		text := lead(line.Column, line.Role)
		for i, word := range strings.Fields(line.Reason) {
			if i > 0 && columns(text+word) > width {
				s.line(span{plain, strings.TrimRight(text, " ")})
				text = lead("", "")
			}
			text += word + " "
		}
		s.line(span{plain, strings.TrimRight(text, " ")})
	}
}
