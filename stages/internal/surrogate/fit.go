package surrogate

import (
	"context"
	"encoding/json"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// A Fit is what a fit stage holds for one output.
type Fit struct {
	Output string
	Surrogate
	// Solver names the row of Solvers that can decode the surrogate. The types of
	// format 1 need none.
	Solver string
	// Miss is the error on new points, in standard deviations of the output, where that is known.
	Miss *float64
}

// NewFit returns the Fit of a surrogate that the solver made.
func NewFit(output string, solver *Solver, s Surrogate) *Fit {
	f := &Fit{Output: output, Surrogate: s}
	if _, ok := asFormat1(s); !ok {
		f.Solver = solver.Name
	}
	return f
}

// PoorQ2 is the Q² below which a fit gets a warning.
const PoorQ2 = 0.9

// NoteScore takes in a Q², keeping the worst.
func (f *Fit) NoteScore(q2 float64) {
	if miss := math.Sqrt(max(0, 1-q2)); linalg.Finite(miss) && (f.Miss == nil || miss > *f.Miss) {
		f.Miss = &miss
	}
}

// Polynomial returns the fit as one, or nil if it is no [Expansion].
func (f *Fit) Polynomial() *Polynomial {
	if e, ok := f.Surrogate.(Expansion); ok {
		return e.Expand()
	}
	return nil
}

// Rivals returns those of a [Contested] surrogate, or none.
func (f *Fit) Rivals(around float64) anova.Rivals {
	if c, ok := f.Surrogate.(Contested); ok {
		return c.Rivals(around)
	}
	return anova.Rivals{}
}

// LogOrigin returns that of a [LogScaled] surrogate, and -Inf for any other or for a nil Fit.
func (f *Fit) LogOrigin(input int) float64 {
	if f != nil {
		if scaled, ok := f.Surrogate.(LogScaled); ok {
			return scaled.LogOrigin(input)
		}
	}
	return math.Inf(-1)
}

// Approximation returns a least-squares copy of any fit, as a polynomial in the basis of
// its law, and the share of the fit's variance that the copy holds. It is only for showing.
func (f *Fit) Approximation(ctx context.Context, l *law.Law) (p pce.Poly, r2 float64, err error) {
	const fitted, checked, mostTerms, mostDegree = 1 << 12, 1 << 16, 500, 6
	x, err := l.Points(ctx, checked)
	if err != nil {
		return p, 0, err
	}
	y, err := f.Eval(ctx, x)
	if err != nil {
		return p, 0, err
	}
	n, variance := min(fitted, len(y)), stat.PopVariance(y, nil)
	// The further points reach into the tails, where a high degree can go astray.
	for degree := 1; degree <= mostDegree; degree++ {
		families, err := l.Families(degree)
		if degree > 1 && (err != nil || pce.Total(degree).Over(families).Count(pce.Caps(families)) > float64(min(mostTerms, n/2))) {
			break
		}
		var fits []pce.Fit
		var copied []float64
		if err == nil {
			fits, err = pce.LeastSquares(ctx, pce.NewBasis(families, pce.Total(degree)), dataset.RowRange(x, 0, n), [][]float64{y[:n]})
		}
		if err == nil {
			copied, err = fits[0].Poly.Eval(ctx, x)
		}
		if err != nil && (degree == 1 || ctx.Err() != nil) {
			return p, 0, err
		} else if err != nil {
			break
		}
		held := 1 - math.Pow(floats.Distance(copied, y, 2), 2)/float64(len(y))/variance
		if degree == 1 || held > r2 && !swells(fits[0].Poly, variance, l.Independent()) {
			p, r2 = fits[0].Poly, held
		}
	}
	return p, r2, nil
}

// storedFit is the JSON of a Fit.
type storedFit struct {
	Output    string          `json:"output"`
	Solver    string          `json:"solver,omitempty"`
	Surrogate json.RawMessage `json:"surrogate,omitempty"`
	format1
	Miss *float64 `json:"miss,omitempty"`
}

// MarshalJSON writes all but the surrogate's Bulk.
func (f *Fit) MarshalJSON() (data []byte, err error) {
	stored := storedFit{Output: f.Output, Solver: f.Solver, Miss: f.Miss}
	if f.Solver == "" {
		stored.format1, _ = asFormat1(f.Surrogate)
	} else if stored.Surrogate, err = json.Marshal(f.Surrogate); err != nil {
		return nil, err
	}
	return json.Marshal(stored)
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (f *Fit) UnmarshalJSON(data []byte) (err error) {
	var stored storedFit
	if err := json.Unmarshal(data, &stored); err != nil {
		return err
	}
	*f = Fit{Output: stored.Output, Solver: stored.Solver, Miss: stored.Miss}
	if f.Solver == "" {
		f.Surrogate, err = stored.surrogate()
		return err
	}
	solver := Named(f.Solver)
	if solver == nil {
		return fmt.Errorf("its fit is by the solver %q, which this tailwise lacks", f.Solver)
	}
	f.Surrogate = solver.New()
	return json.Unmarshal(stored.Surrogate, f.Surrogate)
}

// swells reports whether a polynomial's squared coefficients far exceed the variance that it should have.
// It then holds only where the points are, as with a high degree in a lognormal input, and its coefficients mislead.
func swells(p pce.Poly, variance float64, independent bool) bool {
	if independent {
		return p.Variance() > 1.5*variance
	}
	return p.Variance() > 100*variance // Terms may cancel in good faith.
}
