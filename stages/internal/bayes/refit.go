package bayes

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// copyPoints returns the points at which to copy a function, so that the copy has
// the same indices on the points x, where its values are y. They are the extremes
// of x, rows of around, rows of x with one input drawn afresh, and rows with all
// drawn afresh: the components of a function depend on its values at all of these.
func copyPoints(x [][]float64, y []float64, around [][]float64) [][]float64 {
	const extremes, rows, swapped, mixed = 256, 1536, 1536, 1024
	draws, n := fixedStream("copy"), len(y)
	mean, _ := MeanAndSD(y)
	distance := make([]float64, n)
	for i, v := range y {
		distance[i] = math.Abs(v - mean)
	}
	far, near := largest(distance, extremes), draws.Sub(0).Choose(len(around[0]), min(rows, len(around[0])))
	points := make([][]float64, len(x))
	for j, column := range x {
		points[j] = append(pick(column, far), pick(around[j], near)...)
		shared, own := draws.Sub(1), draws.Sub(2+j)
		for i := range swapped + mixed {
			row := shared.Below(i, n)
			if i >= swapped || i%len(x) == j {
				row = own.Below(i, n)
			}
			points[j] = append(points[j], column[row])
		}
	}
	return points
}

// A copier fits values by least squares on a growing list of terms.
type copier struct {
	pce.Basis
	values       *pce.Values
	design, gram linalg.Matrix
	held         map[uint64]bool
}

// A copyPlan says how large a copy may grow, and how firmly its coefficients are held to zero.
type copyPlan struct {
	terms int
	ridge float64
}

const (
	// A copy that is only evaluated among its points needs a ridge against rounding alone.
	onPoints = 1e-8
	// One whose coefficients are read as moments must not swing where it has no points.
	overLaw = 2e-3
)

// refit copies each column of targets, at the points x, into one basis. That
// starts from the seed's terms and grows, as far as planned, until the error
// in the first column is small beside the spread of the values typical.
func refit(ctx context.Context, seed pce.Basis, x [][]float64, targets linalg.Matrix, typical []float64, plan copyPlan) (pce.Bundle, error) {
	const tolerance = 0.004
	mean, sd := MeanAndSD(typical)
	if sd == 0 {
		sd = 1
	}
	z := targets.Clone()
	for i, v := range z.Data {
		z.Data[i] = (v - mean) / sd
	}
	c := newCopier(seed, x, plan.terms)
	for {
		coef, ok := c.solve(z, plan.ridge)
		if !ok {
			return pce.Bundle{}, errRange
		}
		residual := z.Slice(0, z.Rows, 0, 1).Clone()
		linalg.Mul(residual, -1, c.design.Slice(0, z.Rows, 0, coef.Rows), linalg.Plain, coef.Slice(0, coef.Rows, 0, 1), linalg.Plain, 1)
		if linalg.Norm(residual.Data) > tolerance*math.Sqrt(float64(z.Rows)) && len(c.Terms) < c.design.Cols {
			if err := c.grow(ctx, coef.Col(0), residual.Data); err != nil {
				return pce.Bundle{}, err
			}
		}
		if len(c.Terms) == coef.Rows {
			b := pce.Bundle{Basis: c.Basis}
			for k := range coef.Cols {
				b.Coef = append(b.Coef, pce.Scaled{Shift: mean, Scale: sd}.Restore(c.Basis, coef.Col(k)).Coef)
			}
			return b, nil
		}
	}
}

// leastSeen is the mean square that a term, whose own is 1, must have on the
// points. A smaller one lives beyond them, where its coefficient would be a guess.
const leastSeen = 0.1

func newCopier(seed pce.Basis, x [][]float64, most int) *copier {
	seed.Families = affordable(seed)
	rows, room := len(x[0]), most+len(x)
	first, highest := []pce.Term{{}}, pce.Basis{Families: seed.Families}
	for j, f := range seed.Families {
		if f.Degree() > 0 {
			first, highest.Terms = append(first, pce.Term{{Input: j, Degree: 1}}), append(highest.Terms, pce.Term{{Input: j, Degree: f.Degree()}})
		}
	}
	c := &copier{
		Basis: pce.Basis{Families: seed.Families}, values: highest.NewValues(rows),
		design: linalg.New(rows, room), gram: linalg.New(room, room), held: map[uint64]bool{},
	}
	c.values.Fill(x, 0, rows)
	c.add(append(first, slices.DeleteFunc(slices.Clone(seed.Terms), func(t pce.Term) bool {
		return slices.ContainsFunc(t, func(f pce.Factor) bool { return f.Degree > c.Families[f.Input].Degree() })
	})...))
	return c
}

