package stage

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/rounding"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// Bounds on a [rounding.Loss].
const (
	// erasedOrder is lost when nine runs in ten get the same text.
	erasedOrder = 0.7
	// ruinousLoss, coarseLoss and fineLoss are those of about 2, 50 and 10,000 equal steps.
	ruinousLoss, coarseLoss, fineLoss = 0.25, 4e-4, 1e-8
)

// fortranField is how many characters of a number CalculiX and other Fortran programs read.
const fortranField = 20

// A formatCheck holds a program's placeholders against the inputs' distributions.
type formatCheck struct {
	*Program
	templates map[string]string
	place     func(attribute string) string
	problems  []*problem.Problem
}

// CheckFormats returns an error for each format of a program that erases an input, and keeps
// lesser faults for [Stage.FormatWarnings]. place names the file and line of an attribute of the model.
//
// Deprecated: Only package hclspec needs it.
func (m *Model) CheckFormats(spec simulator.Spec, inputs []Input, place func(attribute string) string) []*problem.Problem {
	c := formatCheck{Program: m.program, templates: map[string]string{}, place: place}
	for target, source := range spec.Templates {
		c.templates[slashed(target)] = source
	}
	// A deck may hold one placeholder thousands of times, and its first line is enough.
	byInput := map[string][]simulator.Placeholder{}
	var calculated []string
	for _, p := range c.Placeholders() {
		if p.Calculated() && byInput[p.Input] == nil {
			calculated = append(calculated, p.Input)
		}
		if !slices.ContainsFunc(byInput[p.Input], p.Same) {
			byInput[p.Input] = append(byInput[p.Input], p)
		}
	}
	for _, input := range inputs {
		if uses := byInput[input.Name]; uses != nil {
			if d, err := dist.New(input.Distribution); err == nil {
				c.checkInput(rounding.SampleOf(d), uses)
			}
		}
	}
	for _, input := range c.fixed {
		c.checkInput(rounding.SampleFrom([]float64{input.Value}), byInput[input.Name])
	}
	column := drawColumns(inputs)
	for _, source := range calculated {
		uses := byInput[source]
		if sample := rounding.SampleFrom(uses[0].Values(formatDraws, column)); sample.Values != nil {
			c.checkInput(sample, uses)
		}
	}
	return c.problems
}

// formatDraws is the number of points at which a formula in a placeholder is tried.
const formatDraws = 1000

// drawColumns returns a source of fixed, independent draws of each input.
func drawColumns(inputs []Input) func(name string) []float64 {
	columns := map[string][]float64{}
	return func(name string) []float64 {
		if columns[name] != nil {
			return columns[name]
		}
		column, stream := slices.Repeat([]float64{math.NaN()}, formatDraws), random.Fixed("formats of "+name)
		if i := slices.IndexFunc(inputs, func(input Input) bool { return input.Name == name }); i >= 0 {
			if d, err := dist.New(inputs[i].Distribution); err == nil {
				for row := range column {
					column[row] = d.Quantile(stream.Uniform(row))
				}
			}
		}
		columns[name] = column
		return column
	}
}

// checkConstant reports a format that changes a number which is the same in every run.
func (c *formatCheck) checkConstant(sample rounding.Sample, p simulator.Placeholder, loss rounding.Loss, alsoInFull bool) {
	effect := fmt.Sprintf("%s: %s writes %s, which is %.6g, as %s. Use %s.", c.where(p), p.Format, p.Input, loss.Value, loss.Text, finerFormat(sample, p.NumberFormat()))
	if loss.Share() >= ruinousLoss && !alsoInFull {
		c.problems = append(c.problems, problem.New(p.Attribute, "Format erases a number", "%s", effect))
	} else {
		c.warn("%s", effect)
	}
}

func (c *formatCheck) checkInput(sample rounding.Sample, uses []simulator.Placeholder) {
	losses := make([]rounding.Loss, len(uses))
	for i, p := range uses {
		losses[i] = sample.Lost(p.NumberFormat().Text)
	}
	// Where the program also gets the input in full, a coarse copy may be only a title or a file's name.
	alsoInFull := slices.ContainsFunc(losses, func(l rounding.Loss) bool { return l.Share() <= coarseLoss })
	for i, p := range uses {
		loss, format := losses[i], p.NumberFormat()
		if p.Target != "" && format.Shortest() {
			c.checkLength(sample, p)
		}
		if loss.Share() <= coarseLoss {
			continue
		}
		if p.Calculated() && len(sample.Values) == 1 || isFixed(c.fixed, p.Input) {
			c.checkConstant(sample, p, loss, alsoInFull)
			continue
		}
		effect := fmt.Sprintf("%s: %s leaves %s only %s, and writes %.6g as %s.", c.where(p), p.Format, p.Input, phrase.Counted(loss.Distinct, "value"), loss.Value, loss.Text)
		if loss.Order < coarseLoss {
			effect = fmt.Sprintf("%s: %s changes the values of %s by about %.2g%% of its variance.", c.where(p), p.Format, p.Input, 100*loss.Variance)
		}
		wayOut := fmt.Sprintf("Use %s.", finerFormat(sample, format))
		// Rounding to a few whole numbers may be meant, as for a switch or a count.
		toWhole := format.Verb == 'f' && format.Precision == 0
		if toWhole && p.Calculated() {
			wayOut += " If whole numbers are meant, call round."
		} else if toWhole {
			wayOut += " If whole numbers are meant, give the input a discrete distribution."
		}
		switch erased := loss.Order >= erasedOrder || loss.Share() >= ruinousLoss && !toWhole; {
		case erased && !alsoInFull:
			c.problems = append(c.problems, problem.New(p.Attribute, "Format erases an input",
				"%s The program would not see %s vary as declared, so the results would be wrong.\n%s", effect, p.Input, wayOut))
		case alsoInFull:
			c.warn("%s It is written in full elsewhere, but the results are wrong if the program calculates with this copy. %s", effect, wayOut)
		default:
			c.warn("%s The program sees a coarser input than the analysis assumes, which blurs the tails. %s", effect, wayOut)
		}
	}
}

