package stage

import (
	"errors"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
)

// check refuses a body whose pieces do not fit together. A hash shows only that
// an artifact is as it was written, and an imported one was written elsewhere.
func (b *Body) check() error {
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
		if f == nil || !f.Suits(len(b.Law.Inputs)) {
			return errors.New("a fit does not match its terms or inputs")
		}
	}
	if b.Table != nil {
		return b.Table.CheckStored(b.Law)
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
