package starter

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages"
)

// listHeaders has the spellings of each column that a list of inputs may have, as plainWord gives them.
var listHeaders = map[string]*regexp.Regexp{
	"name":         regexp.MustCompile(`^((input|design|uncertain|model)?(parameter|param|par|variable|var|input|factor|symbol|quantity|feature)s?(names?)?|names?)$`),
	"lower":        regexp.MustCompile(`^((range|bounds?|value|x|p)?(lower|low|lo|min|minimum|lb)(bounds?|bnd|limit|lim|value|val)?|lbound|from)$`),
	"upper":        regexp.MustCompile(`^((range|bounds?|value|x|p)?(upper|high|hi|up|max|maximum|ub)(bounds?|bnd|limit|lim|value|val)?|ubound|to)$`),
	"mean":         regexp.MustCompile(`^(mean|average|mu|μ)(value)?$`),
	"sd":           regexp.MustCompile(`^(sd|std|stdev|stddev|standarddeviation|sigma|σ)$`),
	"mode":         regexp.MustCompile(`^(mode|peak|mostlikely|likely|likeliest)(value)?$`),
	"distribution": regexp.MustCompile(`^(dists?|distr|distribution|pdf|law)(type|name)?$`),
	"group":        regexp.MustCompile(`^groups?$`),
	"unit":         regexp.MustCompile(`^units?$`),
	"description":  regexp.MustCompile(`^(description|desc|meaning|comments?|notes?|remarks?)$`),
	"unused":       regexp.MustCompile(`^(|(nominal|default|base|baseline|basecase|initial|start|reference|ref|typical|best)?(value|guess)?|id|no|nr|index|step|levels)$`),
}

var notInWord = regexp.MustCompile(`\(.*\)|\[.*\]|[^\pL\d]`)

// plainWord makes "lowerbound" of "Lower bound (SI)".
func plainWord(text string) string { return notInWord.ReplaceAllString(strings.ToLower(text), "") }

// An inputList is a file with a row for each input, below a header.
type inputList struct {
	// columns has the place of each of the listHeaders that is there, and unused the other headers.
	columns map[string]int
	unused  []string
	rows    [][]stages.Cell
}

// readInputList returns nil for any other file. Reading that as data then reports whatever is wrong with it.
func readInputList(s Source) *inputList {
	if smallFile(s.Path) == "" {
		return nil
	}
	rows, _ := stages.ReadCells(s.Path, stages.FileForm{
		Sheet: s.Sheet, Range: s.Range, Delimiter: strings.ReplaceAll(s.Delimiter, `\t`, "\t"),
		Decimal: s.Decimal, Encoding: s.Encoding, HeaderRow: s.HeaderRow, LastRow: s.LastRow,
	})
	return findInputList(rows)
}

// findInputList returns nil unless a header near the top, or else down the first column, is that of a list of inputs.
func findInputList(rows [][]stages.Cell) *inputList {
	const mostTitles = 10
	for i := range min(len(rows)-1, mostTitles) {
		if list := newInputList(rows[i], rows[i+1:]); list != nil {
			return list
		}
	}
	if len(rows) == 0 || len(rows) > len(listHeaders) || len(rows[0]) < 2 {
		return nil
	}
	turned := make([][]stages.Cell, len(rows[0]))
	for j := range turned {
		for _, row := range rows {
			turned[j] = append(turned[j], cellAt(row, j))
		}
	}
	return newInputList(turned[0], turned[1:])
}

func cellAt(row []stages.Cell, j int) stages.Cell {
	if j < 0 || j >= len(row) {
		return stages.Cell{Line: row[0].Line, Number: math.NaN()}
	}
	return row[j]
}

func isNumber(c stages.Cell) bool { return !math.IsNaN(c.Number) }

func newInputList(header []stages.Cell, rows [][]stages.Cell) *inputList {
	l := &inputList{columns: map[string]int{}, rows: rows}
	firstText := -1
	for j, cell := range header {
		role, word := "", plainWord(cell.Text)
		for name, spellings := range listHeaders {
			if spellings.MatchString(word) {
				role = name
			}
		}
		numeric := slices.ContainsFunc(rows, func(row []stages.Cell) bool { return isNumber(cellAt(row, j)) })
		if firstText < 0 && !numeric && (role == "" || role == "unused") && cellAt(rows[0], j).Text != "" {
			firstText = j
		}
		switch {
		case role == "" && numeric, role == "name" && numeric:
			return nil // Such numbers are measurements.
		case role != "" && role != "unused" && !l.has(role):
			l.columns[role] = j
		case word != "":
			l.unused = append(l.unused, cell.Text)
		}
	}
	if !l.has("name") && firstText >= 0 {
		l.columns["name"] = firstText
		l.unused = slices.DeleteFunc(l.unused, func(text string) bool { return text == header[firstText].Text })
	}
	if !l.has("name") || !l.has("lower", "upper") && !l.has("mean", "sd") {
		return nil
	}
	return l
}

