package stages

// A reading says how to read the file, as does a rowNumber. Neither is in the
// key, which holds what was read.
type (
	reading   string
	rowNumber int
)

func (reading) keyLines() []KeyLine   { return nil }
func (rowNumber) keyLines() []KeyLine { return nil }

func (r *rowNumber) decode(c *checker, a attribute, s Setting) { *r = rowNumber(c.wholeNumber(a, s)) }

// A decimalMark is a reading whose choices a oneof tag cannot hold.
type decimalMark string

func (decimalMark) keyLines() []KeyLine { return nil }

func (d *decimalMark) decode(c *checker, a attribute, s Setting) {
	a.oneOf = []string{".", ","}
	*d = decimalMark(c.text(a, s))
}

func plainTexts(readings []reading) []string {
	var texts []string
	for _, r := range readings {
		texts = append(texts, string(r))
	}
	return texts
}
