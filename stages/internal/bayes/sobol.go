package bayes

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
)

// An Analysis is the Sobol' indices of a fit in a region, and how far to trust them.
type Analysis struct {
	sensitivity.Decomposition
	Doubt sensitivity.Doubt
	// Q2 is the share of the output's variance in the region that the fit is
	// expected to predict. Noise is the part of the rest that no term explains.
	Q2, Noise float64
	// Points counts those that the indices were taken on, and sampling is the
	// greatest standard error that this leaves in a total.
	Points   int
	sampling float64
}

// An analyst holds the working of one Analysis.
type analyst struct {
	*Posterior
	Region
	// x holds the region's points, warped, and y the fit there.
	x     [][]float64
	y     []float64
	trial trial
	// usualDepth is the median depth of a tail that the fit chose, or else 0.
	usualDepth float64
	// fits are the mean and the draws as polynomials in the region's basis.
	fits pce.Bundle
}

// prepare evaluates the mean on the region's points, and the draws of some scale on a sample of them.
func (a *analyst) prepare(ctx context.Context, scale float64) (err error) {
	a.x = a.Warps.Apply(a.Points)
	if a.y, err = a.evalWarped(ctx, a.x); err != nil {
		return err
	}
	if slices.ContainsFunc(a.y, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
		return errors.New("the fit has no finite value at some of its points, as where it takes the logarithm of an input that is not positive")
	}
	if a.Pool != nil {
		if err = a.tame(ctx, scale); err != nil {
			return err
		}
	}
	if a.trial, err = a.try(ctx, a.Region, scale); err == nil {
		a.trial = a.trial.tamed(a.Tail, a.usualDepth)
	}
	return err
}

func (p *Posterior) analyse(ctx context.Context, r Region) (result Analysis, err error) {
	a := analyst{Posterior: p, Region: r}
	// Totals depend on the model outside a tail too, so the overall errors are a floor.
	local := p.calibration(r.Tail)
	scale := max(1, local, p.calibration(nil))
	if err = a.prepare(ctx, scale); err != nil {
		return result, err
	}
	result.Points = len(a.y)
	mean, sd := MeanAndSD(a.y)
	if sd == 0 {
		result.Mean = mean
		return result, nil
	}
	if err = a.express(ctx, p.latents(scale)); err != nil {
		return result, err
	}
	ofDraws, ofNoise, err := p.missed(ctx, a.trial, local*math.Sqrt(p.Noise), sd)
	if err != nil {
		return result, err
	}
	missed := ofDraws*(local/scale)*(local/scale) + ofNoise
	result.Q2, result.Noise = 1/(1+missed), ofNoise/(1+missed)
	result.Doubt = sensitivity.Doubt{Missed: 1 - 1/(1+missed*p.caution()*p.caution()), Dependent: !r.Law.Independent()}
	if err = a.decompose(ctx, &result); err != nil {
		return result, err
	}
	copying, err := a.copyError(ctx)
	result.Doubt.Scatters = append(result.Doubt.Scatters, copying)
	return result, err
}

// express writes the outputs of the latent polynomials in the region's families.
func (a *analyst) express(ctx context.Context, latents pce.Bundle) error {
	const leastToCopy, mostTerms = 10, 700
	degrees := a.Mean.Degrees()
	for j := range degrees {
		if a.Transform.Kind != None {
			degrees[j] = max(degrees[j], leastToCopy)
		}
	}
	families, err := a.Warps.families(a.Law, degrees)
	if err != nil {
		return err
	}
	if a.Transform.Kind == None {
		a.fits = a.inOutputUnits(latents.In(families))
		return nil
	}
	plan := copyPlan{mostTerms, onPoints}
	if a.Law.Independent() {
		plan.ridge = overLaw
	}
	x := copyPoints(a.x, a.y, a.trial.x)
	targets, err := a.outputs(ctx, latents, x)
	if err == nil {
		a.fits, err = refit(ctx, pce.Basis{Families: families, Terms: a.leadingTerms()}, x, targets, a.y, plan)
	}
	return err
}

// caution widens the fit's errors for what the draws leave out: the prior is tuned
// on the same runs, which flatters it most where they are few for the inputs.
func (p *Posterior) caution() float64 {
	return 1.2 * math.Sqrt(1+10*float64(len(p.Warps))/float64(p.Runs))
}

