package tables

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/roles"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
)

var (
	recordName = regexp.MustCompile(`^((run|job|sim|solver|exit|return)?(status|code)|exit|(is)?(success(ful)?|converged|failed|ok|valid)|(random|rng)?seed|(error)?(message|msg)|notes?|comments?|remarks?|host(name)?)$`)
	failedWord = regexp.MustCompile(`(?i)^(fail|diverg|error|crash|abort|time.?out|timed.out|killed|(not?|un|non).?conv|\*+$)`)
)

// leaveOutByContent settles the columns that are not varying numbers, and reads the others.
func (c *cast) leaveOutByContent() error {
	var last *member
	for _, m := range c.members {
		if m.role == noRole {
			continue
		}
		reason := m.NotAnInput()
		if m.values = m.Values(); m.IsText() && m.role != outputRole {
			reason = m.readLabels(reason)
		}
		switch {
		case m.chosen:
		case recordName.MatchString(plainName(m.Header)):
			m.set(noRole, "a record of the run, by its name")
		case m.hasFailed(reason, m == c.members[len(c.members)-1]):
			m.set(outputRole, "has hardly any values")
		case reason != "":
			m.set(noRole, reason)
		case m.Header == "":
			return problem.New("file", "Column without a name", "%s holds values but has no header. Give it one, or name all the columns with --columns.", m.Column)
		case m.labels != nil:
			m.set(inputRole, "text with "+phrase.Counted(len(m.labels), "value"))
		case m.position == 0 && isNumbering(m.values):
			m.set(noRole, "a run counter")
		}
		if m.role != noRole || m.reason == "text" {
			last = m
		}
	}
	if last != nil && last.reason == "text" && c.given.Outputs == nil {
		c.doubt("%q comes last, where an output often does, but is text. If it should hold numbers, correct it and name it with --output.", last.name)
	}
	return nil
}

// readLabels tells categories from names and remarks, and from numbers among which many runs failed.
// It returns why the column is no variable, or "".
func (m *member) readLabels(reason string) string {
	if reason != "text" && !m.chosen {
		return reason
	}
	texts, missing := m.Texts()
	found, numbers, failures := map[string]bool{}, map[float64]bool{}, 0
	var present, numeric int
	for i, text := range texts {
		if missing[i] {
			continue
		}
		if present++; len(found) <= maxFoundLabels {
			found[text] = true
		}
		if !math.IsNaN(m.values[i]) {
			numbers[m.values[i]], numeric = true, numeric+1
		} else if failedWord.MatchString(text) {
			failures++
		}
	}
	fewLabels := len(found) <= fewLevels && 2*len(found) <= present
	switch {
	case failures+numeric == present, 2*len(numbers) > numeric && len(found)-len(numbers) <= fewLevels && !m.chosen, len(numbers) > fewLevels:
		return "" // Numbers, of which checkCells will report the words.
	case m.chosen && len(found) <= maxFoundLabels, fewLabels && len(found) > 1 && 2*present > len(texts):
		m.labels = stage.SortedKeys(found)
		m.values, _ = stage.ReadColumn(m.Column, m.labels, m.Lines()) // Every text is among the labels.
		return ""
	case len(found) == 1:
		return "constant"
	}
	return reason
}

// hasFailed recognises an output with too few numbers to look like a variable.
func (m *member) hasFailed(reason string, isLast bool) bool {
	if m.Header == "" || !isLast && !outputName.MatchString(plainName(m.Header)) {
		return false
	}
	if reason == "empty" {
		texts, _ := m.Texts()
		return outputName.MatchString(plainName(m.Header)) || plainName(m.Header) == "y" || strings.Join(texts, "") != ""
	}
	return reason == "constant" && !m.IsText() && m.isSparse()
}

func (m *member) present() int {
	return len(m.values) - len(dataset.NonFiniteRows([][]float64{m.values}))
}

// isSparse reports whether most of the column's values are missing.
func (m *member) isSparse() bool { return 2*m.present() < len(m.values) }

// isNumbering recognises rising whole numbers from about 1 with few gaps, as failed runs leave them.
func isNumbering(values []float64) bool {
	const manyRows = 20
	for i, v := range values {
		if v != math.Trunc(v) || i > 0 && v <= values[i-1] {
			return false
		}
	}
	return len(values) >= manyRows && values[0] >= 0 && values[len(values)-1] < 1.5*float64(len(values))
}

// checkCells words for init what a table block would refuse.
func (m *member) checkCells() error {
	if m.labels != nil || m.role == inputRole && m.chosen && m.IsText() {
		return nil
	}
	if _, err := m.Numbers(); err == nil && m.present() < 2 {
		return problem.New("file", "No values", "%s is taken for an %s, but has %s in %s.\nFill it in, or leave it out with --ignore.",
			m.Column, m.role, phrase.Counted(m.present(), "number"), phrase.Counted(len(m.values), "row"))
	} else if err == nil {
		return nil
	}
	texts, missing := m.Texts()
	var lines []int
	words := map[string]bool{}
	for i, text := range texts {
		if math.IsNaN(m.values[i]) && !missing[i] {
			lines, words[text] = append(lines, m.Lines()[i]), true
		}
	}
	if lines == nil {
		return nil
	}
	marks := stage.SortedKeys(words)
	flags := "--missing " + strings.Join(phrase.Quoted(marks[:min(len(marks), 3)]), " --missing ")
	return problem.New("file", "Not a number", "%s is taken for an %s, but is not a number in %d of %d rows: it has %s in %s.\n"+
		"If such a cell stands for no value, add %s, which is missing = [%s] in a study. Otherwise correct it, or leave the column out with --ignore.",
		m.Column, m.role, len(lines), len(texts), tabular.NameList(marks), tabular.RowList(lines), flags, tabular.NameList(marks[:min(len(marks), 3)]))
}

// drawSample takes the rows that are complete in the columns that mostly are.
func (c *cast) drawSample() {
	var columns [][]float64
	var sampled []*member
	for _, m := range c.members {
		if (m.role != noRole || m.reason == "constant" && !m.IsText()) && m.values != nil && !m.isSparse() {
			sampled, columns = append(sampled, m), append(columns, m.values)
		}
	}
	if columns == nil {
		return
	}
	rows := dataset.RowsLeft(len(columns[0]), 1, dataset.NonFiniteRows(columns))
	if len(rows) < 2 {
		return
	}
	columns = nil
	var levels []int
	for _, m := range sampled {
		values := dataset.PickRows([][]float64{m.values}, rows)[0]
		if m.labels != nil && !m.chosen && slices.Min(values) == slices.Max(values) {
			m.set(noRole, "constant in the complete rows")
			continue
		}
		m.place, columns, levels = len(columns), append(columns, values), append(levels, len(m.labels))
	}
	if columns != nil {
		c.sample = roles.New(columns, levels)
	}
}
