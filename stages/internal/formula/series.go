package formula

import (
	"fmt"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/series"
)

const outputPrefix = "output."

// OutputName returns the name under which a formula reads an output.
func OutputName(output string) string { return outputPrefix + output }

// OutputNamed is the inverse of [OutputName].
func OutputNamed(name string) (output string, ok bool) { return strings.CutPrefix(name, outputPrefix) }

// reduction compiles a call whose first argument names a series.
func (c *compiler) reduction(r series.Reduction, e *Expr) (operand, error) {
	var axis *series.Axis
	if len(e.Args) > 0 && e.Args[0] != nil {
		axis = series.Find(c.axes, strings.TrimPrefix(e.Args[0].Name, outputPrefix))
	}
	if axis == nil {
		return operand{}, fmt.Errorf("%s needs a series", e.Op)
	}
	if first, last := axis.Values[0], axis.Values[len(axis.Values)-1]; e.Op == "value_at" && len(e.Args) == 2 {
		// Otherwise this would show only once the runs are paid for.
		if at, err := Constant(e.Args[1]); err == nil && (at < first || at > last) {
			return operand{}, fmt.Errorf("value_at asks for %s = %v, but the series %s goes from %v to %v", axis.Name, at, axis.Output, first, last)
		}
	}
	var registers []int
	for _, column := range series.Columns(*axis) {
		step, err := c.name(OutputName(column))
		if err != nil {
			return operand{}, err
		}
		registers = append(registers, step.register)
	}
	argument, err := c.expr(append(e.Args[1:len(e.Args):len(e.Args)], &Expr{})[0])
	if err != nil {
		return operand{}, err
	}
	result := c.emit(nil, argument)
	s := &c.program.steps[len(c.program.steps)-1]
	s.reduce, s.series = r.Over(*axis), registers
	return result, nil
}

// sumUp runs a step that reduces a series.
func (s step) sumUp(register func(int) []float64) {
	out, arguments := register(s.out), register(s.args[0])
	y, columns := make([]float64, len(s.series)), make([][]float64, len(s.series))
	for k, r := range s.series {
		columns[k] = register(r)
	}
	for i := range out {
		for k, column := range columns {
			y[k] = column[i]
		}
		out[i] = s.reduce(y, arguments[i])
	}
}
