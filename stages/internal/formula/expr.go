// Package formula compiles expression trees to float64 code that works on
// blocks of columns.
//
// Every operation rounds once, in the order written. Truth is 1 and falsehood
// 0. A NaN operand always gives NaN, except on the side that a conditional,
// && or || does not need.
package formula

import (
	"math"
	"strconv"
	"strings"
)

// Expr is a number, a name or an operation.
type Expr struct {
	// Op is empty for a number or a name. Otherwise it is a function or one of
	// + - * / % < <= > >= == != && || (two Args), neg ! (one) and ?: (three).
	Op   string
	Args []*Expr
	// Name is a let or, if no let has that name, an input.
	Name string
	// Value is the number, where Op and Name are empty.
	Value float64
}

const (
	conditionalLevel = 1
	unaryLevel       = 8
	atomLevel        = 9
)

// levels says how tightly each operator binds.
var levels = map[string]int{
	"?:": conditionalLevel, "||": 2, "&&": 3, "==": 4, "!=": 4, "<": 5, "<=": 5, ">": 5, ">=": 5,
	"+": 6, "-": 6, "*": 7, "/": 7, "%": 7, "neg": unaryLevel, "!": unaryLevel,
}

// String gives the canonical text: one line, the shortest digits that identify
// each number, and only the parentheses that the order of operations needs.
// Cache keys hold this text, so changing it makes every formula rerun.
func (e *Expr) String() string {
	var text strings.Builder
	e.write(&text, 0)
	return text.String()
}

func (e *Expr) level() int {
	if level, ok := levels[e.Op]; ok {
		return level
	}
	if e.Op == "" && math.Signbit(e.Value) {
		return unaryLevel
	}
	return atomLevel
}

// write appends e, in parentheses if it binds less tightly than least.
func (e *Expr) write(text *strings.Builder, least int) {
	level := e.level()
	if level < least {
		text.WriteByte('(')
		defer text.WriteByte(')')
	}
	switch {
	case e.Name != "":
		text.WriteString(e.Name)
	case e.Op == "":
		text.WriteString(strconv.FormatFloat(e.Value, 'g', -1, 64))
	case level == atomLevel:
		text.WriteString(e.Op + "(")
		for i, arg := range e.Args {
			if i > 0 {
				text.WriteString(", ")
			}
			arg.write(text, 0)
		}
		text.WriteByte(')')
	case level == unaryLevel:
		text.WriteString(strings.Replace(e.Op, "neg", "-", 1))
		e.Args[0].write(text, atomLevel)
	case level == conditionalLevel:
		e.Args[0].write(text, level+1)
		text.WriteString(" ? ")
		e.Args[1].write(text, level+1)
		text.WriteString(" : ")
		e.Args[2].write(text, level)
	default:
		e.Args[0].write(text, level)
		text.WriteString(" " + e.Op + " ")
		e.Args[1].write(text, level+1)
	}
}
