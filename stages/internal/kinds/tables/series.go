package tables

import (
	"regexp"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
)

// columnRuns tells, by output, which run of columns holds a series.
type columnRuns map[string]columnRun

// A columnRun goes from one header to another. Without Values, the steps are the numbers in the headers.
type columnRun struct {
	Name, From, To string
	Values         []float64
}

func (r *columnRuns) Decode(c *stage.Checker, a stage.Attribute, s stage.Setting) {
	const wanted = `a map such as { infected = { name = "day", from = "I0", to = "I119" } }, perhaps with values = [...]`
	byOutput, sound := s.(stage.Map)
	*r = columnRuns{}
	for _, output := range stage.SortedKeys(byOutput) {
		settings, _ := byOutput[output].(stage.Map)
		run := columnRun{Name: "step"}
		texts := map[string]*string{"name": &run.Name, "from": &run.From, "to": &run.To}
		for _, key := range stage.SortedKeys(settings) {
			if text := texts[key]; text != nil {
				*text = c.Text(a, settings[key])
				continue
			}
			values, isList := settings[key].(stage.List)
			sound = sound && isList && key == "values"
			for _, value := range values {
				number, isNumber := value.(stage.Number)
				run.Values, sound = append(run.Values, float64(number)), sound && isNumber
			}
		}
		(*r)[output], sound = run, sound && run.From != "" && run.To != ""
	}
	if !sound || len(byOutput) == 0 {
		c.WrongType(a, wanted, s)
	}
}

func (r columnRuns) choose(ch *columnChoice) error {
	for _, output := range stage.SortedKeys(r) {
		run := r[output]
		ends, err := ch.take("series", []string{run.From, run.To})
		if err != nil {
			return err
		}
		first, last := slices.Index(ch.file.Columns, ends[0].Column), slices.Index(ch.file.Columns, ends[1].Column)
		if last < first {
			return problem.New("series", "Reversed columns", "%s comes after %s. Swap from and to.", ends[0].Column, ends[1].Column)
		}
		columns, axis := ch.file.Columns[first:last+1], series.Axis{Output: output, Name: run.Name, Values: run.Values}
		if axis.Values == nil {
			axis.Values = stepsInHeaders(columns)
		}
		if len(axis.Values) != len(columns) {
			return problem.New("series", "Wrong length", "%s has %d values, but there are %d columns from %q to %q.", output, len(axis.Values), len(columns), run.From, run.To)
		} else if err := axis.Check(); err != nil {
			return problem.New("series", "Invalid series", "%v", err)
		}
		for step, column := range columns {
			if other, used := ch.taken[column]; used && step > 0 && step < len(columns)-1 {
				return problem.New("series", "Column used twice", "%s is a step of %s, and of another series as %q.", column, output, other)
			}
			ch.taken[column], ch.steps = axis.Column(step), append(ch.steps, namedColumn{name: axis.Column(step), Column: column})
		}
		ch.series = append(ch.series, axis)
	}
	return nil
}

var lastNumber = regexp.MustCompile(`((?:^-|\B-)?\d*\.?\d+(?:[eE][-+]?\d+)?)\D*$`)

// stepsInHeaders returns the last number in each header if they rise, and otherwise 0, 1, 2 and so on.
func stepsInHeaders(columns []*tabular.Column) []float64 {
	var found, counted []float64
	for step, column := range columns {
		counted = append(counted, float64(step))
		if m := lastNumber.FindStringSubmatch(column.Header); m != nil {
			v, _ := strconv.ParseFloat(m[1], 64) // Check refuses one out of range.
			found = append(found, v)
		}
	}
	if len(found) < len(columns) || (series.Axis{Values: found}).Check() != nil {
		return counted
	}
	return found
}

// A reduction is an output such as "peak(infected)".
type reduction struct {
	series.Reduction
	axis     series.Axis
	argument float64
}

var reductionCall = regexp.MustCompile(`^(\w+)\(\s*([^,]*?)\s*(?:,\s*(\S+?)\s*)?\)$`)

// withoutSeries returns the outputs that are columns, and notes those that are made of a series.
func (ch *columnChoice) withoutSeries(outputs []string) []string {
	ch.reductions = map[string]reduction{}
	return slices.DeleteFunc(slices.Clone(outputs), func(name string) bool {
		m := reductionCall.FindStringSubmatch(name)
		if m == nil {
			return series.Find(ch.series, name) != nil
		}
		r, known := series.Reductions[m[1]]
		axis := series.Find(ch.series, m[2])
		argument, err := strconv.ParseFloat(m[3], 64)
		if known = known && axis != nil && (r.Argument == "" && m[3] == "" || r.Argument != "" && err == nil); known {
			ch.reductions[name] = reduction{r, *axis, argument}
		}
		return known
	})
}

// addReductions puts them among the outputs of one number, in order of name.
func (ch *columnChoice) addReductions(runs *dataset.Table) error {
	for _, name := range stage.SortedKeys(ch.reductions) {
		r, y := ch.reductions[name], make([]float64, runs.Rows())
		steps, of := dataset.PickColumns(runs.Y, runs.Outputs, series.Columns(r.axis)), r.Over(r.axis)
		for row := range y {
			if y[row] = of(dataset.Row(steps, row), r.argument); !linalg.Finite(y[row]) {
				return problem.New("outputs", "No value", "%s has no value, as %s runs from %v to %v.", name, r.axis.Name, r.axis.Values[0], slices.Max(r.axis.Values))
			}
		}
		at, _ := slices.BinarySearch(runs.Outputs[:runs.Scalars()], name)
		runs.Outputs, runs.Y = slices.Insert(runs.Outputs, at, name), slices.Insert(runs.Y, at, y)
	}
	return nil
}
