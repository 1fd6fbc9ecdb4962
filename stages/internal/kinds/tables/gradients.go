package tables

import (
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
)

// gradientNames tells, by output, which columns hold its derivatives: a name per
// input, or one pattern in which %s is an input's name and %d the digits that end it.
type gradientNames map[string][]string

func (g *gradientNames) Decode(c *stage.Checker, a stage.Attribute, s stage.Setting) {
	byOutput, ok := s.(stage.Map)
	if !ok {
		c.WrongType(a, `a map such as { y = "dy_d%s" } or { y = ["dy_da", "dy_db"] }`, s)
	}
	*g = gradientNames{}
	for _, output := range stage.SortedKeys(byOutput) {
		names, ok := byOutput[output].(stage.List)
		if !ok {
			names = stage.List{byOutput[output]}
		}
		(*g)[output] = []string{}
		for _, name := range names {
			(*g)[output] = append((*g)[output], c.Text(a, name))
		}
	}
}

func expandPattern(names, inputs []string) []string {
	if len(names) != 1 || !strings.Contains(names[0], "%s") && !strings.Contains(names[0], "%d") {
		return names
	}
	expanded := make([]string, len(inputs))
	for j, input := range inputs {
		expanded[j] = strings.NewReplacer("%s", tabular.WithoutUnit(input), "%d", tabular.Suffix(input)).Replace(names[0])
	}
	return expanded
}

// reorderedPattern returns a pattern that gives the same names in another order, if there is one.
func reorderedPattern(names, inputs []string) string {
	for _, input := range inputs {
		bare := tabular.WithoutUnit(input)
		at := strings.LastIndex(names[0], bare)
		if at < 0 {
			continue
		}
		pattern := names[0][:at] + "%s" + names[0][at+len(bare):]
		expanded := expandPattern([]string{pattern}, inputs)
		if !slices.Equal(expanded, names) && slices.Equal(slices.Sorted(slices.Values(expanded)), slices.Sorted(slices.Values(names))) {
			return pattern
		}
	}
	return ""
}

// columns returns those that would be gradients if every column were an input.
func (g gradientNames) columns(file *tabular.Table) map[*tabular.Column]bool {
	var headers []string
	for _, column := range file.Columns {
		headers = append(headers, column.Header)
	}
	found := map[*tabular.Column]bool{}
	for _, names := range g {
		for _, name := range expandPattern(names, headers) {
			if column, err := file.Find(name); err == nil {
				found[column] = true
			}
		}
	}
	return found
}

func (g gradientNames) choose(ch *columnChoice) error {
	inputs, outputs := namesOf(ch.inputs), namesOf(ch.outputs)
	for _, output := range stage.SortedKeys(g) {
		if !slices.Contains(outputs, output) {
			return problem.New("gradients", "Unknown output", "%q is not in outputs, which has %s.%s", output, phrase.Series(outputs, "and"), phrase.DidYouMean(output, outputs))
		}
		names := expandPattern(g[output], inputs)
		if len(names) != len(inputs) {
			return problem.New("gradients", "Wrong number of gradients", "%s has %s, but there are %s: %s.\nGive one for each, in that order.",
				output, phrase.Counted(len(names), "gradient column"), phrase.Counted(len(inputs), "input"), tabular.NameList(inputs))
		}
		if pattern := reorderedPattern(names, inputs); pattern != "" {
			return problem.New("gradients", "Gradients in another order", "The gradient columns of %s are named after the inputs, but not in their order: %s.\n"+
				"Reorder them, or write %q to match them by name.", output, tabular.NameList(inputs), pattern)
		}
		columns, err := ch.take("gradients", names)
		if err != nil {
			return err
		}
		for j := range columns {
			columns[j].name = inputs[j]
		}
		ch.gradients[output] = columns
	}
	return nil
}
