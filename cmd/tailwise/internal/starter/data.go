package starter

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/tailwise-uq/tailwise/stages"
)

func fromData(source Source, folder string) (text string, notes []string, err error) {
	written, settings := source.readingOptions()
	survey, err := stages.SurveyTable(source.Path, source.Outputs, settings)
	if err != nil {
		return "", nil, fmt.Errorf("%w\n`tailwise init --help` lists the flags for reading a file.", err)
	}
	table := append([]setting{{"file", quote(relative(source.Path, folder))}}, written...)
	if survey.Columns != nil {
		table = append(table, setting{"columns", fmt.Sprintf(`concat([for i in range(1, %d) : "x${i}"], ["y"])`, len(survey.Columns))})
	}
	table = append(table, setting{"inputs", quoteList(survey.Inputs)}, setting{"outputs", quoteList(survey.Outputs)})
	if survey.Incomplete > 0 {
		table = append(table, setting{"on_missing", `"drop"`})
	}
	var outputs []string
	for _, name := range survey.Outputs {
		outputs = append(outputs, strings.ReplaceAll(name, ",", ";"))
	}
	text = "# Runs that were made already. With no input blocks, their law is estimated from the rows." +
		block(`table "runs"`, table...) + tableStudy("table.runs", outputs)
	read := fmt.Sprintf("Rows: %d. Inputs: %d. Outputs: %s.", survey.Rows, len(survey.Inputs), strings.Join(outputs, ", "))
	return text, append([]string{read}, survey.Notes...), nil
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
