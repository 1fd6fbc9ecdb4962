package indices

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// checkParts is Check for a list in over, which gives each output's indices over its own tail.
func (x *indices) checkParts(c *stage.Checker) (out stage.Shape) {
	c.OnlyWith("output", false, "a single stage in over: of a list, each tail is for the output that it was cut from")
	for _, over := range x.Overs {
		output := stage.ShapeOf(over).TailOf
		if output == "" || slices.Contains(x.partOutputs(), output) {
			c.Refuse("over", "Not one tail for each output", "A list in over takes tails of different outputs, which %s is not. "+
				"To compare several regions, use for_each.", over.Address())
		}
		if !c.Failed() {
			part := *x
			part.Overs, part.Outputs, part.parts = []*stage.Stage{over}, []string{output}, nil
			out = part.Check(c)
			x.parts = append(x.parts, &part)
		}
	}
	return out
}

func (x *indices) partOutputs() (outputs []string) {
	for _, part := range x.parts {
		outputs = append(outputs, part.Outputs[0])
	}
	return outputs
}

func (x *indices) linesOfParts() (lines []stage.KeyLine) {
	for _, part := range x.parts {
		for _, line := range part.KeyLines() {
			line.Label += "[" + part.Outputs[0] + "]"
			lines = append(lines, line)
		}
	}
	return lines
}

func (x *indices) runParts(ctx context.Context, j *stage.Job) (*stage.Content, error) {
	outputs := x.partOutputs()
	results := make([]tree.Result, len(outputs))
	err := j.EachOutput(ctx, outputs, func(j *stage.Job, k int) error {
		made, err := x.parts[k].Run(ctx, j)
		if err == nil {
			results[k] = made.Summary.Result.Get(outputs[k])
		}
		return err
	})
	method, _ := x.chosen()
	return &stage.Content{Summary: stage.Summary{About: method.title(), Result: tree.ForOutputs(outputs, results)}}, err
}
