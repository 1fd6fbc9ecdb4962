package stages

import "regexp"

// notText matches what a spreadsheet may take for a formula, a number, a date or
// a truth value, and what a table may take for a comment.
var notText = regexp.MustCompile(`^[^\pL_]|^(?i:true|false)$|^(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/ ]?\d+$`)

// CellText makes text safe in a CSV cell, with an apostrophe before whatever a
// spreadsheet would interpret. A table stage takes it off again.
func CellText(text string) string {
	if notText.MatchString(text) {
		return "'" + text
	}
	return text
}
