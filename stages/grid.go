package stages

import (
	"context"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/quadrature"
)

// This file joins the two halves of quadrature: the sample that is a grid, and
// the fit that projects on it.

func (l *layout) rule() quadrature.Rule {
	return quadrature.Rule{Sparse: l.Method == "smolyak", Degree: l.Degree}
}

// gridSize returns at most how many points a grid has.
func (c *checker) gridSize(l *layout, inputs shape) int {
	if inputs.dependent {
		c.refuse("method", "Grid needs independent inputs", "A %s grid is a product of rules for each input, but this study has correlations.\n"+
			"Use the default method, and fit by least squares.", l.Method)
		return 0
	}
	count := l.rule().Count(inputs.levels)
	if count <= maxGridPoints && count*float64(len(inputs.inputs)) <= maxTableCells {
		return int(count)
	}
	wayOut := "Lower the degree, or use the default method and fit by least squares"
	if l.Method == "gauss" {
		wayOut = `Use method = "smolyak", or lower the degree`
	}
	c.refuse("degree", "Grid too large", "A %s grid of degree %d in %s has up to %.4g points. The limits are %d points and %d numbers.\n%s.",
		l.Method, l.Degree, counted(len(inputs.inputs), "input"), count, maxGridPoints, maxTableCells, wayOut)
	return 0
}

func gridAxes(l *law.Law, degree int) ([]quadrature.Axis, error) {
	families, err := basisFamilies("degree", l, degree)
	if err != nil {
		return nil, err
	}
	dists, err := l.Dists()
	axes := make([]quadrature.Axis, len(dists))
	for i, d := range dists {
		axes[i].Family = families[i]
		axes[i].Atoms, axes[i].Weights = dist.Atoms(d)
	}
	return axes, err
}

func (f *fit) checkQuadrature(c *checker) {
	from := f.From[0]
	grid := from.shape.layout
	if len(f.From) > 1 || !grid.isQuadrature() {
		c.refuse("solver", "Not a quadrature grid", `solver = "quadrature" needs the runs of one sample with method = "gauss" or "smolyak", `+
			"and %s is not that.\nChange the sample's method, or remove solver.", addresses(f.From))
		return
	}
	if f.Degree == auto {
		f.Degree = grid.Degree
	}
	if f.Degree > grid.Degree {
		c.refuse("degree", "Degree above the grid's", "The grid of %s resolves degree %d at most. Raise the sample's degree, or lower this one.",
			from.address, grid.Degree)
	}
	if f.IndexSet == "tensor" && grid.Method == "smolyak" {
		c.refuse("index_set", "Terms beyond the grid", `A Smolyak grid resolves a total degree, not a tensor set. Use method = "gauss" in the sample.`)
	}
}

func (f *fit) solveQuadrature(ctx context.Context, j *job, t training, y []float64) (solvedOutput, error) {
	grid := j.read(f.From[0]).Table.Layout
	if grid.Incomplete {
		return solvedOutput{}, problem("solver", "The grid has lost points",
			"A projection needs every point of its grid, and %s dropped some. Remove solver to fit the rest by least squares.", f.From[0].address)
	}
	axes, err := gridAxes(t.law, grid.Degree)
	if err != nil {
		return solvedOutput{}, err
	}
	p, err := grid.rule().Project(ctx, axes, f.set(f.Degree), y)
	if err != nil {
		return solvedOutput{}, err
	}
	miss, err := p.Eval(ctx, t.runs.X)
	linalg.Axpy(miss, -1, y)
	s := newSolved(pce.Fit{Poly: p, R2: explained(y, miss), Q2: math.NaN()}, f.Degree)
	s.projected = true
	s.doubtProjection(grid.rule())
	return s, err
}
