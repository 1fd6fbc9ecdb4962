package indices

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/givendata"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

func (x *indices) pawn(ctx context.Context, s *subject) error {
	inputs, y, err := x.givenRows(s)
	if err != nil {
		return err
	}
	shifts, err := givendata.PAWN(ctx, inputs, y)
	if err != nil {
		return err
	}
	w := s.writeShifts("pawn", shifts, y, givendata.PAWNSlices(len(y)))
	s.result.Set("pawn_max", w.each(field(shifts, func(e givendata.Shift) float64 { return e.Maximum })))
	return nil
}

func (x *indices) delta(ctx context.Context, s *subject) error {
	inputs, y, err := x.givenRows(s)
	if err != nil {
		return err
	}
	shifts, err := givendata.Delta(ctx, inputs, y)
	if err != nil {
		return err
	}
	w := s.writeShifts("delta", shifts, y, givendata.DeltaSlices(len(y)))
	s.result.Set("delta_raw", w.each(field(shifts, func(e givendata.Shift) float64 { return e.Uncorrected })))
	return nil
}

func (s *subject) writeShifts(key string, shifts []givendata.Shift, y []float64, slices int) writer {
	const fewRows, significant = 5, 0.05
	pValues := field(shifts, func(e givendata.Shift) float64 { return e.PValue })
	w, found := s.layoutOfRows(y, pValues), false
	for j, e := range shifts {
		if found = found || e.PValue <= significant; e.SmallestSlice < fewRows && !w.undefined {
			s.Warn("A value or range of %s has only %s, so its index is partly noise. Go by its p-value, or merge rare values.", w.inputs[j], phrase.Counted(e.SmallestSlice, "run"))
		}
	}
	if !found && !w.undefined {
		s.Warn("No input moves %s by more than the noise floor, so their order means nothing. Add runs, or take the indices from a fit.", s.output)
	}
	s.result.Set("slices", tree.Integer(slices))
	s.writeEstimates(w, key, field(shifts, func(e givendata.Shift) givendata.Estimate { return e.Estimate }))
	s.result.Set("noise_floor", w.each(field(shifts, func(e givendata.Shift) float64 { return e.Floor })))
	s.result.Set("p_value", w.each(pValues))
	return w
}
