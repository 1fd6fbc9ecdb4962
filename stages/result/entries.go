package result

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// An Entry is one number or text of an output's result.
type Entry struct {
	Number
	// Text is set, and the number undefined, for a text such as a rule or a label.
	Text string
	// Axis is set for a step of a series. At is then the step's value, and the last of Path its position.
	Axis string
	At   float64
}

// Entries lists one output's result, in its order. Intervals, deviations over
// replicates and a series' axis are part of the entries that they describe.
func Entries(r tree.Result) (all []Entry) {
	axis, _ := r.Get("series", "name").Text()
	steps := r.Get("series", "values").Items()
	var walk func(n node)
	walk = func(n node) {
		if tree.IsObject(n.value) || tree.IsList(n.value) {
			for _, child := range n.children() {
				walk(child)
			}
			return
		}
		e := Entry{Number: n.number()}
		e.Text, _ = n.value.Text()
		if step, err := strconv.Atoi(n.name); err == nil && n.path[0] == "steps" && step < len(steps) {
			e.Axis = axis
			e.At, _ = steps[step].Float()
		}
		all = append(all, e)
	}
	for _, n := range root(r).children() {
		if !slices.Contains([]string{"interval", "series", tree.DeviationKey(r)}, n.name) {
			walk(n)
		}
	}
	return all
}

// Keys returns Path without the position of a step.
func (e Entry) Keys() []string {
	if e.Axis != "" {
		return e.Path[:len(e.Path)-1]
	}
	return e.Path
}

// Label names the entry, as in "total.load" or "steps.mean[day=30]".
func (e Entry) Label() string {
	label := strings.Join(e.Keys(), ".")
	if e.Axis != "" {
		label += "[" + e.Axis + "=" + strconv.FormatFloat(e.At, 'g', -1, 64) + "]"
	}
	return label
}
