package stages

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
)

func (x *indices) sobol(ctx context.Context, s *subject) error {
	d := sensitivity.Sobol(s.poly)
	if !s.law.Independent() {
		var err error
		if d, err = sensitivity.Covariance(ctx, s.poly, s.points); err != nil {
			return err
		}
	}
	layout := s.writeSpread(d.Mean, d.SD, x.Order)
	layout.write(&s.result, d.Indices)
	x.groups.writeSums(&s.result, layout, d.Indices)
	if !s.law.Independent() {
		correlative := d.Structural.Scaled(-1)
		for i := range correlative {
			correlative[i].Value += d.Indices[i].Value
		}
		part := func(key string, shares sensitivity.Shares) {
			r := layout.result(shares)
			x.groups.writeSums(&r, layout, shares)
			s.result.set(key, r)
		}
		part("structural", d.Structural)
		part("correlative", correlative)
	}
	return nil
}
