package tails

import (
	"context"
	"fmt"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/reliability"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// simulates reports whether the filter draws its points from a fit or a formula, and has no pool.
func (f *filter) simulates() bool { return f.From.Kind() == "fit" || f.From.Kind() == "model" }

// simulate draws equally likely points of the tail, however rare it is.
func (f *filter) simulate(ctx context.Context, j *stage.Job) (*stage.Content, error) {
	from := j.Read(f.From)
	s, err := reliability.NewSimulator(from.Fit(f.Output), from.Law, j.Random("filter"))
	if err != nil {
		return nil, err
	}
	tail := &law.Tail{Output: f.Output, Above: f.Above, Below: f.Below}
	var sample *reliability.Sample
	if f.Side == nil {
		sample, err = s.Focus(ctx, reliability.Event{Above: f.Above, Below: f.Below})
	} else if sample, err = s.FocusOnTail(ctx, *f.Fraction, *f.Side == "top"); err == nil {
		cut := reliability.Beyond(sample.Quantiles(*f.Side == "top", *f.Fraction)[0], *f.Side == "top")
		tail.Above, tail.Below, tail.Fraction = cut.Above, cut.Below, *f.Fraction
	}
	if err != nil {
		return nil, err
	}
	event := reliability.EventOf(tail)
	p, _ := sample.Probability(event)
	body := stage.Body{Law: &law.Law{Inputs: from.Law.Inputs, Marginals: from.Law.Marginals, Constraint: from.Law.Constraint.Anew(), Tail: tail}}
	kept := len(sample.Rows(event))
	if p < reliability.Rarest && tail.Fraction == 0 {
		p, kept = 0, 0
	}
	if kept > 0 && kept < stage.AmplyTailRows {
		j.Warn("The tail has only %s, so its indices are rough. Widen the tail, or declare the inputs' distributions.", phrase.Counted(kept, "point"))
	}
	if body.EmptyTail = kept < stage.LeastTailRows; !body.EmptyTail {
		inside, err := s.Conditional(ctx, sample, event, s.Size/4)
		if err != nil {
			return nil, err
		}
		kept, body.Law.Rows, body.Law.Evidence = len(inside.Y), inside.X, from.Law.EvidenceOfPart(p, 0)
		body.Table = &dataset.Table{X: inside.X, Outputs: []string{f.Output}, Y: [][]float64{inside.Y}}
	}
	r := tree.Object()
	r.Set("kept", tree.Integer(kept))
	r.Set("probability", tree.Number(p))
	stage.WriteBounds(&r, tail)
	about := fmt.Sprintf("%s with %s %s", phrase.Counted(kept, "point"), f.Output, event)
	return &stage.Content{Summary: stage.Summary{About: about, Result: tree.ForOutput(f.Output, r)}, Body: body}, nil
}
