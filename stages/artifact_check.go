package stages

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// check refuses a body whose pieces do not fit together. A hash shows only that
// an artifact is as it was written, and an imported one was written elsewhere.
func (b *body) check() error {
	if b.Law == nil {
		if b.Table != nil || b.Subspace != nil || b.Fits != nil {
			return errors.New("it has no law")
		}
		return nil
	}
	if err := checkStoredLaw(b.Law); err != nil {
		return err
	}
	for _, f := range b.Fits {
		if !f.suits(len(b.Law.Inputs)) {
			return errors.New("a fit does not match its terms or inputs")
		}
	}
	if b.Table != nil {
		return b.Table.checkStored(b.Law)
	}
	return nil
}

func checkStoredLaw(l *law.Law) error {
	d := len(l.Inputs)
	if d == 0 || len(l.Marginals) != d || l.Copula != nil && len(l.Copula) != d*d || l.Rows != nil && (len(l.Rows) != d || len(l.Rows[0]) == 0) {
		return errors.New("its law does not match its inputs")
	}
	if l.Witnesses != nil && (len(l.Witnesses) != d || len(l.Witnesses[0]) == 0) {
		return errors.New("the rows that its law remembers do not match its inputs")
	}
	return nil
}

func (f *fittedOutput) suits(inputs int) bool {
	if f == nil || len(f.Poly.Coef) != len(f.Poly.Terms) {
		return false
	}
	if f.Posterior != nil && !f.Posterior.Suits(inputs) {
		return false
	}
	return termsSuit(f.Poly.Terms, inputs) && (f.Doubt == nil || f.Doubt.suits(f.Poly, inputs))
}

func termsSuit(terms []pce.Term, inputs int) bool {
	for _, term := range terms {
		for _, factor := range term {
			if factor.Input < 0 || factor.Input >= inputs || factor.Degree < 1 {
				return false
			}
		}
	}
	return true
}

func (t *table) checkStored(l *law.Law) error {
	d := len(l.Inputs)
	if len(t.X) != d || len(t.Y) != len(t.Outputs) || len(t.Gradients) != d*len(t.Differentiated) {
		return errors.New("its columns do not match their names")
	}
	if slices.ContainsFunc(slices.Concat(t.Y, t.Gradients), func(column []float64) bool { return len(column) != t.rows() }) {
		return errors.New("its columns differ in length")
	}
	columns := slices.Concat(t.X, t.Y)
	for j, name := range slices.Concat(l.Inputs, t.Outputs) {
		input := slices.Index(l.Inputs, name)
		if input < 0 || l.Marginals[input].Labels == nil {
			continue
		}
		count := float64(len(l.Marginals[input].Labels))
		if slices.ContainsFunc(columns[j], func(v float64) bool { return !(v >= 0 && v < count) }) {
			return fmt.Errorf("a value of %q has no label", name)
		}
	}
	return nil
}
