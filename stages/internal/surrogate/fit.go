package surrogate

import (
	"encoding/json"
	"fmt"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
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
