package indices

import (
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A subject is one output whose indices are being taken.
type subject struct {
	*stage.Job
	from   *stage.Body
	law    *law.Law
	output string
	result tree.Result
	// intervals are gathered apart where a method writes its result in several steps.
	intervals tree.Result
	// poly is the output's fit, if it has one, in the basis of law.
	poly pce.Poly
	// points stand for the law of a fit where it is dependent.
	points [][]float64
	// ofLaw has the errors that an estimated law leaves in the indices of a polynomial.
	ofLaw request
	// withheld is set for a tail that has no indices: it is empty, or lies where the model fails.
	withheld bool
}

// writeSpread adds the mean and variance. It returns a layout for the indices,
// which are undefined if the output is constant.
func (s *subject) writeSpread(mean, sd float64, order int) writer {
	layout := writer{inputs: s.law.Inputs, order: order}
	if layout.undefined = !(sd > 16*dataset.Epsilon*math.Abs(mean)); layout.undefined {
		sd = 0
		if f := s.from.Fit(s.output); f != nil && f.Miss != nil && *f.Miss > 0.9 {
			s.Warn("No fit predicts held-out runs of %s better than their mean does, so its indices are undefined. "+
				"It may be noise, depend on an input that is missing, or need many more %s.", s.output, s.law.Advice("runs", "rows"))
		} else {
			s.Warn("%s is constant under this distribution, so it has no variance to share out and its indices are undefined.", s.output)
		}
	}
	s.result.Set("mean", tree.Number(mean))
	variance := sd * sd
	if sd > 0 && (variance < dataset.SmallestNormal || !linalg.Finite(variance)) {
		variance = math.NaN()
		s.Warn("The variance of %s is beyond the range of a floating-point number, so it is left out. Its standard deviation is %.6g, "+
			"and its indices are not affected. Give the output in other units.", s.output, sd)
	}
	s.result.Set("variance", tree.Number(variance))
	return layout
}

// layoutUnlessConstant returns a layout for a method that needs no variance. Its
// values are undefined if the output is constant.
func (s *subject) layoutUnlessConstant(constant bool) writer {
	if constant {
		s.Warn("%s is constant on these runs, so no input drives it and its indices are undefined.", s.output)
	}
	return writer{inputs: s.law.Inputs, undefined: constant}
}

// writeIntervals adds the intervals of the one result that has them.
func (s *subject) writeIntervals(key string, intervals tree.Result) {
	r := tree.Object()
	r.Set(key, intervals)
	s.result.Set("interval", r)
}
