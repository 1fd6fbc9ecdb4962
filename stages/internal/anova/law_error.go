package anova

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/density"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// lawErrorPoints size an error to about a tenth.
const lawErrorPoints = 4 * pilotSize

// AddLawErrors is [Region.AddLawErrors] for a function whose indices need no region.
func AddLawErrors(ctx context.Context, f Function, l *law.Law, indices []*Index) error {
	r, err := newRegion(ctx, f, l, lawErrorPoints)
	if err != nil {
		return err
	}
	return r.AddLawErrors(ctx, indices)
}

// AddLawErrors fills in the LawError of some indices, where the law was estimated from a table.
//
// It is the delta method. A point's influence ψ is how an index moves as the law gives that point
// more weight, and n rows leave the index a variance Var ψ / n. A density cannot give weight to single
// points, only to ranges of one input and to correlations, so only that part of ψ counts.
func (r *Region) AddLawErrors(ctx context.Context, indices []*Index) error {
	const manyRows = 1000 // leave errors too small to be worth many points
	evidence, size := r.Law.Evidence, lawErrorPoints
	if evidence == nil {
		return nil
	}
	if evidence.Rows > manyRows {
		size = pilotSize
	}
	e := newEstimator(r.F, r.sample(size))
	if !(e.sd > 0) {
		return nil
	}
	ranges, err := newRanges(e.sample, r.Law)
	if err != nil {
		return err
	}
	for _, index := range indices {
		var influences [][]float64
		for draw := range e.fresh {
			influence, err := e.influence(ctx, index, draw, ranges)
			if err != nil {
				return err
			}
			influences = append(influences, influence)
		}
		index.LawError = ranges.lawError(r.Law, influences)
		if r.Law.IsTableRows() {
			// The batches of a law of rows are of different rows, so SamplingError has some of this.
			index.LawError = math.Sqrt(max(0, index.LawError*index.LawError-index.SamplingError*index.SamplingError))
		}
	}
	return nil
}

// influence returns each point's, with the noise of one fresh draw. A point acts as itself,
// and through the marginals that the fresh draws come from.
func (e *estimator) influence(ctx context.Context, index *Index, draw int, g *ranges) ([]float64, error) {
	gaps, err := e.component(ctx, index, draw)
	if err != nil {
		return nil, err
	}
	if index.Kind == Total && e.independent {
		linalg.Product(gaps, gaps, gaps)
		linalg.Scale(gaps, 0.5, gaps)
	} else {
		linalg.Combine(gaps, -stat.Mean(gaps, e.weight), []float64{1}, [][]float64{gaps})
		linalg.Product(gaps, gaps, e.centred)
	}
	share := stat.Mean(gaps, e.weight)
	for i, c := range e.centred {
		gaps[i] -= share * c * c
	}
	influence := slices.Clone(gaps)
	for j := range e.x {
		if index.Kind != Joint && slices.Contains(index.Inputs, j) == (index.Kind == First) {
			continue // The index does not average over this input.
		}
		var sums, weights [rangeCount]float64
		for i, k := range g.ofFresh[draw][j] {
			sums[k], weights[k] = sums[k]+e.weight[i]*gaps[i], weights[k]+e.weight[i]
		}
		for i, k := range g.ofPoint[j] {
			influence[i] += sums[k] / max(weights[k], dataset.SmallestNormal)
		}
	}
	return influence, nil
}

// rangeCount is how many ranges each input is cut into.
const rangeCount = 12

// ranges cut each input of a sample, more finely towards its ends, where influences are largest.
type ranges struct {
	// weight sums to 1.
	weight []float64
	// ofPoint and ofFresh have the range of each value, by input.
	ofPoint [][]uint8
	ofFresh [][][]uint8
	// chance is each range's probability under the table's density, or nil if it has none.
	chance [][rangeCount]float64
	// scores are the points' uncorrelated normal scores, where they are a tail of a copula.
	scores [][]float64
}

