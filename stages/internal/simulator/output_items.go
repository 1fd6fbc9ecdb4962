package simulator

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// Summaries are the values of match that make one number of many.
var Summaries = []string{"max", "min", "max_abs", "mean", "sum"}

// mostItems bounds the numbers that a run gives for one series.
const mostItems = 2_000_000

// items takes the texts that a scanner finds for one output, and keeps what its reader needs of them.
type items struct {
	reader reader
	count  int
	// text is the one that was chosen, or the first that is no good number.
	text  string
	value float64
	// values and steps have a line for each item of a series.
	values, steps strings.Builder
	fault         string
	// ended is set once no later item can matter.
	ended bool
}

// add takes an item, with its place on the solver's own axis or "".
func (c *items) add(step, text string) {
	if c.ended {
		return
	}
	switch c.count++; {
	case c.reader.Series != nil && c.count > mostItems:
		c.fail(fmt.Sprintf("it has more than %d numbers; print fewer steps", mostItems))
	case c.reader.Series != nil:
		addLine(&c.values, text)
		if step != "" {
			addLine(&c.steps, step)
		}
	case c.reader.Match != "":
		c.summarize(text)
	default:
		c.text, c.ended = text, c.reader.First
	}
}

func addLine(lines *strings.Builder, text string) {
	lines.WriteString(strings.Join(strings.Fields(text), " "))
	lines.WriteByte('\n')
}

func (c *items) fail(fault string) { c.fault, c.ended = fault, true }

// summarize stops at a failed number, which a maximum or a mean would hide.
func (c *items) summarize(text string) {
	v, err := parseNumber(text)
	switch match := c.reader.Match; {
	case err != nil || IsFailureValue(v, c.reader.failureValues):
		c.text, c.ended = text, true
	case match == "max_abs":
		c.value = max(c.value, math.Abs(v))
	case c.count == 1:
		c.value = v
	case match == "max":
		c.value = max(c.value, v)
	case match == "min":
		c.value = min(c.value, v)
	default:
		c.value += v
	}
}

// reading returns what was found. none says why there may be no item.
func (c *items) reading(none string) reading {
	switch {
	case c.fault != "":
		return reading{Fault: c.fault}
	case c.count == 0:
		return reading{Fault: none}
	case c.reader.Series != nil:
		return reading{Text: c.values.String(), Steps: c.steps.String()}
	case c.reader.Match == "" || c.ended:
		return reading{Text: c.text}
	case c.reader.Match == "mean":
		return reading{Text: strconv.FormatFloat(c.value/float64(c.count), 'g', -1, 64)}
	}
	return reading{Text: strconv.FormatFloat(c.value, 'g', -1, 64)}
}

// width is how many values the reader gives.
func (r reader) width() int {
	if r.Series != nil {
		return len(r.Series.Values)
	}
	return 1
}

// parse returns the reader's values, or a cause that follows "output NAME". failed is
// set if the run is at fault, however the output is declared.
func (r reader) parse(found reading) (values []float64, cause string, failed bool) {
	texts := []string{found.Text}
	if r.Series != nil {
		texts = strings.Split(strings.TrimSuffix(found.Text, "\n"), "\n")
	}
	for i, text := range texts {
		v, err := parseNumber(text)
		if err == nil && !IsFailureValue(v, r.failureValues) {
			values = append(values, v)
			continue
		}
		if r.Series != nil {
			cause = fmt.Sprintf("at number %d of %d ", i+1, len(texts))
		}
		switch {
		case err == nil:
			return nil, cause + fmt.Sprintf("is %s, one of its failure_values", numberValue(v)), true
		case r.Series == nil && strings.HasPrefix(text, "["):
			return nil, `is a list, not a number; give it series = { name = "time", values = [...] }, or a match such as "max"`, false
		}
		return nil, cause + err.Error(), numberLike(strings.TrimSpace(text))
	}
	if r.Series == nil {
		return values, "", false
	}
	values, cause = r.onAxis(values, strings.Fields(found.Steps))
	return values, cause, false
}

// onAxis returns a series at its declared steps, given the solver's own if it has any.
func (r reader) onAxis(y []float64, steps []string) (values []float64, cause string) {
	axis := r.Series
	switch {
	case len(steps) == 0 && len(y) == len(axis.Values):
		return y, ""
	case len(steps) == 0:
		return nil, fmt.Sprintf("has %d numbers, but its series has %d values; give one for each, or give the program's own %s beside them to have them interpolated",
			len(y), len(axis.Values), axis.Name)
	case len(steps) != len(y):
		return nil, fmt.Sprintf("has %d numbers, but %s has %d", len(y), axis.Name, len(steps))
	}
	at := make([]float64, len(steps))
	for i, text := range steps {
		var err error
		if at[i], err = parseNumber(text); err != nil {
			return nil, fmt.Sprintf("has a %s that %v", axis.Name, err)
		}
	}
	values, err := axis.Interpolate(at, y)
	if err != nil {
		return nil, err.Error()
	} else if slices.ContainsFunc(values, func(v float64) bool { return !linalg.Finite(v) }) {
		return nil, "overflows when it is interpolated"
	}
	return values, ""
}
