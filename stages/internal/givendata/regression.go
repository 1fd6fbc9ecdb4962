package givendata

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A Regression is a linear fit of the output to all inputs.
type Regression struct {
	// Adjusted is R2 less what so many terms would explain by chance.
	R2, Adjusted float64
	Inputs       []Coefficient
}

// A Coefficient is NaN for an input that is constant, or collinear with others.
// One of three or more labels has no sign.
type Coefficient struct {
	// Standardised is the SRC, and Partial the partial correlation, which PValue tests.
	Standardised, Partial Estimate
	PValue                float64
	// Inflation is the variance inflation factor.
	Inflation float64
}

// Terms counts the columns of a regression on x: one for a number, and one for each label but the first.
func Terms(x []Input) (terms int) {
	for _, input := range x {
		terms += max(1, len(input.levels())-1)
	}
	return terms
}

func (x Input) levels() []float64 {
	if !x.Labelled {
		return nil
	}
	return slices.Compact(slices.Sorted(slices.Values(x.Values)))
}

// Regress needs more rows than Terms, by at least 3.
func Regress(ctx context.Context, x []Input, y []float64) (Regression, error) {
	d := newRegressors(x, y)
	gram := d.gram(ascending(y))
	return withJackknife(ctx, fitLinear(gram, d.owner), len(y), 100, func(dropped []int) linearFit {
		rest := gram.Clone()
		d.addProducts(rest, -1, dropped)
		return fitLinear(rest, d.owner)
	})
}

// RegressRanks is Regress on ranks. Its partial correlations are the PRCCs of Marino et al. (2008).
func RegressRanks(ctx context.Context, x []Input, y []float64) (Regression, error) {
	columns := append(slices.Clip(x), Input{Values: y})
	orders := make([][]int, len(columns))
	if err := parallel.For(ctx, len(columns), func(j int) { orders[j] = ascending(columns[j].Values) }); err != nil {
		return Regression{}, err
	}
	// The ranks are estimates too. Keeping them as rows are dropped makes the intervals too narrow.
	without := func(dropped []int) linearFit {
		isDropped, ranked := make([]bool, len(y)), slices.Clone(columns)
		for _, row := range dropped {
			isDropped[row] = true
		}
		for j, column := range columns {
			if !column.Labelled {
				ranked[j].Values = ranks(column.Values, slices.DeleteFunc(slices.Clone(orders[j]), func(row int) bool { return isDropped[row] }))
			}
		}
		kept := make([]int, 0, len(y))
		for row, gone := range isDropped {
			if !gone {
				kept = append(kept, row)
			}
		}
		d := newRegressors(ranked[:len(x)], ranked[len(x)].Values)
		return fitLinear(d.gram(kept), d.owner)
	}
	groups := 100
	if len(y) > manyRows {
		groups = 20
	}
	return withJackknife(ctx, without(nil), len(y), groups, without)
}

// withJackknife gives a fit to n rows its intervals, by leaving out each of some random groups
// of them. These hold where the fit is poor or its errors are uneven, as the textbook's do not.
func withJackknife(ctx context.Context, fit linearFit, n, groups int, refit func(dropped []int) linearFit) (Regression, error) {
	groups = min(n, groups)
	order, without := random.Fixed("jackknife of rows").Choose(n, n), make([]linearFit, groups)
	if err := parallel.For(ctx, groups, func(g int) { without[g] = refit(order[g*n/groups : (g+1)*n/groups]) }); err != nil {
		return Regression{}, err
	}
	free := float64(n - 1 - fit.terms)
	t := distuv.StudentsT{Sigma: 1, Nu: min(free, float64(groups-1))}.Quantile(0.975)
	r := Regression{R2: 1 - fit.missed, Adjusted: 1 - fit.missed*float64(n-1)/free}
	for j, e := range fit.effects {
		jackknife := func(of func(effect) float64) Estimate {
			values := make([]float64, groups)
			for g := range values {
				values[g] = of(without[g].effects[j])
			}
			margin := t * stat.StdDev(values, nil) * float64(groups-1) / math.Sqrt(float64(groups))
			return Estimate{of(e), of(e) - margin, of(e) + margin}
		}
		c := Coefficient{Standardised: jackknife(func(e effect) float64 { return e.coefficient }), PValue: math.NaN(), Inflation: e.inflation}
		z := jackknife(func(e effect) float64 { return math.Atanh(e.partial * (1 - negligible)) })
		c.Partial = Estimate{e.partial, min(e.partial, math.Tanh(z.Lo)), max(e.partial, math.Tanh(z.Hi))}
		if !math.IsNaN(e.partial) {
			// The F test, which for one column is the t test.
			c.PValue = mathext.RegIncBeta(free/2, float64(e.terms)/2, max(0, 1-e.partial*e.partial))
			if math.IsNaN(z.Lo) { // It rests on a single row.
				c.Partial.Lo, c.Partial.Hi = -1, 1
			}
		}
		if e.terms > 1 {
			c.Standardised.lowerUnsigned(fit.missed*float64(e.terms)/free, c.PValue)
			c.Partial.lowerUnsigned(float64(e.terms)/free, c.PValue)
		}
		r.Inputs = append(r.Inputs, c)
	}
	return r, nil
}

// lowerUnsigned moves the lower end of a root, whose square gains bias from noise alone.
func (e *Estimate) lowerUnsigned(bias, pValue float64) {
	if e.Lo = math.Sqrt(max(0, e.Lo*math.Abs(e.Lo)-bias)); pValue > 0.025 {
		e.Lo = 0
	}
}
