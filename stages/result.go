package stages

import "github.com/tailwise-uq/tailwise/stages/internal/tree"

// A Result is a tree of numbers and texts in the shape of the JSON of `tailwise
// run`. Get walks it, and Float, Text, Keys and Items read it. The zero Result is
// null, which is also what an undefined number is.
type Result = tree.Result

// Average combines one stage's results over replicates. Each number becomes the
// mean, and each output gains "sd", the standard deviations in the same shape.
func Average(replicates []Result) Result { return tree.Average(replicates) }
