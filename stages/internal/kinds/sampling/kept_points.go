package sampling

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/acquire"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// KeptPoints are those that a block starts from, for each replicate that has any.
type KeptPoints struct {
	// Count is how much of the budget they take in every replicate.
	Count int
	// X has the points that a fit can use, by column, and Lines how many there were before the others were left out.
	X     map[int][][]float64
	Lines map[int]int
	File  stage.FileShape
}

// kept is a sample stage that gives kept points. A replicate with fewer than Count
// draws the rest, so that all have the same rounds and none shares points with another.
type kept struct {
	Stream stage.Stream `attr:"stream"`

	points KeptPoints
	law    *law.Law
}

// Kept returns the kind of sample stage that gives these points.
func Kept(points KeptPoints) stage.Kind {
	return stage.Kind{Name: Sample.Name, Revision: Sample.Revision, Cheap: true, Defaults: func() stage.Config { return &kept{points: points} }}
}

func (k *kept) Check(c *stage.Checker) (out stage.Shape) {
	k.law, out = c.InputLaw()
	out.Rows, out.Draws, out.File = k.points.Count, true, k.points.File
	return out
}

func (k *kept) KeyLines() []stage.KeyLine {
	var all [][]float64
	for _, replicate := range slices.Sorted(maps.Keys(k.points.X)) {
		x := k.points.X[replicate]
		all = append(append(all, []float64{float64(replicate), float64(k.points.Lines[replicate]), float64(len(x[0]))}), x...)
	}
	return append(stage.LawLines(k.law),
		stage.KeyLine{Label: "n", Value: fmt.Sprint(k.points.Count)},
		stage.KeyLine{Label: "data", Value: digest(all), Source: k.points.File.Source.Path})
}

func (k *kept) Run(ctx context.Context, j *stage.Job) (*stage.Content, error) {
	x, given := k.points.X[j.Replicate], 0
	if x != nil {
		given = len(x[0])
	}
	drawn := k.points.Count - k.points.Lines[j.Replicate]
	x, err := acquire.Batch(ctx, acquire.Request{Law: k.law, First: x, Stream: j.Random(k.Stream)}, given+drawn)
	if err != nil {
		return nil, err
	}
	about := phrase.Counted(given, "kept point")
	if drawn > 0 {
		about += fmt.Sprintf(" and %d drawn", drawn)
	}
	return &stage.Content{Summary: stage.Summary{About: about}, Body: stage.Body{Law: k.law, Table: &dataset.Table{X: x}}}, nil
}
