package ensemble

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// placeRegions finds the tails of the law by the candidate that predicts best overall.
func (c *contest) placeRegions() {
	values := slices.MinFunc(c.candidates, c.byMiss).typical()
	c.edges = [4]float64(c.probes.quantiles(values, 0.08, 0.25, 0.75, 0.92))
	var inside [regions][2][]float64
	for i, v := range values {
		r := &inside[c.region(v)]
		r[0], r[1] = append(r[0], v), append(r[1], c.probes.weight[i])
	}
	_, overall := bayes.MeanAndSD(c.y)
	for r, in := range inside {
		if c.spread[r] = stat.PopStdDev(in[0], in[1]); !(c.spread[r] > 1e-4*overall) || math.IsInf(c.spread[r], 0) {
			c.spread[r] = 1e-4 * overall
		}
	}
}

func (c *contest) region(v float64) int {
	switch {
	case v <= c.edges[0]:
		return Bottom
	case v >= c.edges[3]:
		return Top
	}
	return Middle
}

// typical returns the middle of the members' values at each probe.
func (e *candidate) typical() []float64 {
	values, copies := make([]float64, len(e.probed[0])), make([][]float64, len(e.probed))
	for k, column := range e.probed {
		copies[k] = slices.Clone(column)
	}
	trimmedMean(values, copies)
	return values
}

// miss is the sum of a candidate's absolute errors on held-out runs.
func (c *contest) miss(e *candidate) float64 {
	if miss := floats.Distance(e.heldOut, c.y, 1); !math.IsNaN(miss) {
		return miss
	}
	return math.Inf(1)
}

// risk returns a candidate's error in each region, as a share of the region's spread. It
// is judged on the runs of every fold but one, or of all for -1, and on how far its
// members differ at the probes. A point counts where it lies, and where it is thought to.
func (c *contest) risk(e *candidate, but int) (risk [regions]float64) {
	var sums, counts, unsteady, mass [regions]float64
	for k, rows := range c.held {
		for _, i := range rows {
			for r := 0; r < regions && k != but; r++ {
				in := c.region(c.y[i]) == r
				if in {
					counts[r]++
				}
				if in || c.region(e.heldOut[i]) == r {
					sums[r] += math.Pow(math.Abs(e.heldOut[i]-c.y[i])/c.spread[r], errorPower)
				}
			}
		}
	}
	for i, v := range e.typical() {
		mass[c.region(v)] += c.probes.weight[i]
		for _, column := range e.probed {
			r := c.region(column[i])
			gap := (column[i] - v) / c.spread[r]
			unsteady[r] += c.probes.weight[i] * gap * gap / float64(len(e.probed))
		}
	}
	// A region with few runs leans on the error overall.
	const pseudo = 3
	overall := c.miss(e) / float64(len(c.y))
	for r := range risk {
		held := math.Pow((sums[r]+pseudo*math.Pow(overall/c.spread[r], errorPower))/(counts[r]+pseudo), 1/errorPower)
		if risk[r] = math.Hypot(held, probeWeight*math.Sqrt(unsteady[r]/max(mass[r], 0.01))); math.IsNaN(risk[r]) {
			risk[r] = math.Inf(1)
		}
	}
	return risk
}

// settle drops all but the best candidate if that is so good that no other could
// change an index much, and reports whether it is.
func (c *contest) settle() bool {
	best := slices.MinFunc(c.candidates, c.byMiss)
	if risk := c.risk(best, -1); slices.Max(risk[:]) >= settledRisk {
		return false
	}
	c.candidates = []*candidate{best}
	return true
}

func (c *contest) byMiss(a, b *candidate) int { return cmp.Compare(c.miss(a), c.miss(b)) }

// isBeaten reports whether another candidate predicts the runs of every fold but one better
// than chance would let the best of several seem to.
func (c *contest) isBeaten(e *candidate, but int) bool {
	// In standard errors. The first is the mean, which gives no indices, so it yields more readily.
	chance := 2.5
	if e == c.plain[0] {
		chance = 1.5
	}
	return slices.ContainsFunc(c.candidates, func(other *candidate) bool {
		var gains []float64
		for k, rows := range c.held {
			for i := 0; i < len(rows) && k != but; i++ {
				y := c.y[rows[i]]
				gains = append(gains, math.Abs(e.heldOut[rows[i]]-y)-math.Abs(other.heldOut[rows[i]]-y))
			}
		}
		if len(gains) < 2 {
			return other != e
		}
		mean, sd := bayes.MeanAndSD(gains)
		return mean*math.Sqrt(float64(len(gains)-1)) > chance*sd
	})
}

// weights shares out each region among the candidates, by a power of their risks. A plain
// candidate that none has beaten takes all.
func (c *contest) weights(but int, power float64) [][regions]float64 {
	weights := make([][regions]float64, len(c.candidates))
	for _, e := range c.plain {
		if i := slices.Index(c.candidates, e); i >= 0 && !c.isBeaten(e, but) {
			weights[i] = [regions]float64{1, 1, 1}
			return weights
		}
	}
	for i, e := range c.candidates {
		weights[i] = c.risk(e, but)
	}
	column := make([]float64, len(weights))
	for r := range regions {
		for i := range weights {
			column[i] = min(max(weights[i][r], 1e-12), 1e12)
		}
		least := slices.Min(column)
		for i, risk := range column {
			if column[i] = math.Pow(least/risk, power); column[i] < leastWeight {
				column[i] = 0
			}
		}
		for i := range weights {
			weights[i][r] = column[i] / linalg.Sum(column)
		}
	}
	return weights
}

// blend fits the candidates that have a share to all the runs.
func (c *contest) blend(ctx context.Context) (*Ensemble, error) {
	slices.SortStableFunc(c.candidates, c.byMiss)
	e := &Ensemble{Edges: c.edges}
	shares, says := c.weights(-1, sharePower), c.weights(-1, sayPower)
	// The first part decides the regions, so it is kept even with no share, unless another has them all.
	alone := slices.Contains(shares, [regions]float64{1, 1, 1})
	for i, entrant := range c.candidates {
		if (i > 0 || alone) && says[i] == [regions]float64{} {
			continue
		}
		p := Part{Share: shares[i], Say: says[i]}
		if i == 0 && !alone || shares[i] != [regions]float64{} {
			var err error
			if p.Whole, err = entrant.whole(ctx); err != nil {
				return nil, err
			}
		}
		p.Rivals = slices.Concat(entrant.folds, entrant.others)
		e.Parts = append(e.Parts, p)
	}
	if at := slices.IndexFunc(e.Parts, func(p Part) bool { return p.Whole != nil }); at > 0 {
		e.Parts[0], e.Parts[at] = e.Parts[at], e.Parts[0]
	}
	// A run has no say in the shares of the blend that it checks.
	errs := slices.Clone(c.y)
	for k, rows := range c.held {
		for i, share := range c.weights(k, sharePower) {
			for _, row := range rows {
				if w := mix(e.membership(c.candidates[0].heldOut[row]), share); w > 0 {
					errs[row] -= w * c.candidates[i].heldOut[row]
				}
			}
		}
	}
	e.Runs = [][]float64{c.y, errs}
	return e, nil
}