// affordable cuts short the families of inputs that the seed does not use, where
// inputs are so many that their values at every degree would fill the memory.
func affordable(seed pce.Basis) []orthopoly.Family {
	const manyInputs, degree = 100, 2
	families := slices.Clone(seed.Families)
	for j, used := range seed.Degrees() {
		if f := &families[j]; len(families) > manyInputs && used == 0 && f.Degree() > degree && !f.Unordered {
			f.A, f.B = f.A[:degree+1], f.B[:degree]
		}
	}
	return families
}

// add takes in the terms that are new and can be seen on the points, while there is room.
func (c *copier) add(terms []pce.Term) {
	old, rows := len(c.Terms), c.design.Rows
	for _, t := range terms {
		if c.held[digest(t)] || len(c.Terms) == c.design.Cols {
			continue
		}
		c.held[digest(t)] = true
		column := c.design.Col(len(c.Terms))
		if c.values.Term(column, t); t.Degree() <= 1 || linalg.Dot(column, column) > leastSeen*float64(rows) {
			c.Terms = append(c.Terms, t)
		}
	}
	if all := len(c.Terms); all > old {
		added := c.design.Slice(0, rows, old, all)
		linalg.Mul(c.gram.Slice(0, old, old, all), 1, c.design.Slice(0, rows, 0, old), linalg.Transposed, added, linalg.Plain, 0)
		linalg.AddGram(c.gram.Slice(old, all, old, all), 1, added, linalg.Plain)
	}
}

// solve is ridge regression, iterated once to undo the shrinking of what the points do determine.
func (c *copier) solve(z linalg.Matrix, ridge float64) (linalg.Matrix, bool) {
	terms := len(c.Terms)
	s, coef := system{noise: ridge * float64(z.Rows)}, linalg.New(terms, z.Cols)
	if !s.factor(c.gram.Slice(0, terms, 0, terms)) {
		return coef, false
	}
	linalg.Mul(coef, 1, c.design.Slice(0, z.Rows, 0, terms), linalg.Transposed, z, linalg.Plain, 0)
	s.divide(coef)
	shrunk := coef.Clone()
	s.divide(shrunk)
	linalg.Axpy(coef.Data, s.noise, shrunk.Data)
	return coef, true
}

// grow adds those neighbours of the largest terms that are most like the residual.
func (c *copier) grow(ctx context.Context, coef, residual []float64) error {
	const mostCandidates, leastAdded = 2500, 60
	sizes, strength := make([]float64, len(coef)), make([]float64, len(c.Families))
	for i, t := range c.Terms {
		sizes[i] = coef[i] * coef[i]
		for _, f := range t {
			strength[f.Input] += sizes[i]
		}
	}
	var candidates []pce.Term
	partners, listed := largest(strength, mostPartners), map[uint64]bool{}
	for _, i := range largest(sizes, len(sizes)) {
		if len(candidates) >= mostCandidates {
			break
		}
		neighbours(c.Terms[i], c.Families, partners, func(t pce.Term) {
			if key := digest(t); !c.held[key] && !listed[key] {
				listed[key], candidates = true, append(candidates, slices.Clone(t))
			}
		})
	}
	gains := make([]float64, len(candidates))
	err := parallel.Blocks(ctx, len(candidates), 1, func() []float64 { return make([]float64, len(residual)) },
		func(column []float64, i, _, _ int) {
			c.values.Term(column, candidates[i])
			if size := linalg.Dot(column, column); size > leastSeen*float64(len(column)) {
				gains[i] = math.Abs(linalg.Dot(column, residual)) / math.Sqrt(size)
			}
		})
	var best []pce.Term
	for _, i := range largest(gains, max(leastAdded, len(c.Terms)/2)) {
		best = append(best, candidates[i])
	}
	c.add(best)
	return err
}
