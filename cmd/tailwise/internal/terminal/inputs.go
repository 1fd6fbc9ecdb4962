package terminal

import (
	"math"
	"strconv"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
)

// Inputs writes where each numeric input has its values, which shows up a parameter that was misread.
func (s *Screen) Inputs(study *hclspec.Study) {
	t := &table{header: []string{"input", "mean", "sd", "1%", "99%"}}
	for _, input := range study.Inputs {
		if d, ok := stages.SummarizeDistribution(input.Distribution); ok {
			if d.Low < 0 && d.High > 0 && math.Abs(d.Mean) < 1e-12*d.SD {
				d.Mean = 0 // What is left is the rounding of a quadrature.
			}
			t.add(view.WithUnit(input.Name, input.Unit), atSpread(d.Mean, d.SD), atSpread(d.SD, d.SD), atSpread(d.Low, d.SD), atSpread(d.High, d.SD))
		}
	}
	if t.rows == nil {
		return
	}
	s.table(2, t)
	if study.Constrained {
		s.indented(2, "These are before the constraint. `tailwise show` of a sample has those after it.")
	}
}

// atSpread writes four digits, or as many more as it takes to show a tenth of sd.
func atSpread(v, sd float64) string {
	const least, most = 4, 15
	digits := most
	if sd > 0 {
		digits = int(min(max(math.Floor(math.Log10(math.Abs(v)))-math.Floor(math.Log10(sd))+2, least), most))
	}
	if size := math.Abs(v); size >= 1e3 && size < 1e9 {
		// No zeros that stand for digits left out.
		digits = max(digits, int(math.Log10(size))+1)
		return strconv.FormatFloat(view.Significant(v, digits), 'f', -1, 64)
	}
	return strconv.FormatFloat(v+0, 'g', digits, 64) // -0 + 0 is 0
}