// checkLength warns of long texts. A cut exponent ruins a number, where cut decimals seldom matter,
// so those must be common.
func (c *formatCheck) checkLength(sample rounding.Sample, p simulator.Placeholder) {
	const commonDecimals, commonExponents = 0.05, 0.0015
	var risk float64
	var example string
	for i, v := range sample.Values {
		switch text := p.NumberFormat().Text(v); {
		case cutsExponent(text):
			risk, example = risk+sample.Weights[i]/commonExponents, text
		case len(text) > fortranField:
			if risk += sample.Weights[i] / commonDecimals; example == "" {
				example = text
			}
		}
	}
	if risk >= 1 {
		c.warn("%s", tooLong(c.where(p), p, example))
	} else {
		c.seldomLong = append(c.seldomLong, placedInput{p, c.where(p)})
	}
}

func cutsExponent(text string) bool { return len(text) > fortranField && strings.Contains(text, "e") }

func tooLong(where string, p simulator.Placeholder, text string) string {
	return fmt.Sprintf("%s: ${%s} writes numbers such as %s, of %d characters. A Fortran program such as CalculiX reads only the first %d, "+
		"and gives no error. Write ${%s:%%.12e}.", where, strings.TrimSuffix(p.Input+":"+p.Format, ":"), text, len(text), fortranField, p.Input)
}

func (c *formatCheck) where(p simulator.Placeholder) string {
	if p.Target != "" {
		return fmt.Sprintf("%s line %d", c.templates[p.Target], p.Line)
	}
	return c.place(p.Attribute) + ", in " + p.Attribute
}

func (c *formatCheck) warn(format string, args ...any) {
	c.formatWarnings = append(c.formatWarnings, fmt.Sprintf(format, args...))
}

// finerFormat returns the format with the shortest texts that loses next to nothing. It keeps the width if they fit.
func finerFormat(sample rounding.Sample, coarse simulator.NumberFormat) (best simulator.NumberFormat) {
	const exact = 16
	shortest := 0
	for _, verb := range []byte{coarse.Verb, 'e'} {
		f := coarse
		for f.Verb, f.Precision = verb, 1; f.Precision < exact && sample.Lost(f.Text).Share() > fineLoss; {
			f.Precision++
		}
		longest := 0
		for _, v := range sample.Values {
			longest = max(longest, len(f.Text(v)))
		}
		if (verb == 'e' || f.Precision < exact) && (shortest == 0 || longest < shortest) {
			best, shortest = f, longest
		}
	}
	if best.Width > 0 {
		best.Width = max(best.Width, shortest)
	}
	return best
}

// FormatWarnings tells where the stage's program is handed an input too coarsely, or in too many
// characters. They are known before any run.
func (s *Stage) FormatWarnings() []string {
	if !s.RunsProgram() {
		return nil
	}
	return slices.Clone(s.shape.Call.Program.formatWarnings)
}

// formatFindings is what CheckFormats leaves for later.
type formatFindings struct {
	formatWarnings []string
	// seldomLong holds the placeholders whose texts are too seldom long to be warned of in advance.
	seldomLong []placedInput
}

type placedInput struct {
	simulator.Placeholder
	where string
}

// NoteLongNumbers warns where one of the points has such a rare long text, whose exponent a reader may cut.
func (j *Job) NoteLongNumbers(p *Program, points [][]float64) {
	for _, use := range p.seldomLong {
		values := use.Values(len(points), func(input string) []float64 {
			i, column := slices.Index(p.Inputs(), input), make([]float64, len(points))
			for row, point := range points {
				column[row] = point[i]
			}
			return column
		})
		for row, v := range values {
			if text := use.NumberFormat().Text(v); cutsExponent(text) {
				j.Notice("At row %d, %s", row+1, tooLong(use.where, use.Placeholder, text))
				break
			}
		}
	}
}
