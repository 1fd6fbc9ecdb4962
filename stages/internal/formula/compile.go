package formula

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/series"
)

// Program is a set of compiled formulas. It is safe for concurrent use.
type Program struct {
	// Inputs and Lets are sorted, and leave out those that no output needs.
	Inputs, Lets, Outputs []string

	steps     []step
	draws     []draw
	registers int
	inputs    []int // the register of each input
	outputs   []int // the register of each output
}

// A step applies a kernel to registers, each of which holds a block of rows.
type step struct {
	kernel kernel
	out    int
	args   [3]int
	// A step that sums up a series has reduce in place of a kernel, and the series' registers.
	reduce func(y []float64, argument float64) float64
	series []int
}

// An operand is a register. A temporary one is free again once it is read.
type operand struct {
	register  int
	temporary bool
}

type compiler struct {
	program  Program
	lets     map[string]*Expr
	outputs  map[string]*Expr
	axes     []series.Axis
	started  map[string]bool // lets
	computed map[string]int  // the registers of finished lets
	inputs   map[string]int
	free     []int
	site     site // of the next call of noise
}

// Compile turns outputs, and the lets they use, into a program that computes
// each let once. A name that is not a let is an input.
func Compile(lets, outputs map[string]*Expr) (*Program, error) {
	return CompileSome(lets, outputs, nil, slices.Sorted(maps.Keys(outputs)))
}

// CompileSome is Compile for the wanted outputs, in that order. A series has an output for each
// of its columns. A formula reads an output by the name from [OutputName]; one without a formula is an input.
func CompileSome(lets, outputs map[string]*Expr, axes []series.Axis, wanted []string) (*Program, error) {
	c := compiler{lets: lets, outputs: outputs, axes: axes, started: map[string]bool{}, computed: map[string]int{}, inputs: map[string]int{}}
	p := &c.program
	p.Outputs = wanted
	for _, name := range p.Outputs {
		result, err := c.name(OutputName(name))
		if err != nil {
			return nil, fmt.Errorf("output %s: %w", name, err)
		}
		p.outputs = append(p.outputs, result.register)
	}
	p.Lets = slices.DeleteFunc(slices.Sorted(maps.Keys(c.computed)), func(name string) bool { return strings.HasPrefix(name, outputPrefix) })
	p.Inputs = slices.Sorted(maps.Keys(c.inputs))
	for _, name := range p.Inputs {
		p.inputs = append(p.inputs, c.inputs[name])
	}
	return p, nil
}

// formula compiles a whole let or output, perhaps in the middle of another.
func (c *compiler) formula(label string, e *Expr) (operand, error) {
	outer := c.site
	defer func() { c.site = outer }()
	c.site = site{formula: label}
	return c.expr(e)
}

func (c *compiler) expr(e *Expr) (operand, error) {
	switch {
	case e == nil:
		return operand{}, errors.New("an expression is missing")
	case e.Name != "":
		return c.name(e.Name)
	case e.Op == "":
		return c.emit(fill(e.Value)), nil
	}
	if r, ok := series.Reductions[e.Op]; ok {
		return c.reduction(r, e)
	}
	op, ok := operations[e.Op]
	if arity := op.arity(); !ok || len(e.Args) < arity.Min || len(e.Args) > arity.Max {
		return operand{}, fmt.Errorf("there is no operation %s with %d arguments", e.Op, len(e.Args))
	}
	var args []operand
	for _, arg := range e.Args {
		next, err := c.expr(arg)
		if err != nil {
			return operand{}, err
		}
		args = append(args, next)
		if op.folds && len(args) == 2 {
			args = []operand{c.emit(op.kernels[2], args...)}
		}
	}
	switch {
	case op.folds:
		return args[0], nil
	case op.draws:
		return c.noise(args[0]), nil
	}
	return c.emit(op.kernels[len(args)], args...), nil
}

func (c *compiler) name(name string) (operand, error) {
	let, isLet := c.lets[name]
	label := "let." + name
	if output, ok := strings.CutPrefix(name, outputPrefix); ok {
		let, isLet = c.outputs[output]
		label = name
	}
	if !isLet {
		if _, ok := c.inputs[name]; !ok {
			c.inputs[name] = c.newRegister()
		}
		return operand{register: c.inputs[name]}, nil
	}
	if _, ok := c.computed[name]; !ok {
		if c.started[name] {
			return operand{}, fmt.Errorf("%s depends on itself", strings.Replace(label, ".", " ", 1))
		}
		c.started[name] = true
		result, err := c.formula(label, let)
		if err != nil {
			return operand{}, err
		}
		c.computed[name] = result.register
	}
	return operand{register: c.computed[name]}, nil
}

func (c *compiler) emit(k kernel, args ...operand) operand {
	s := step{kernel: k}
	for i, arg := range args {
		s.args[i] = arg.register
		if arg.temporary {
			c.free = append(c.free, arg.register)
		}
	}
	if last := len(c.free) - 1; last >= 0 {
		s.out, c.free = c.free[last], c.free[:last]
	} else {
		s.out = c.newRegister()
	}
	c.program.steps = append(c.program.steps, s)
	return operand{register: s.out, temporary: true}
}

func (c *compiler) newRegister() int {
	c.program.registers++
	return c.program.registers - 1
}
