package tables

import (
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/roles"
	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
)

// redundantInputs returns a warning on the inputs that are functions of the others, or "".
// It gives no figure, since it is part of the key.
func (t *dataTable) redundantInputs() string {
	var columns [][]float64
	var labels []int
	for _, name := range t.order {
		j := slices.Index(t.law.Inputs, name)
		columns, labels = append(columns, t.runs.X[j]), append(labels, len(t.labels[j]))
	}
	if len(columns) < 2 || t.Design != nil {
		return ""
	}
	fits := roles.Redundant(columns, labels)
	var found, causes []string
	for j, name := range t.order {
		if _, redundant := fits[j]; redundant {
			found = append(found, name)
		}
		for _, f := range fits {
			if slices.Contains(f.From, j) {
				causes = append(causes, name)
				break
			}
		}
	}
	if found == nil {
		return ""
	}
	subject := "The input %s is a function"
	if len(found) > 1 {
		subject = "The inputs %s are functions"
	}
	return fmt.Sprintf(subject+" of other inputs (%s), so the rows cannot tell their effects apart, and an input that matters may get an index of 0. "+
		"List only the free columns in inputs: no output, gradient or derived quantity.", tabular.NameList(found), tabular.NameList(causes))
}
