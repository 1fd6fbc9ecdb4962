package tables

import "github.com/tailwise-uq/tailwise/stages/internal/stage"

// A reading says how to read the file, as does a rowNumber. Neither is in the
// key, which holds what was read.
type (
	reading   string
	rowNumber int
)

func (reading) KeyLines() []stage.KeyLine   { return nil }
func (rowNumber) KeyLines() []stage.KeyLine { return nil }

func (r *rowNumber) Decode(c *stage.Checker, a stage.Attribute, s stage.Setting) {
	*r = rowNumber(c.WholeNumber(a, s))
}

// A decimalMark is a reading whose choices a oneof tag cannot hold.
type decimalMark string

func (decimalMark) KeyLines() []stage.KeyLine { return nil }

func (d *decimalMark) Decode(c *stage.Checker, a stage.Attribute, s stage.Setting) {
	a.OneOf = []string{".", ","}
	*d = decimalMark(c.Text(a, s))
}

func plainTexts(readings []reading) []string {
	var texts []string
	for _, r := range readings {
		texts = append(texts, string(r))
	}
	return texts
}
