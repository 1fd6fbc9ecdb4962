package reliability

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/rank"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
)

// A Fit is a function that knows something of its own error. An exact one has no rivals and no runs.
type Fit interface {
	Function
	Rivals(around float64) anova.Rivals
	// HeldOut returns the outputs of the runs, and the error at each of a fit made without it.
	HeldOut() (y, errs []float64)
}

// An Estimate is a figure with its 95% interval. An end that the points cannot give is infinite.
type Estimate = sensitivity.Estimate

const (
	// rivalPoints is how many points of a sample the rivals are evaluated on.
	rivalPoints = 1 << 13
	// perMiss is how much of the typical error at held-out runs counts as a shift of the whole limit.
	// The rest cancels along it. This factor is calibrated: see docs/internals/methods.md.
	perMiss = 0.3
)

// An Assessment gives the statistics of one fit under one law. Each interval counts the
// error of sampling, the gap to the fit's rivals, and its error at held-out runs.
type Assessment struct {
	*Simulator
	fit Fit
}

// Assess prepares the statistics of a fit under a law.
func Assess(fit Fit, l *law.Law, draws random.Stream) (Assessment, error) {
	s, err := NewSimulator(fit, l, draws)
	return Assessment{s, fit}, err
}

// gaps returns the standard error that the rivals show in each of some figures.
func (a Assessment) gaps(ctx context.Context, sample *Sample, around float64, figures func(*Sample) []float64) ([]float64, error) {
	sample = sample.Head(rivalPoints)
	own, rivals := figures(sample), a.fit.Rivals(around)
	errs := make([]float64, len(own))
	for k, rival := range rivals.Functions {
		y, err := rival.Eval(ctx, sample.X)
		if err != nil {
			return nil, err
		}
		for i, v := range figures(sample.With(y)) {
			if v != own[i] {
				errs[i] = math.Hypot(errs[i], anova.PerRivalGap*math.Sqrt(rivals.Weights[k])*(v-own[i]))
			}
		}
	}
	return errs, nil
}

// shift returns how far the fit may be off as a whole, by the held-out runs of least distance.
func (a Assessment) shift(distance func(y float64) float64) float64 {
	const least, share = 12, 6
	y, errs := a.fit.HeldOut()
	var distances, misses []float64
	for i, v := range y {
		if linalg.Finite(errs[i]) {
			distances, misses = append(distances, distance(v-errs[i]/2)), append(misses, errs[i])
		}
	}
	if misses == nil {
		return 0
	}
	rows, _, _ := rank.Extremes(distances, min(len(misses), max(least, len(misses)/share)), false)
	misses = dataset.Pick(misses, rows)
	bias := rank.Select(misses, len(misses)/2)
	for i, v := range misses {
		misses[i] = math.Abs(v)
	}
	return math.Hypot(bias, perMiss*rank.Select(misses, len(misses)*2/3))
}

// widened adds an independent standard error to both sides of an interval.
func widened(e Estimate, se float64) Estimate {
	return Estimate{Value: e.Value, Lo: e.Value - math.Hypot(e.Value-e.Lo, anova.Student*se), Hi: e.Value + math.Hypot(e.Hi-e.Value, anova.Student*se)}
}

// lawRows returns how many rows the law is, or was estimated from, and +Inf for a declared one.
func (a Assessment) lawRows() float64 {
	switch {
	case a.Law.Evidence != nil && !a.Law.IsTableRows():
		return max(2, a.Law.Evidence.Count())
	case a.Law.Rows != nil:
		return float64(len(a.Law.Rows[0]))
	case a.Law.Sampled > 0:
		return float64(a.Law.Sampled)
	}
	return math.Inf(1)
}

// Moments returns the mean and the standard deviation.
func (a Assessment) Moments(ctx context.Context) (mean, sd Estimate, err error) {
	const interpolated = 1e-5 // the error of a law.Space, in standard deviations
	sample, err := a.Plain(ctx)
	if err != nil {
		return mean, sd, err
	}
	both := func(s *Sample) []float64 { return momentsOf(s.Y) }
	own, rows := both(sample), a.lawRows()
	errs, err := a.gaps(ctx, sample, math.NaN(), both)
	if err != nil {
		return mean, sd, err
	}
	if _, misses := a.fit.HeldOut(); misses != nil {
		// What the fit misses is variance that it lacks, and leaves the mean as unsure as a sample of it would.
		misses = slices.DeleteFunc(slices.Clone(misses), math.IsNaN)
		count := math.Sqrt(float64(max(1, len(misses))))
		missed := linalg.Norm(misses) / count
		errs[0], errs[1] = math.Hypot(errs[0], missed/count), math.Hypot(errs[1], math.Hypot(missed/count, (math.Hypot(own[1], missed)-own[1])/anova.Student))
	}
	batches := dataset.NewColumns(2, 0)
	for i := 0; i < anova.Batches && a.Law.Rows == nil; i++ {
		n := len(sample.Y) / anova.Batches
		for k, v := range momentsOf(sample.Y[i*n : (i+1)*n]) {
			batches[k] = append(batches[k], v)
		}
	}
	for k, batch := range batches {
		if len(batch) > 0 {
			errs[k] = math.Hypot(errs[k], math.Hypot(momentsOf(batch)[1]/math.Sqrt(anova.Batches), interpolated*own[1]))
		}
	}
	mean, sd = Estimate{Value: own[0], Lo: own[0], Hi: own[0]}, Estimate{Value: own[1], Lo: own[1], Hi: own[1]}
	if own[1] > 0 && !math.IsInf(rows, 1) {
		kurtosis := 0.0
		for _, v := range sample.Y {
			z := (v - own[0]) / own[1]
			kurtosis += z * z * z * z / float64(len(sample.Y))
		}
		t := distuv.StudentsT{Sigma: 1, Nu: rows - 1}.Quantile(0.975)
		half, factor := t*own[1]/math.Sqrt(rows), math.Exp(t*math.Sqrt(max(0, kurtosis-(rows-3)/rows)/(rows-1))/2)
		mean.Lo, mean.Hi, sd.Lo, sd.Hi = own[0]-half, own[0]+half, own[1]/factor, own[1]*factor
	}
	sd = widened(sd, errs[1])
	sd.Lo = max(sd.Lo, 0)
	return widened(mean, errs[0]), sd, nil
}

// momentsOf returns the mean and the sample standard deviation, whatever the size of the values.
func momentsOf(y []float64) []float64 {
	if dataset.IsConstant(y) {
		return []float64{y[0], 0}
	}
	_, exponent := math.Frexp(max(slices.Max(y), -slices.Min(y)))
	scaled := make([]float64, len(y))
	for i, v := range y {
		scaled[i] = math.Ldexp(v, -exponent)
	}
	mean, sd := stat.MeanStdDev(scaled, nil)
	return []float64{math.Ldexp(mean, exponent), math.Ldexp(sd, exponent)}
}
