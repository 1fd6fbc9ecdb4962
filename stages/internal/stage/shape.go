package stage

import (
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

// A Shape is what is known of a stage's artifact before anything runs. It lets
// a study be refused before it has cost a model run, and is all that one kind of
// stage knows of another.
type Shape struct {
	// Inputs and Outputs are names, sorted.
	Inputs, Outputs []string
	// Series has the outputs that are series, which Outputs leaves out.
	Series []series.Axis
	// Levels[j] is how many values input j can take, or 0 for a continuum.
	Levels []int
	// Unordered[j] is whether input j has more than two labels.
	Unordered []bool
	// Rows is at most how many points the table has; 0 where that is not known.
	Rows   int
	Layout *dataset.Layout
	// QuasiRandom is whether the rows come from a Sobol' or Halton sample.
	QuasiRandom bool
	// FileRows is whether the rows come from a file and the law from input blocks, so that the two may disagree.
	FileRows bool

	// LawFrom is the stage that set the law, or nil where it is that of the input blocks.
	LawFrom *Stage
	// WhatIf says how the law, or the one that it is a tail of, departs from the declared
	// one: "t = normal(6, 0.05)", or GivenPoints. It is "" where it does not.
	WhatIf string
	// TailOf names the output whose tail the law is, if any.
	TailOf string
	// Dependent is whether the inputs depend on each other under the law.
	Dependent bool
	// IsItsRows is whether the law is the stage's own rows.
	IsItsRows bool

	// Draws is whether the stage draws from a random stream, and RunsModel
	// whether it runs a model block on each of its rows.
	Draws, RunsModel bool
	// Tried holds the points of a stage that may drop some of them.
	Tried *Stage
	// Call is set for a stage that runs a program.
	Call *ProgramCall
	// SteeredBy is set for a stage that chooses points by the runs of this call.
	SteeredBy *ProgramCall

	// Filtered is the stage whose rows a filter keeps.
	Filtered *Stage
	// TakesEmptyTail is whether the stage has a result for a filter that no case passes.
	TakesEmptyTail bool
	// Solver is that of a fit.
	Solver   *surrogate.Solver
	Subspace SubspaceShape
	File     FileShape
}

// GivenPoints is the WhatIf of a sample that is read from a file.
const GivenPoints = "given points"

// A SubspaceShape has the dimension and degree of a subspace, each of which may be auto.
type SubspaceShape struct {
	Dimension, Degree int
	// ChoosesDegree tells a degree of auto from none, and Active whether it is made of gradients.
	ChoosesDegree, Active bool
}

// A FileShape tells what a table or a sample read.
type FileShape struct {
	Source File
	// Beside has the other files of a table that has several.
	Beside []File
	// Order has the inputs as the user knows them, and Differentiated the outputs with gradients.
	Order, Differentiated []string
	Notes                 []string
	// FellBack is whether a small table took its rows for its law, as no density suits them.
	FellBack bool
	// HasSmooth is whether a table of any size did, and so has a density beside them.
	HasSmooth bool
}

// ShapeOf returns the shape of a stage that has been checked.
func ShapeOf(s *Stage) Shape { return s.shape }

// Derived returns the shape of a stage that passes on the same points.
func (s Shape) Derived() Shape {
	return Shape{
		Inputs: s.Inputs, Outputs: s.Outputs, Series: s.Series, Levels: s.Levels, Unordered: s.Unordered, Rows: s.Rows,
		LawFrom: s.LawFrom, WhatIf: s.WhatIf, TailOf: s.TailOf, Dependent: s.Dependent,
	}
}

// Caps returns the highest degree that each input can have, up to degree.
func (s Shape) Caps(degree int) []int {
	caps := make([]int, len(s.Inputs))
	for j := range caps {
		if caps[j] = degree; s.Levels[j] > 0 {
			caps[j] = min(degree, s.Levels[j]-1)
		}
	}
	return caps
}
