package stage

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
)

// logOrigin returns the value that an input must exceed for all the fits to have a value, or -Inf.
func (b *Body) logOrigin(input int) float64 {
	origin, fits := math.Inf(-1), slices.Clone(b.Fits)
	for _, s := range b.Series {
		fits = append(fits, s.Components...)
	}
	for _, f := range fits {
		origin = max(origin, f.LogOrigin(input))
	}
	return origin
}

// checkLogOrigin refuses a law whose input at reaches the origin of the fit's logarithm of it.
func (b *Body) checkLogOrigin(input int, l *law.Law, at int) error {
	// One such point among a million would swamp a mean or a variance.
	const negligible = 1e-9
	origin := b.logOrigin(input)
	if math.IsInf(origin, -1) {
		return nil
	}
	var share float64
	if l.Rows != nil {
		share = shareOutside(math.Nextafter(origin, math.Inf(1)), math.Inf(1), l.Rows[at], nil)
	} else {
		cdfs, err := l.CDFs()
		if err != nil {
			return err
		}
		share = cdfs[at](origin)
	}
	if share <= negligible {
		return nil
	}
	runs := b.Extent.Inputs[input]
	return problem.New("", "The fit has no value there",
		"The fit takes %[1]s on a logarithmic scale that starts at %.6[2]g, but %.3[3]g%% of these points have %[1]s at or below that. "+
			"Its runs go from %.6[4]g to %.6[5]g.\nKeep %[1]s above %.6[2]g, as with a truncated distribution, or fit runs that reach as low.",
		l.Inputs[at], origin, 100*share, runs[0], runs[1])
}
