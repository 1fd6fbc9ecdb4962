package stage

import (
	"cmp"
	"errors"
	"math"
	"path/filepath"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
)

// A DecimalMark is an attribute with choices that a oneof tag cannot hold, as one is a comma.
type DecimalMark string

// Decode implements decoder.
func (d *DecimalMark) Decode(c *Checker, a Attribute, s Setting) {
	a.OneOf = []string{".", ","}
	*d = DecimalMark(c.Text(a, s))
}

// ReadTableFile reads the file of rows that the study calls name.
func (s *Scope) ReadTableFile(name string) (File, []byte, error) {
	path := name
	if !filepath.IsAbs(path) {
		path = filepath.Join(s.Dir, path)
	}
	data, err := tabular.ReadFile(path)
	if err != nil {
		return File{}, nil, err
	}
	return TableFile(name, path, data), data, nil
}

// TableProblem puts a file's name before a fault in it.
func TableProblem(name string, err error) *problem.Problem {
	p := &problem.Problem{Attribute: "file", Summary: "Cannot read the table", Detail: err.Error()}
	if fault, ok := errors.AsType[*tabular.Error](err); ok {
		if p.Summary = fault.Summary; fault.Option != "" {
			p.Attribute = fault.Option
		}
		name = cmp.Or(fault.File, name)
	}
	errors.As(err, &p)
	return problem.New(p.Attribute, p.Summary, "%s: %s", name, p.Detail)
}

// ReadColumn returns a column's numbers or, given labels, their places. NaN is a
// missing value. lines has the number of each row in the file.
func ReadColumn(c *tabular.Column, labels []string, lines []int) ([]float64, error) {
	if labels == nil {
		return c.Numbers()
	}
	texts, missing := c.Texts()
	values := make([]float64, len(texts))
	for i, label := range texts {
		switch place := tabular.Label(labels, label); {
		case place >= 0:
			values[i] = float64(place)
		case missing[i]:
			values[i] = math.NaN()
		default:
			return nil, problem.New("file", "Unknown label", "Row %d, %s: %q is not %s.\nCorrect it, or add it to the input's labels.",
				lines[i], c, label, phrase.Either(phrase.Quoted(labels)))
		}
	}
	return values, nil
}
