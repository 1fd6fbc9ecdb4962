package indices

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

func (x *indices) sobol(ctx context.Context, s *subject) error {
	d := sensitivity.Sobol(s.poly)
	if !s.law.Independent() {
		var err error
		if d, err = sensitivity.Covariance(ctx, s.poly, s.points); err != nil {
			return err
		}
	}
	layout := x.writeSobol(s, d)
	var doubt sensitivity.Doubt
	if !layout.undefined {
		var err error
		if doubt, err = x.uncertainty(ctx, s, d.SD); err != nil {
			return err
		}
		if s.ofLaw, err = x.lawErrors(ctx, s, d.Indices); err != nil {
			return err
		}
	}
	x.writeSobolIntervals(s, layout, d.Indices, doubt, s.remedy())
	return nil
}

// writeSobol adds the indices, without their intervals.
func (x *indices) writeSobol(s *subject, d sensitivity.Decomposition) writer {
	layout := s.writeSpread(d.Mean, d.SD, x.Order)
	layout.write(&s.result, d.Indices)
	layout.writeGroupSums(&s.result, x.groups, d.Indices)
	if !s.law.Independent() {
		first, total := x.groups.Members.Sum(d.Indices)
		x.writeParts(s, layout, d.Indices, d.Structural, d.Indices.Total(len(s.law.Inputs)), first, total)
	}
	return layout
}

// warnOfMixes warns where inputs that a constraint joins interact. Their own effects are then averages
// over mixes of their values, some of which break it. Effects that only add are settled by the points that meet it.
func (s *subject) warnOfMixes(shares sensitivity.Shares, total []float64) {
	const notable = 0.05
	joint := slices.Clone(total)
	for _, share := range shares {
		if len(share.Inputs) == 1 {
			joint[share.Inputs[0]] -= share.Value
		}
	}
	var names []string
	for j, name := range s.law.Inputs {
		if s.law.Constrains(j) && math.Abs(joint[j]) > notable {
			names = append(names, name)
		}
	}
	if len(names) > 1 {
		s.Warn("%s have interactions in %s, so their indices rest in part on mixes of their values that break the constraint. "+
			`Target indices and method = "hsic" use only points that meet it.`, phrase.Series(names, "and"), s.output)
	}
}

// writeParts splits the indices of a dependent law into the variance of each component,
// which is structural, and the correlative rest.
func (x *indices) writeParts(s *subject, w writer, shares, structural sensitivity.Shares, total, groupFirst, groupTotal []float64) {
	s.warnOfMixes(shares, total)
	own, rest := w.result(structural), tree.Object()
	w.writeGroupSums(&own, x.groups, structural)
	correlative := structural.Scaled(-1)
	for i := range correlative {
		correlative[i].Value += shares[i].Value
	}
	ownFirst, ownTotal := x.groups.Members.Sum(structural)
	floats.Sub(total, structural.Total(len(total)))
	floats.Sub(groupFirst, ownFirst)
	floats.Sub(groupTotal, ownTotal)
	w.writeWithTotals(&rest, correlative, total)
	w.writeGroups(&rest, x.groups, groupFirst, groupTotal, 1)
	s.result.Set("structural", own)
	s.result.Set("correlative", rest)
}
