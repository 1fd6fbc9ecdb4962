package starter

import (
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages"
)

// namesColumns reports whether the user's flags show that the file is a table of runs.
func (s Source) namesColumns() bool {
	return len(slices.Concat(s.Beside, s.Inputs, s.Outputs, s.Ignored, s.Columns, s.Missing)) > 0
}

func fromData(source Source, folder string) (Study, error) {
	written, settings := source.readingOptions()
	paths := append([]string{source.Path}, source.Beside...)
	settings["file"] = textList(paths)
	survey, err := stages.SurveyColumns(source.ColumnChoices, settings)
	if err != nil {
		return Study{}, fmt.Errorf("%w\n`tailwise init --help` lists the flags for reading a file.", err)
	}
	for i, path := range paths {
		paths[i] = relative(path, folder)
	}
	table := append([]setting{{"file", quoteOneOrList(paths)}}, written...)
	if survey.Columns != nil {
		table = append(table, setting{"columns", fmt.Sprintf(`concat([for i in range(1, %d) : "x${i}"], ["y"])`, len(survey.Columns))})
		survey.Notes = append(survey.Notes, "The file has no header, so the names are made up; --columns gives your own.")
	}
	table = append(table, setting{"inputs", quoteList(survey.Inputs)}, setting{"outputs", quoteList(survey.Outputs)})
	if survey.Gradients != nil {
		var entries []string
		for _, output := range slices.Sorted(maps.Keys(survey.Gradients)) {
			entries = append(entries, quote(output)+" = "+quoteOneOrList(survey.Gradients[output]))
		}
		table = append(table, setting{"gradients", "{ " + strings.Join(entries, ", ") + " }"})
	}
	if survey.Incomplete > 0 {
		table = append(table, setting{"on_missing", `"drop"`})
	}
	var outputs []string
	for _, name := range survey.Outputs {
		outputs = append(outputs, strings.ReplaceAll(name, ",", ";"))
	}
	text := "# Runs that were made already. With no input blocks, the inputs' distribution is estimated from the rows."
	for _, doubt := range survey.Doubts {
		text += "\n# CHECK: " + strings.Join(strings.Fields(doubt), " ")
	}
	text += block(`table "runs"`, table...) + tableStudy("table.runs", outputs) + activeSubspaces("table.runs", survey.Gradients)
	read := fmt.Sprintf("Rows: %d. Inputs: %d. Outputs: %s.", survey.Rows, len(survey.Inputs), strings.Join(outputs, ", "))
	return Study{Text: text, Roles: survey.Roles, Notes: append([]string{read}, survey.Notes...), Doubts: survey.Doubts}, nil
}

// activeSubspaces returns a block for each output that has gradients.
func activeSubspaces(table string, gradients map[string][]string) (text string) {
	if len(gradients) > 0 {
		text = "\n# Along which few directions does an output vary, by its gradients?"
	}
	taken := map[string]bool{}
	for _, output := range slices.Sorted(maps.Keys(gradients)) {
		text += block("subspace "+quote(identifier(output, "output_", taken)),
			setting{"from", table}, setting{"output", quote(strings.ReplaceAll(output, ",", ";"))}, setting{"method", `"active"`})
	}
	return text
}

func quoteOneOrList(items []string) string {
	if len(items) == 1 {
		return quote(items[0])
	}
	return quoteList(items)
}

func textList(items []string) (list stages.List) {
	for _, item := range items {
		list = append(list, stages.Text(item))
	}
	return list
}

// readingOptions returns those that were given, as they are written and as they are read.
func (s Source) readingOptions() (written []setting, settings map[string]stages.Setting) {
	settings = map[string]stages.Setting{}
	for _, o := range []setting{{"sheet", s.Sheet}, {"range", s.Range}, {"delimiter", strings.ReplaceAll(s.Delimiter, `\t`, "\t")}, {"decimal", s.Decimal}, {"encoding", s.Encoding}} {
		if o.value != "" {
			written, settings[o.name] = append(written, setting{o.name, quote(o.value)}), stages.Text(o.value)
		}
	}
	addRow := func(name string, row int) {
		if row != 0 {
			written, settings[name] = append(written, setting{name, fmt.Sprint(row)}), stages.Number(row)
		}
	}
	addRow("header_row", s.HeaderRow)
	addRow("last_row", s.LastRow)
	if s.Columns != nil {
		names := strings.Split(strings.Join(s.Columns, ","), ",")
		for i, name := range names {
			names[i] = strings.TrimSpace(name)
		}
		written, settings["columns"] = append(written, setting{"columns", quoteList(names)}), textList(names)
	}
	if s.Missing != nil {
		var marks, literals []string
		for _, given := range s.Missing {
			// A comma may part two marks, or be the decimal mark of one.
			if s.Decimal == "," {
				marks = append(marks, given)
			} else {
				marks = append(marks, strings.Split(given, ",")...)
			}
		}
		for i, mark := range marks {
			mark = strings.TrimSpace(mark)
			literal := quote(mark)
			if v, err := strconv.ParseFloat(strings.Replace(mark, ",", ".", 1), 64); err == nil && !math.IsNaN(v) && !math.IsInf(v, 0) {
				mark = strconv.FormatFloat(v, 'g', -1, 64)
				literal = mark
			}
			marks[i], literals = mark, append(literals, literal)
		}
		written, settings["missing"] = append(written, setting{"missing", "[" + strings.Join(literals, ", ") + "]"}), textList(marks)
	}
	return written, settings
}

// relative returns the way from the study's folder to a file, unless the user gave an absolute one.
func relative(path, folder string) string {
	target, err := filepath.Abs(path)
	if err != nil || filepath.IsAbs(path) {
		return path
	}
	if folder, err = filepath.Abs(folder); err != nil {
		return target
	}
	if way, err := filepath.Rel(folder, target); err == nil {
		return filepath.ToSlash(way)
	}
	return target
}
