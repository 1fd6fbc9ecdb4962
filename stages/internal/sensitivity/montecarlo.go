package sensitivity

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// An Estimate is a value and its 95% interval.
type Estimate struct{ Value, Lo, Hi float64 }

// Sampled holds Sobol' indices estimated straight from runs.
type Sampled struct {
	Mean, SD     float64
	First, Total []Estimate
	// Second has the pairs (0,1), (0,2), ..., (1,2), ..., if they were asked for.
	Second []Estimate
}

// A PickFreeze describes runs on the blocks of design.Saltelli.
type PickFreeze struct {
	Inputs int
	// Mirrored says that the blocks have the rows for second-order indices, and
	// Pairs that those are wanted.
	Mirrored, Pairs bool
}

const (
	bootstrapRounds = 1000
	// Blocks are resampled in at most this many batches, which bounds the cost.
	bootstrapBatches = 512
)

// Estimate returns the indices of the outputs y, by the estimators that Saltelli
// et al. (2010) recommend. With A_i the point A with input i from B,
//
//	first_i  = E[y(B)·(y(A_i) − y(A))] / V
//	total_i  = E[(y(A) − y(A_i))²] / 2V
//	second_ij = E[y(B_i)·y(A_j) − y(A)·y(B)] / V − first_i − first_j
//
// each averaged with its mirror image where the design has it. The output is
// centred first, so a constant added to it changes nothing. The intervals are
// percentiles of a bootstrap over blocks. It treats them as independent, which
// overstates the error of Sobol' points.
func (p PickFreeze) Estimate(ctx context.Context, y []float64, stream random.Stream) (Sampled, error) {
	scaled := pce.Scale(y)
	batches := p.batchSums(scaled.Values)
	rounds := make([][]float64, 1+bootstrapRounds)
	var all []float64
	err := parallel.For(ctx, len(rounds), func(round int) {
		sums, draws := make([]float64, len(batches[0])), stream.Sub(round)
		for i := range batches {
			if round > 0 {
				i = draws.Below(i, len(batches))
			}
			linalg.Axpy(sums, 1, batches[i])
		}
		if rounds[round] = p.indices(sums); round == 0 {
			all = sums
		}
	})
	if err != nil {
		return Sampled{}, err
	}
	estimates := make([]Estimate, len(rounds[0]))
	for k := range estimates {
		var values []float64
		for _, round := range rounds[1:] {
			if !math.IsNaN(round[k]) && !math.IsInf(round[k], 0) {
				values = append(values, round[k])
			}
		}
		estimates[k] = Estimate{rounds[0][k], math.NaN(), math.NaN()}
		if slices.Sort(values); len(values) > 0 {
			estimates[k].Lo = stat.Quantile(0.025, stat.Empirical, values, nil)
			estimates[k].Hi = stat.Quantile(0.975, stat.Empirical, values, nil)
		}
	}
	mean, variance := moments(all)
	d := p.Inputs
	return Sampled{
		Mean: scaled.Shift + scaled.Scale*mean, SD: scaled.Scale * math.Sqrt(variance),
		First: estimates[:d], Total: estimates[d : 2*d], Second: estimates[2*d:],
	}, nil
}

// The sums over blocks begin with these three; the indices' numerators follow.
const (
	blockCount = iota
	outputSum
	squareSum
	numerators
)

func (p PickFreeze) batchSums(y []float64) [][]float64 {
	d, size := p.Inputs, p.Inputs+2
	width := numerators + 2*d
	if p.Mirrored {
		size += d
	}
	if p.Pairs {
		width += d * (d - 1) / 2
	}
	blocks := len(y) / size
	batches := make([][]float64, min(blocks, bootstrapBatches))
	for b := range batches {
		batches[b] = make([]float64, width)
		for i := b * blocks / len(batches); i < (b+1)*blocks/len(batches); i++ {
			p.addBlock(batches[b], y[i*size:(i+1)*size])
		}
	}
	return batches
}

func (p PickFreeze) addBlock(sums, block []float64) {
	d := p.Inputs
	a, b, fromA, fromB := block[0], block[1], block[2:2+d], block[2+d:]
	sums[blockCount]++
	sums[outputSum] += (a + b) / 2
	sums[squareSum] += (a*a + b*b) / 2
	pairs := sums[numerators+2*d:]
	for i := range d {
		first, total := b*(fromA[i]-a), (fromA[i]-a)*(fromA[i]-a)/2
		if p.Mirrored {
			first = (first + a*(fromB[i]-b)) / 2
			total = (total + (fromB[i]-b)*(fromB[i]-b)/2) / 2
		}
		sums[numerators+i] += first
		sums[numerators+d+i] += total
		for j := i + 1; j < d && p.Pairs; j++ {
			pairs[0] += (fromB[i]*fromA[j]+fromA[i]*fromB[j])/2 - a*b
			pairs = pairs[1:]
		}
	}
}

func moments(sums []float64) (mean, variance float64) {
	mean = sums[outputSum] / sums[blockCount]
	return mean, max(0, sums[squareSum]/sums[blockCount]-mean*mean)
}

// indices returns the first-order indices, the totals and then the pairs.
func (p PickFreeze) indices(sums []float64) []float64 {
	_, variance := moments(sums)
	values := make([]float64, len(sums)-numerators)
	linalg.Scale(values, 1/(variance*sums[blockCount]), sums[numerators:])
	pairs := values[2*p.Inputs:]
	for i := 0; i < p.Inputs && p.Pairs; i++ {
		for j := i + 1; j < p.Inputs; j++ {
			pairs[0] -= values[i] + values[j]
			pairs = pairs[1:]
		}
	}
	return values
}
