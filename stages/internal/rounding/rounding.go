// Package rounding measures what printing numbers with few digits costs: of an
// input that is written for a program, and of an output that a program printed.
package rounding

import (
	"math"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
)

// A Sample stands for an input's law: values in rising order, with weights that sum to 1.
type Sample struct{ Values, Weights []float64 }

// SampleOf returns the values of a discrete law, or else a thousand quantiles.
func SampleOf(d dist.Dist) Sample {
	if values, weights := dist.Atoms(d); values != nil {
		return Sample{values, weights}
	}
	const n = 1000
	var s Sample
	for i := range n {
		// Evenly spaced levels would be round numbers, which lose nothing.
		_, offset := math.Modf(float64(i+1) * math.Phi)
		s.Values, s.Weights = append(s.Values, d.Quantile((float64(i)+offset)/n)), append(s.Weights, 1.0/n)
	}
	return s
}

// A Loss is what a format takes from an input. For a uniform law that is rounded
// to k values, both shares are about 1/k².
type Loss struct {
	// Variance is the mean squared rounding error, as a share of the variance.
	Variance float64
	// Order is the share of the ranks' variance that is lost as values become equal. It sees
	// what Variance misses in a law that spans many decades.
	Order float64
	// Distinct counts the numbers that are written.
	Distinct int
	// Value is written as Text, which is the most common one.
	Value float64
	Text  string
}

// Share returns the larger of the two shares.
func (l Loss) Share() float64 { return max(l.Variance, l.Order) }

// Lost returns the loss under a monotone format, whose texts strconv can read.
func (s Sample) Lost(format func(float64) string) (l Loss) {
	scale := max(math.Abs(s.Values[0]), math.Abs(s.Values[len(s.Values)-1]), math.SmallestNonzeroFloat64)
	var mean, variance, squaredError, cubes, mergedCubes, group, largest float64
	for i, v := range s.Values {
		mean += s.Weights[i] * (v - s.Values[0]) / scale
	}
	previous, first := math.NaN(), 0
	for i, v := range s.Values {
		w, text := s.Weights[i], strings.TrimSpace(format(v))
		written, _ := strconv.ParseFloat(text, 64)
		deviation, miss := (v-s.Values[0])/scale-mean, (written-v)/scale
		variance, squaredError = variance+w*deviation*deviation, squaredError+w*miss*miss
		if cubes += w * w * w; written != previous {
			mergedCubes += group * group * group
			previous, group, first = written, 0, i
			l.Distinct++
		}
		if group += w; group > largest {
			largest, l.Value, l.Text = group, s.Values[(first+i)/2], text
		}
	}
	if variance == 0 { // A constant is judged by its size.
		l.Variance = squaredError
		return l
	}
	l.Variance, l.Order = squaredError/variance, max(0, mergedCubes+group*group*group-cubes)/(1-cubes)
	return l
}
