package stages

import (
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

type (
	// A Result is a tree of numbers and texts in the shape of the JSON of `tailwise
	// run`. Get walks it, and Float, Text, Keys and Items read it. The zero Result is
	// null, which is also what an undefined number is.
	Result = tree.Result
	// An Artifact is what a stage computed. Summary gives its result, Table its
	// points, Details its law and coefficients, and Predict a fit's values.
	Artifact = stage.Artifact
	// A Portable is an output's function and the distribution of its inputs, for the report's script.
	Portable = stage.Portable
	// A Summary is the small part of an artifact that a run prints.
	Summary = stage.Summary
	// A Figure is one number or text by which two artifacts can be compared.
	Figure = stage.Figure
	// A Problem is a fault in a stage's settings or data, told in the user's terms.
	Problem = problem.Problem
)

// Average combines one stage's results over replicates. Each number becomes the
// mean, and each output gains "sd", the standard deviations in the same shape.
// A result with an "sd" of its own gains "replicate_sd" instead.
func Average(replicates []Result) Result { return tree.Average(replicates) }

// Concerns reports whether a warning is of one output. A warning that is of none is of all.
func Concerns(warning, output string) bool { return stage.Concerns(warning, output) }

// Decode reads the parts that an artifact's Encode gave. The artifact may share their memory.
func Decode(parts [][]byte) (*Artifact, error) { return stage.Decode(parts) }

// DecodeSummary reads part 0 of an encoded artifact.
func DecodeSummary(part []byte) (Summary, error) { return stage.DecodeSummary(part) }