func (l *inputList) has(roles ...string) bool {
	return !slices.ContainsFunc(roles, func(role string) bool { _, ok := l.columns[role]; return !ok })
}

func (l *inputList) cell(row []stages.Cell, role string) stages.Cell {
	if !l.has(role) {
		return cellAt(row, -1)
	}
	return cellAt(row, l.columns[role])
}

// study returns the text of a study with these inputs.
func (l *inputList) study(path string) (text string, notes []string, err error) {
	var inputs []listedInput
	for _, row := range l.rows {
		name := l.cell(row, "name")
		if !slices.ContainsFunc(row, func(c stages.Cell) bool { return c.Text != "" && c.Text != name.Text }) {
			notes = append(notes, fmt.Sprintf("Row %d has only %q, and was skipped.", name.Line, name.Text))
			continue
		}
		input := listedInput{name: name.Text, group: l.cell(row, "group").Text, unit: l.cell(row, "unit").Text, description: l.cell(row, "description").Text}
		if input.group == "NA" {
			input.group = ""
		}
		var note string
		if input.law, input.spread, note, err = l.distribution(row); name.Text == "" {
			err = errors.New("It has no name.")
		} else if slices.ContainsFunc(inputs, func(other listedInput) bool { return other.name == input.name }) {
			err = errors.New("It is listed twice.")
		}
		if err != nil {
			return "", nil, fmt.Errorf("%s, row %d, read as the input %q: %w\nIf the file holds runs, name its output with --output.", path, name.Line, name.Text, err)
		}
		if inputs = append(inputs, input); note != "" {
			notes = append(notes, name.Text+" is "+input.law.Family+"."+note)
		}
	}
	if inputs == nil {
		return "", nil, fmt.Errorf("%s has the header of a list of inputs, but no row with a name and its bounds.", path)
	}
	if l.unused != nil {
		notes = append(notes, "Not used: "+strings.Join(l.unused, ", ")+".")
	}
	text, more := placeholderStudy(inputs, "a list of inputs")
	return text, append(notes, more...), nil
}

// listedFamilies gives the family for each spelling, and the columns of its parameters.
var listedFamilies = []struct {
	spellings, family string
	needs             []string
}{
	{"uniform unif u rectangular", "uniform", []string{"lower", "upper"}},
	{"loguniform logunif", "loguniform", []string{"lower", "upper"}},
	{"triangular triang triangle tri", "triangular", []string{"lower", "mode", "upper"}},
	{"normal norm n gaussian gauss", "normal", []string{"mean", "sd"}},
	{"lognormal lognorm", "lognormal", []string{"mean", "sd"}},
}

// distribution also returns a typical spread, and sentences on any doubt.
func (l *inputList) distribution(row []stages.Cell) (d stages.Distribution, spread float64, note string, err error) {
	given := func(role string) bool { return l.cell(row, role).Text != "" }
	written, implied := l.cell(row, "distribution").Text, "uniform"
	if given("sd") || !l.has("lower") {
		implied = "normal"
	} else if given("mode") {
		implied = "triangular"
	}
	var needs []string
	for _, f := range listedFamilies {
		if slices.Contains(strings.Fields(f.spellings), cmp.Or(plainWord(written), implied)) {
			d.Family, needs = f.family, f.needs
		}
	}
	if needs == nil {
		return d, 0, "", fmt.Errorf("%q is not uniform, loguniform, triangular, normal or lognormal. Write one of these, and change it in the study.", written)
	}
	for _, role := range needs {
		cell := l.cell(row, role)
		if cell.Text == "" {
			return d, 0, "", fmt.Errorf("A %s distribution needs numbers in the columns %s, and %s has none.", d.Family, strings.Join(needs, ", "), role)
		} else if !isNumber(cell) {
			return d, 0, "", fmt.Errorf("%q is no number, or its decimal mark is in doubt. Correct it, or set --decimal.", cell.Text)
		}
		d.Params = append(d.Params, cell.Number)
	}
	first, last := d.Params[0], d.Params[len(d.Params)-1]
	if needs[0] == "lower" && first == last {
		return fixedAt(first), 1, "", nil
	} else if needs[0] == "lower" {
		return d, last - first, "", stages.CheckDistribution(d)
	}
	if given("lower") || given("upper") {
		note = " Its bounds were not used."
	}
	if d.Family == "lognormal" {
		note += " Its mean and sd were taken as its own, not as those of its logarithm."
		d, err = stages.DistributionFromMoments(d.Family, first, last)
	}
	return d, 4 * last, note, cmp.Or(err, stages.CheckDistribution(d))
}
