package regime

import (
	"math"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

func runsOf(n int, f func(a, b, c float64) float64) (x [][]float64, y []float64) {
	x = design.Sobol(random.New(1, n, "runs"), n, 3)
	for i := range n {
		for _, column := range x {
			column[i] = math.Sqrt(12) * (column[i] - 0.5)
		}
		y = append(y, f(x[0][i], x[1][i], x[2][i]))
	}
	return x, y
}

func when(condition bool, v float64) float64 {
	if condition {
		return v
	}
	return 0
}

func TestAJumpStaysSharp(t *testing.T) {
	for name, f := range map[string]func(a, b, c float64) float64{
		"flat":   func(a, b, c float64) float64 { return a/2 + b*c/4 + when(a+b > 1, 2+c/4) },
		"curved": func(a, b, c float64) float64 { return c/2 + when(a*a+b*b < 1.2, -2) },
	} {
		x, y := runsOf(300, f)
		sides, err := Find(t.Context(), x, y, 12)
		if err != nil {
			t.Fatal(err)
		}
		jump, err := Fit(t.Context(), x, y, sides)
		if err != nil {
			t.Fatal(err)
		}
		fresh, want := runsOf(4000, f)
		got, wrongSide, blurred := make([]float64, len(want)), 0, 0
		jump.Evaluator(len(got))(got, fresh)
		for i := range got {
			if miss := math.Abs(got[i] - want[i]); miss > 1.5 {
				wrongSide++
			} else if !(miss < 0.05) {
				blurred++
			}
		}
		if wrongSide > 80 || blurred > 0 {
			t.Errorf("%s: of 4000 new points, %d are on the wrong side and %d are blurred", name, wrongSide, blurred)
		}
	}
}

func TestABoundaryKeepsToTheInputsThatItNeeds(t *testing.T) {
	x, y := runsOf(120, func(a, _, c float64) float64 { return when(c > 0.7, 1) + a/4 })
	sides, err := Find(t.Context(), x, y, 6)
	if err != nil {
		t.Fatal(err)
	}
	b := separate(dataset.PickRows(x, slices.Concat(sides.Usual, sides.Beyond)), len(sides.Usual))
	if len(b) != 2 || !slices.Equal(b[1].Inputs, []int{2}) || !(math.Abs(-b[0].Weight/b[1].Weight-0.7) < 0.05) {
		t.Errorf("the boundary is %v, want c > 0.7", b)
	}
}

func TestAMovedBoundaryPartsTheRunsAlike(t *testing.T) {
	x, _ := runsOf(60, func(_, _, _ float64) float64 { return 0 })
	b, before, after, scratch := Boundary{{Weight: -0.7}, {Inputs: []int{2}, Weight: 1}}, make([]float64, 60), make([]float64, 60), make([]float64, 60)
	moved := b.wander(x, random.New(1, 0, "moves"))
	b.sides(before, scratch, x)
	moved.sides(after, scratch, x)
	if linalg.Product(after, after, before); slices.Min(after) <= 0 || len(moved) != 4 || moved[2].Weight == 0 {
		t.Errorf("%v should tilt, and part the runs as %v does", moved, b)
	}
}
