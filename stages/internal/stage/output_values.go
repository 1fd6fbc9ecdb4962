package stage

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/oddvalue"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/rounding"
)

// A valueCheck looks for marks of failure, and for too few digits, in the runs that a stage reads.
// It is the reader's job because it may take all the rounds of a study to show either.
type valueCheck struct {
	from    []*Stage
	outputs []string
	// printed is whether any values were read from text, and not computed by a formula.
	printed bool
	// tabled is whether they all come from table stages.
	tabled bool
}

// CheckValues has the stage warn, before it runs, of doubtful values of some outputs.
// It does nothing for what is not a table of model runs.
func (c *Checker) CheckValues(from []*Stage, outputs ...string) {
	check := &valueCheck{outputs: outputs, tabled: true}
	for _, s := range from {
		origin := s
		for origin.shape.Filtered != nil {
			origin = origin.shape.Filtered
		}
		if printed := origin.RunsProgram() || origin.Kind() == "table"; printed || origin.shape.RunsModel {
			check.from, check.printed = append(check.from, s), check.printed || printed
			check.tabled = check.tabled && origin.Kind() == "table"
		}
	}
	if check.from != nil && len(outputs) > 0 {
		c.Stage.values = check
	}
}

func (v *valueCheck) keyLines() []KeyLine {
	switch {
	case v == nil:
		return nil
	case v.printed:
		return []KeyLine{{Label: WarningLabel + "values", Value: "printed"}}
	}
	return []KeyLine{{Label: WarningLabel + "values", Value: "computed"}}
}

// A ValueFault is what is wrong with the values of an output, as it follows the output's name in a warning.
// A stage that knows of one leaves out the warnings that would misname it.
type ValueFault string

// The faults.
const (
	OddValues ValueFault = " has values that look like failed runs"
	FewDigits ValueFault = " seems to be printed with too few digits"
)

// ValueFault returns what this stage or one upstream has found in an output's values, or "".
func (j *Job) ValueFault(output string) ValueFault {
	caveats := slices.Concat(j.inherited, j.reminders)
	for _, fault := range []ValueFault{OddValues, FewDigits} {
		if slices.ContainsFunc(caveats, func(text string) bool { return strings.HasPrefix(text, output+string(fault)) }) {
			return fault
		}
	}
	return ""
}

func (v *valueCheck) run(j *Job) {
	if v == nil || slices.ContainsFunc(v.from, func(s *Stage) bool { return j.Read(s).Table == nil }) {
		return
	}
	l, runs := j.Join(v.from, v.outputs)
	continuous := slices.Contains(v.from[0].shape.Levels, 0)
	for k, name := range v.outputs {
		if j.ValueFault(name) != "" {
			continue
		}
		sorted := sortedSample(runs.Y[k])
		if odd := oddvalue.Find(runs.X, runs.Y[k], sorted); odd != nil {
			list := "the output's failure_values"
			if v.tabled {
				list = "the table's missing"
			}
			j.warnOfValues(name, OddValues, v.describeOdd(l, runs, odd),
				", such as "+phrase.Exact(odd.Values[0])+". If they are, this result is wrong: list them in "+list+".")
		} else if coarse, found := rounding.TooFewDigits(sorted); found && v.printed && continuous {
			j.warnOfValues(name, FewDigits, fmt.Sprintf("its %d runs have only %d distinct values, in steps of %s. "+
				"Rounding is about %.2g%% of its variance, and blurs its tails and its small indices. More runs will not mend that: print more digits.",
				runs.Rows(), coarse.Distinct, phrase.Exact(coarse.Step), min(99, 100*coarse.Share)), ", which blurs this result.")
		}
	}
}

// warnOfValues gives the detail here, and leaves a short reminder for the results downstream.
func (j *Job) warnOfValues(output string, fault ValueFault, detail, reminder string) {
	j.Warn("%s%s: %s", output, fault, detail)
	j.reminders = append(j.reminders, output+string(fault)+reminder)
}

// sortedSample returns the finite values in order. Of a large table it takes a sample, and both extremes.
func sortedSample(y []float64) []float64 {
	const most = 20_000
	finite := slices.DeleteFunc(slices.Clone(y), func(v float64) bool { return !linalg.Finite(v) })
	if len(finite) > most {
		low, high := slices.Min(finite), slices.Max(finite)
		finite = finite[:most]
		for _, extreme := range []float64{low, high} {
			if !slices.Contains(finite, extreme) {
				finite = append(finite, extreme)
			}
		}
	}
	slices.Sort(finite)
	return finite
}

// MissingAdvice tells how to have a table go on without the rows that hold some values.
func MissingAdvice(values []string) string {
	return `give the table missing = [` + strings.Join(values, ", ") + `] and on_missing = "drop"`
}

func (v *valueCheck) describeOdd(l *law.Law, runs *dataset.Table, odd *oddvalue.Odd) string {
	const fewInputs = 8
	shown := 3
	if len(l.Inputs) > fewInputs {
		shown = 1
	}
	var values, points []string
	for _, value := range odd.Values {
		values = append(values, phrase.Exact(value))
	}
	for _, row := range odd.Rows[:min(shown, len(odd.Rows))] {
		point := "(" + dataset.DescribePoint(l, runs.X, row) + ")"
		// A table's notes give the rows of its file, which count the header too.
		if len(v.from) == 1 && !v.tabled {
			point = "row " + strconv.Itoa(row+1) + " " + point
		}
		points = append(points, point)
	}
	if more := len(odd.Rows) - len(points); more > 0 {
		points = append(points, fmt.Sprintf("%d more", more))
	}
	wayOut := `give the output failure_values = [` + strings.Join(values, ", ") + `] and set on_failure = "drop"`
	if v.tabled {
		wayOut = MissingAdvice(values)
	}
	return fmt.Sprintf("it is %s in %d of %d runs, and otherwise between %.4g and %.4g. They are at %s. "+
		"If they are failures, these results are wrong and more runs will not mend them: %s.",
		phrase.Series(values, "or"), len(odd.Rows), runs.Rows(), odd.Low, odd.High, phrase.Series(points, "and"), wayOut)
}