func newRanges(s sample, l *law.Law) (*ranges, error) {
	const step = 0.42 // in normal scores
	g := &ranges{weight: slices.Clone(s.weight), ofFresh: make([][][]uint8, len(s.fresh))}
	linalg.Scale(g.weight, 1/linalg.Sum(s.weight), s.weight)
	edges := dataset.NewColumns(len(s.x), rangeCount-1)
	for j, column := range s.x {
		sorted := slices.Sorted(slices.Values(s.fresh[0][j]))
		for k := range edges[j] {
			edges[j][k] = sorted[int(dist.NormalCDF(step*float64(k+1-rangeCount/2))*float64(len(sorted)))]
		}
		g.ofPoint = append(g.ofPoint, rangesOf(column, edges[j]))
		for draw, z := range s.fresh {
			g.ofFresh[draw] = append(g.ofFresh[draw], rangesOf(z[j], edges[j]))
		}
	}
	whole := l.TableDensity()
	if whole == nil || whole.Copula != nil && l.Tail == nil {
		return g, nil
	}
	dists, err := whole.Dists()
	g.chance = make([][rangeCount]float64, len(dists))
	for j, d := range dists {
		below := 0.0
		for k, edge := range edges[j] {
			g.chance[j][k], below = d.CDF(edge)-below, d.CDF(edge)
		}
		g.chance[j][rangeCount-1] = 1 - below
	}
	if err == nil && whole.Copula != nil {
		g.scores, err = uncorrelatedScores(whole, s.x)
	}
	return g, err
}

// rangesOf returns the range of each value. A range includes its upper edge.
func rangesOf(values, edges []float64) []uint8 {
	found := make([]uint8, len(values))
	for i, v := range values {
		for _, edge := range edges {
			if v > edge {
				found[i]++
			}
		}
	}
	return found
}

func uncorrelatedScores(l *law.Law, x [][]float64) ([][]float64, error) {
	space, err := l.Space()
	if err != nil {
		return nil, err
	}
	factor, err := density.Cholesky(l.Copula, len(x))
	z := space.Scores(x)
	for j, row := range factor {
		for k := range j {
			linalg.Axpy(z[j], -row[k], z[k])
		}
		linalg.Scale(z[j], 1/row[j], z[j])
	}
	return z, err
}

// lawError turns the influences at each fresh draw into a standard error. That is widened as
// Student's is, since few rows seldom hold the rare values that have most influence.
func (g *ranges) lawError(l *law.Law, influences [][]float64) float64 {
	const rowsPerDegree, wholeRange = 6, 0.5
	rows, variance := l.Evidence.Count(), math.Inf(1)
	if len(influences) > 1 {
		// The noise of two draws is independent, so it drops out of their product.
		product := make([]float64, len(g.weight))
		linalg.Product(product, influences[0], influences[1])
		variance = linalg.Dot(product, g.weight) / rows
	}
	if g.chance != nil {
		rows = float64(l.Evidence.Rows)
		variance = min(variance, g.densityVariance(influences)/rows)
	}
	student := distuv.StudentsT{Sigma: 1, Nu: max(3, rows/rowsPerDegree)}.Quantile(0.975)
	return min(math.Sqrt(max(0, variance))*student/Student, wholeRange)
}

// densityVariance returns the variance of the part of an influence that a density can follow: its mean
// in the ranges of each input, and its regression on each product of scores. A square is taken as the
// product of the sums over two halves of the points, which their noise does not inflate.
func (g *ranges) densityVariance(influences [][]float64) (variance float64) {
	n := len(g.weight)
	weighted, product := make([]float64, n), make([]float64, n)
	for _, influence := range influences {
		linalg.Axpy(weighted, 2/float64(len(influences)), influence)
	}
	linalg.Product(weighted, weighted, g.weight)
	for j, places := range g.ofPoint {
		var sums [2][rangeCount]float64
		for i, k := range places {
			sums[2*i/n][k] += weighted[i]
		}
		for k, chance := range g.chance[j] {
			if chance > 0 {
				variance += sums[0][k] * sums[1][k] / chance
			}
		}
	}
	for j, own := range g.scores {
		linalg.Product(product, weighted, own)
		for _, other := range g.scores[:j] {
			variance += linalg.Dot(product[:n/2], other[:n/2]) * linalg.Dot(product[n/2:], other[n/2:])
		}
	}
	return variance
}
