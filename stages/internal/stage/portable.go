package stage

import (
	"encoding/json"
	"errors"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/density"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/ensemble"
	"github.com/tailwise-uq/tailwise/stages/internal/formula"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

// A Portable is all that another program needs to simulate one output: the distribution
// of the inputs, and a function of them.
type Portable struct {
	// JSON holds those. It is for the report's script, and its form may change.
	JSON json.RawMessage
	// Inputs are in the order of the JSON, and Movable says which may be shifted and scaled.
	Inputs  []string
	Movable []bool
	// Operations are the functions and operators of its formula and its constraint.
	Operations []string
}

// portable is the JSON of a [Portable]. It is not exported, as that would promise the types of every surrogate.
type portable struct {
	Inputs []portableInput `json:"inputs"`
	// Cholesky has the rows of the lower factor of the correlations of the inputs' normal scores.
	Cholesky   [][]float64     `json:"cholesky,omitempty"`
	Constraint formula.Listing `json:"constraint,omitempty"`
	// Rows, a column for each input, is set where the distribution is a set of points.
	Rows [][]float64 `json:"rows,omitempty"`

	// One of these is the function.
	Formula    formula.Listing `json:"formula,omitempty"`
	Polynomial *pce.Poly       `json:"polynomial,omitempty"`
	Ridge      *ridge.Function `json:"ridge,omitempty"`
	Blend      *portableBlend  `json:"blend,omitempty"`
}

type portableInput struct {
	Name string `json:"name"`
	dist.ScoreTable
	// Mean and SD are set for an input that may be shifted and scaled: a continuous one that no constraint reads.
	Mean float64 `json:"mean"`
	SD   float64 `json:"sd"`
	// Covered has the ends of the values that a fit is meant for.
	Covered []float64 `json:"covered,omitempty"`
}

// A portableBlend is an ensemble without its rivals.
type portableBlend struct {
	Parts []ensemble.Part `json:"parts"`
	Edges [4]float64      `json:"edges"`
}

// Portable describes how the artifact of a statistics stage came by one output's figures. fit
// and over are those of the stage's attributes: fit is nil for a formula, and over if it is not set.
// An error is a clause that says why the output cannot be described.
func (a *Artifact) Portable(output string, fit, over *Artifact) (*Portable, error) {
	p, runs := &portable{}, &Body{}
	var l *law.Law
	switch listed := a.body.Listed; {
	case fit != nil && fit.body.Fit(output) != nil:
		runs, l = &fit.body, fit.body.Law
		if err := p.setFit(runs.Fit(output).Surrogate); err != nil {
			return nil, err
		}
	case listed != nil && listed.Outputs[output] != nil:
		l, p.Formula = listed.Law, listed.Outputs[output]
	default:
		return nil, errors.New("its formula is too long, or sums up a series")
	}
	if over != nil {
		l = over.body.Law
	}
	if l == nil || checkStoredLaw(l) != nil || runs.Law != nil && !slices.Equal(l.Inputs, runs.Law.Inputs) {
		return nil, errors.New("the stored distribution does not match its inputs")
	}
	if err := p.setLaw(l, runs); err != nil {
		return nil, err
	}
	return p.encode()
}

func (p *portable) encode() (*Portable, error) {
	data, err := json.Marshal(p)
	if err != nil {
		return nil, errors.New("some of its numbers are out of range")
	}
	encoded := &Portable{JSON: data}
	for _, input := range p.Inputs {
		encoded.Inputs, encoded.Movable = append(encoded.Inputs, input.Name), append(encoded.Movable, input.SD > 0)
	}
	for _, line := range slices.Concat(p.Formula, p.Constraint) {
		if line.Op != "" && !slices.Contains(encoded.Operations, line.Op) {
			encoded.Operations = append(encoded.Operations, line.Op)
		}
	}
	return encoded, nil
}

func (p *portable) setFit(s surrogate.Surrogate) error {
	switch s := s.(type) {
	case *surrogate.Polynomial:
		p.Polynomial = &s.Poly
	case *surrogate.Ridge:
		p.Ridge = &s.Function
	case *surrogate.Blend:
		p.Blend = &portableBlend{Edges: s.Edges}
		for _, part := range s.Parts {
			if part.Whole != nil {
				p.Blend.Parts = append(p.Blend.Parts, ensemble.Part{Whole: part.Whole, Share: part.Share})
			}
		}
	default:
		return errors.New("this kind of surrogate cannot be written out")
	}
	return nil
}

func (p *portable) setLaw(l *law.Law, runs *Body) error {
	dists, err := l.Dists()
	if err != nil {
		return err
	}
	for j, d := range dists {
		input := portableInput{Name: l.Inputs[j]}
		mean, sd := d.Moments()
		if l.Rows != nil {
			mean, sd = bayes.MeanAndSD(l.Rows[j])
		} else {
			input.ScoreTable = dist.NewScoreTable(d)
		}
		atoms, _ := dist.Atoms(d)
		if atoms == nil && !dist.Whole(d) && !l.Constrains(j) && sd > 0 && !math.IsInf(sd, 0) && (p.Formula == nil || p.Formula.Reads(input.Name)) {
			input.Mean, input.SD = mean, sd
		}
		if lo, hi := runs.covered(j, rareShare); !math.IsInf(hi-lo, 0) {
			input.Covered = []float64{lo, hi}
		}
		p.Inputs = append(p.Inputs, input)
	}
	if p.Rows = l.Rows; l.Rows != nil {
		return nil
	}
	if c := l.Constraint; c != nil {
		if _, err := c.Program(); err != nil {
			return err
		}
		if p.Constraint = formula.List(c.Condition, nil, nil); p.Constraint == nil {
			return errors.New("the constraint is too long")
		}
	}
	if l.Copula != nil {
		p.Cholesky, err = density.Cholesky(l.Copula, len(dists))
	}
	return err
}
