package statistics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/reliability"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// warn says where the figures that were asked for rest on too little.
func (o subject) warn(questions []question, answers []reliability.Answer, sd reliability.Estimate) {
	const roughFactor, roughShare = 2, 0.5 // between the ends of a probability; of the deviation, for a quantile
	const ofTable = "Few rows lie that far out. Quote the interval, or declare the inputs' distributions if you know them."
	if f := o.from.Failures; f != nil && o.from.Fits == nil {
		o.Warn("The model failed at %d of %d points, and these figures count only the others. If it fails where %s is extreme, they understate that tail.", f.Failed, f.Tried, o.output)
	} else if f != nil && questions != nil {
		o.Warn("The model failed in %d of %d runs, and these figures take the fit's values there. If a failed run means a passed limit, the true probability is higher.", f.Failed, f.Tried)
	}
	lo, hi, fitted := o.from.RunsRange(o.output)
	for k, q := range questions {
		switch a := answers[k]; {
		case math.IsInf(a.Hi-a.Lo, 1):
			o.Warn("The %s of %s may lie beyond all of these points, so its interval is open. It takes %.0f points to bound it, or a fit.",
				phrase.Percentile(q.Level), o.output, math.Ceil(math.Log(0.025)/math.Log(max(q.Level, 1-q.Level))))
		case fitted && lo == hi:
			o.Warn("%s is %.6g in every run, so nothing tells how far a limit is or how rare another value. Use an output that grows towards the limit, such as a margin.", o.output, lo)
		case o.Law.Rows != nil:
		case q.Level == 0 && min(a.Hi, 1-a.Lo) > roughFactor*max(min(a.Lo, 1-a.Hi), reliability.Rarest):
			remedy := o.Law.Advice("Add runs near the limit.", ofTable)
			if !fitted {
				remedy = "Its region is thin or in many pieces, which is hard to sample."
			}
			o.Warn("The probability that %s is %s is rough: it may be anywhere from %.2g to %.2g. %s", o.output, q.Event, a.Lo, a.Hi, remedy)
		case !fitted:
		case q.Level > 0 && (a.Hi-a.Lo > roughShare*sd.Value || max(lo-a.Value, a.Value-hi) > roughShare*sd.Value):
			o.Warn("The %s of %s is rough: the fit puts it between %.4g and %.4g, from runs between %.4g and %.4g. %s",
				phrase.Percentile(q.Level), o.output, a.Lo, a.Hi, lo, hi, o.Law.Advice("Add runs in that tail.", ofTable))
		case q.Level > 0:
		case a.Value > 0 && a.Value < 1 && q.key != "window" && q.Depth(lo) > 0 == (q.Depth(hi) > 0):
			o.Warn("The runs have %s from %.6g to %.6g, so the probability that it is %s is an extrapolation. %s", o.output, lo, hi, q.Event,
				o.Law.Advice("Add runs near the limit.", "Only rows near the limit can confirm it."))
		}
	}
}

// warnOfStrayRows warns where rows from a file are no sample of the inputs' declared distributions.
func warnOfStrayRows(j *stage.Job, l *law.Law, x [][]float64) {
	cdfs, err := l.CDFs()
	for k := 0; k < len(cdfs) && err == nil && l.Rows == nil && l.Sampled == 0; k++ {
		if strays(x[k], cdfs[k]) {
			j.Warn("These rows are not spread like the declared distribution of %s, so the figures are of the rows alone. "+
				"For those of the declared inputs, fit the runs and take the statistics from the fit.", l.Inputs[k])
			return
		}
	}
}

// strays tests values against a distribution, at a level of about 1e-4. The Kolmogorov distance
// is blind to the ends, which a grid crowds, so the values in the outer 2% are counted too.
func strays(values []float64, cdf func(float64) float64) bool {
	const critical, outer, level = 2.2, 0.02, 1e-5
	sorted, n := slices.Sorted(slices.Values(values)), float64(len(values))
	for i := 0; i < len(sorted); i += 1 + len(sorted)/200 {
		if v := sorted[i]; math.Abs(stat.CDF(v, stat.Empirical, sorted, nil)-cdf(v)) > critical/math.Sqrt(n) {
			return true
		}
	}
	far := 0.0
	for _, v := range sorted {
		if cdf(v) < outer/2 || cdf(math.Nextafter(v, math.Inf(-1))) > 1-outer/2 {
			far++
		}
	}
	// Rounding in the file may move a few values of a large table, so the excess must be large too.
	return far > 2*outer*n && distuv.Binomial{N: n, P: outer}.Survival(far-1) < level
}