func (a *analyst) decompose(ctx context.Context, result *Analysis) (err error) {
	scatter := func(all []sensitivity.Shares, factor float64) {
		result.Doubt.Scatters = append(result.Doubt.Scatters, sensitivity.Scatter{Centre: all[0], Draws: all[1:], Factor: factor})
	}
	if a.Law.Independent() {
		result.Decomposition = sensitivity.Sobol(a.fits.Poly(0))
		scatter(sensitivity.SobolOfMany(a.fits), a.caution())
		return nil
	}
	if result.Decomposition, err = sensitivity.Covariance(ctx, a.fits.Poly(0), a.x); err != nil {
		return err
	}
	drawn, err := sensitivity.CovarianceOfMany(ctx, a.fits, a.trial.x, a.trial.members)
	if err != nil {
		return err
	}
	scatter(drawn, a.caution())
	sampled, err := a.resampled(ctx)
	if err == nil {
		scatter(sampled, 1)
		result.sampling = worstTotalError(sampled[0], sampled[1:], len(a.x))
	}
	return err
}

func worstTotalError(centre sensitivity.Shares, draws []sensitivity.Shares, inputs int) float64 {
	squares, totals := make([]float64, inputs), centre.Total(inputs)
	for _, draw := range draws {
		gaps := draw.Total(inputs)
		linalg.Axpy(gaps, -1, totals)
		linalg.AddProduct(squares, gaps, gaps)
	}
	return math.Sqrt(slices.Max(squares) / float64(len(draws)))
}

// resampled returns the mean's indices on some of the points, and then with random
// weights that move them as far as another sample of the law would.
func (a *analyst) resampled(ctx context.Context) ([]sensitivity.Shares, error) {
	const draws, most = 23, 16384
	all := len(a.y)
	rows := fixedStream("resampled").Choose(all, min(all, most))
	if a.Law.Rows == nil && a.Law.Sampled > 0 {
		all = min(all, a.Law.Sampled) // The law is no surer than the rows that it was estimated from.
		rows = rows[:min(len(rows), all)]
	}
	swing, signs := math.Sqrt(float64(len(rows))/float64(all)), fixedStream("signs")
	same := pce.Bundle{Basis: a.fits.Basis, Coef: slices.Repeat(a.fits.Coef[:1], 1+draws)}
	weights := make([][]float64, 1+draws)
	for k := 1; k <= draws; k++ {
		weights[k] = make([]float64, len(rows))
		for i := range rows {
			weights[k][i] = 1 + swing*float64(2*signs.Below(k*len(rows)+i, 2)-1)
		}
	}
	return sensitivity.CovarianceOfMany(ctx, same, PickRows(a.x, rows), weights)
}

// copyError returns, by input, how far the total of the polynomial is from that of
// the fit itself. A total is Cov(f(x) − f(x′), f(x))/Var f, where x′ is x with the
// input drawn afresh, and on the same points the two estimates err alike.
func (a *analyst) copyError(ctx context.Context) (sensitivity.Scatter, error) {
	// No index is claimed to better than resolution: the terms left out have no draws.
	const resolution, mostRows, mostValues = 0.001, 4096, 1 << 17
	shares := make(sensitivity.Shares, len(a.x))
	for j := range shares {
		shares[j] = sensitivity.Share{Inputs: []int{j}, Value: resolution}
	}
	scatter := sensitivity.Scatter{Draws: []sensitivity.Shares{shares}}
	if a.Transform.Kind == None {
		return scatter, nil
	}
	n := min(len(a.y), mostRows, mostValues/len(a.x))
	x := PickRows(a.x, fixedStream("copy error").Choose(len(a.y), n))
	fresh := PickRows(a.x, fixedStream("fresh").Choose(len(a.y), n))
	exact, err := swapTotals(ctx, a.evalWarped, x, fresh)
	if err != nil {
		return scatter, err
	}
	copied, err := swapTotals(ctx, a.fits.Poly(0).Eval, x, fresh)
	for j := range copied {
		if gap := exact[j] - copied[j]; !math.IsNaN(gap) {
			shares[j].Value = math.Hypot(resolution, gap)
		}
	}
	return scatter, err
}

func swapTotals(ctx context.Context, f func(context.Context, [][]float64) ([]float64, error), x, fresh [][]float64) ([]float64, error) {
	y, err := f(ctx, x)
	if err != nil {
		return nil, err
	}
	centred, totals := pce.Scale(y), make([]float64, len(x))
	for j := range x {
		swapped := slices.Clone(x)
		swapped[j] = fresh[j]
		change, err := f(ctx, swapped)
		if err != nil {
			return nil, err
		}
		linalg.Axpy(change, -1, y)
		totals[j] = -linalg.Dot(change, centred.Values) / centred.Scale / linalg.Dot(centred.Values, centred.Values)
	}
	return totals, nil
}
