package ensemble

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// Probes are points of the law at which candidates are compared with themselves. A few
// rare points far from every run can hold most of a tail's variance if a fit swings
// there, and no held-out run shows that. So half of the probes are spread wider than the law.
type probes struct {
	x [][]float64
	// weight is the share of the law that each stands for.
	weight []float64
}

func newProbes(ctx context.Context, l *law.Law) (p probes, err error) {
	const count = 4096
	if l.Rows != nil {
		n := len(l.Rows[0])
		p.x = dataset.PickRows(l.Rows, random.Fixed("probes").Choose(n, min(n, count)))
		p.weight = slices.Repeat([]float64{1 / float64(len(p.x[0]))}, len(p.x[0]))
		return p, nil
	}
	p.x, p.weight, err = l.WidePoints(ctx, design.Even(random.Fixed("probes"), count, 2*len(l.Inputs)))
	return p, err
}

// quantiles returns those of the values at the probes, for rising probabilities.
func (p probes) quantiles(values []float64, probabilities ...float64) (found []float64) {
	sorted, weights := slices.Clone(values), slices.Clone(p.weight)
	stat.SortWeighted(sorted, weights)
	for _, q := range probabilities {
		found = append(found, stat.Quantile(q, stat.Empirical, sorted, weights))
	}
	return found
}
