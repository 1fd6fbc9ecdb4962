package tables

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
)

// A namedColumn is a column of the file under its name in the study.
type namedColumn struct {
	name string
	*tabular.Column
	// labels are those that an input block declares, sorted.
	labels []string
	// mayBeText is set for an input that takes its labels from the file.
	mayBeText bool
}

// A columnChoice is the columns that a table uses.
type columnChoice struct {
	file            *tabular.Table
	inputs, outputs []namedColumn
	// gradients holds, for an output, a column per input under the input's name.
	gradients map[string][]namedColumn
	// steps has the columns of the series, one after another, and reductions the outputs that are made of them.
	series     []series.Axis
	steps      []namedColumn
	reductions map[string]reduction
	taken      map[*tabular.Column]string
}

func byName(columns []namedColumn) []namedColumn {
	return slices.SortedFunc(slices.Values(columns), func(a, b namedColumn) int { return cmp.Compare(a.name, b.name) })
}

func namesOf(columns []namedColumn) []string {
	var names []string
	for _, column := range columns {
		names = append(names, column.name)
	}
	return names
}

// take finds a column for each name. No column serves twice.
func (ch *columnChoice) take(attribute string, names []string) ([]namedColumn, error) {
	var columns []namedColumn
	for _, name := range names {
		column, err := ch.file.Find(name)
		if fault, ok := errors.AsType[*tabular.Error](err); ok {
			return nil, fault.At(attribute)
		}
		if other, used := ch.taken[column]; used {
			return nil, problem.New(attribute, "Column used twice", "%q and %q both mean %s. Remove one of them.", other, name, column)
		}
		ch.taken[column] = name
		columns = append(columns, namedColumn{name: strings.ReplaceAll(name, ",", ";"), Column: column})
	}
	return columns, nil
}

func (t *dataTable) chooseColumns(file *tabular.Table, declared []stage.Input) (*columnChoice, error) {
	ch := &columnChoice{file: file, taken: map[*tabular.Column]string{}, gradients: map[string][]namedColumn{}}
	var err error
	if err = t.Series.choose(ch); err != nil {
		return nil, err
	}
	if ch.outputs, err = ch.take("outputs", ch.withoutSeries(t.Outputs)); err != nil {
		return nil, err
	}
	switch {
	case len(declared) > 0:
		err = t.declaredInputs(ch, declared)
	case t.Inputs != nil:
		err = t.listedInputs(ch)
	default:
		err = t.otherInputs(ch)
	}
	if err != nil {
		return nil, err
	}
	if len(ch.inputs) > stage.MaxInputs {
		return nil, problem.New("file", "Too many inputs", "It has %d inputs, and the limit is %d. Choose some in inputs.", len(ch.inputs), stage.MaxInputs)
	}
	t.order = namesOf(ch.inputs)
	return ch, t.Gradients.choose(ch)
}

func (t *dataTable) declaredInputs(ch *columnChoice, declared []stage.Input) (err error) {
	names := stage.InputOrder(declared, nil)
	if t.Inputs != nil {
		if !slices.Equal(slices.Sorted(slices.Values(t.Inputs)), t.law.Inputs) {
			return problem.New("inputs", "Different inputs", "The input blocks make %s its inputs. Remove inputs, or the blocks.", phrase.Series(names, "and"))
		}
		names = t.Inputs
	}
	if ch.inputs, err = ch.take("file", names); err != nil {
		return err
	}
	for i, input := range ch.inputs {
		ch.inputs[i].labels = t.law.Marginals[slices.Index(t.law.Inputs, input.name)].Labels
	}
	return nil
}

func (t *dataTable) listedInputs(ch *columnChoice) (err error) {
	if ch.inputs, err = ch.take("inputs", t.Inputs); err != nil {
		return err
	}
	for i, input := range ch.inputs {
		ch.inputs[i].mayBeText = true
		if _, err := input.Numbers(); err == nil && input.IsNumeric() && input.IsConstant() {
			return problem.New("inputs", "Constant input", "%s has one value only, so its effect cannot be known. Remove it from inputs.", input.Column)
		}
	}
	return nil
}

// otherInputs takes every column that is not known to be something else.
func (t *dataTable) otherInputs(ch *columnChoice) error {
	gradients := t.Gradients.columns(ch.file)
	var headers, reasons []string
	left := map[string][]string{}
	for _, column := range ch.file.Columns {
		if _, used := ch.taken[column]; used || gradients[column] {
			continue
		}
		reason := column.NotAnInput()
		if slices.ContainsFunc(ch.outputs, func(output namedColumn) bool { return column.IsGradientOf(output.Header) }) {
			reason = "a gradient"
		}
		switch {
		case reason == "" && column.Header == "":
			return problem.New("file", "Column without a name", "%s holds numbers but has no header. Give it one, or list the inputs in inputs.", column)
		case reason == "":
			headers = append(headers, column.Header)
		case reason != "empty" || column.Header != "":
			if left[reason] == nil {
				reasons = append(reasons, reason)
			}
			left[reason] = append(left[reason], cmp.Or(column.Header, column.String()))
		}
	}
	for _, reason := range reasons {
		t.notes = append(t.notes, fmt.Sprintf("Left out as %s: %s.", reason, tabular.NameList(left[reason])))
	}
	if headers == nil {
		return problem.New("file", "No inputs", "No column is left to be an input. List the inputs in inputs.\n%s", strings.Join(t.notes, " "))
	}
	var err error
	ch.inputs, err = ch.take("file", headers)
	return err
}
