package reliability

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// sampleAround returns n points of a mixture of unit normals, with their importance weights.
// Its centres are those of clusters of the scores inside, and the origin, which bounds every weight.
func (s *Simulator) sampleAround(ctx context.Context, inside [][]float64, n int) (*Sample, error) {
	const ofOrigin, evenly = 0.125, 0.25
	n, err := s.toTry(n)
	if err != nil {
		return nil, err
	}
	d := len(inside)
	centres, shares := clusters(inside)
	for k, share := range shares {
		shares[k] = (1 - ofOrigin) * ((1-evenly)*share + evenly/float64(len(shares)))
	}
	centres, shares = append(centres, make([]float64, d)), append(shares, ofOrigin)
	unit, ends := design.Even(s.Draws.Sub(-2), n, 1+d), floats.CumSum(make([]float64, len(shares)), shares)
	z := toNormal(unit[1:])
	for i, u := range unit[0] {
		k, _ := slices.BinarySearch(ends[:len(ends)-1], u)
		for j, c := range centres[k] {
			z[j][i] += c
		}
	}
	sample, err := s.evaluate(ctx, z)
	ratio, term := make([]float64, len(sample.Weight)), make([]float64, len(sample.Weight))
	for k, c := range centres {
		linalg.Combine(term, -linalg.Dot(c, c)/2, c, sample.Z)
		linalg.Exp(term, term)
		linalg.Axpy(ratio, shares[k], term)
	}
	floats.Div(sample.Weight, ratio)
	return sample, cmp.Or(err, s.weighCut(sample, n))
}

// clusters returns the centres of some clusters of points, by Lloyd's k-means from
// starts that lie far apart, and the share of the points in each.
func clusters(z [][]float64) (centres [][]float64, shares []float64) {
	const most, sweeps, apart = 12, 6, 1
	n := len(z[0])
	nearest, distances, gaps := make([]int, n), slices.Repeat([]float64{math.Inf(1)}, n), make([]float64, n)
	claim := func(k int) {
		SquaredDistances(gaps, z, centres[k])
		for i, gap := range gaps {
			if gap < distances[i] {
				nearest[i], distances[i] = k, gap
			}
		}
	}
	for far := 0; len(centres) < most && distances[far] > apart; far = floats.MaxIdx(distances) {
		centres = append(centres, dataset.Row(z, far))
		claim(len(centres) - 1)
	}
	for range sweeps {
		sums := dataset.NewColumns(len(centres), len(z))
		shares = make([]float64, len(centres))
		for i, k := range nearest {
			shares[k]++
			for j := range z {
				sums[k][j] += z[j][i]
			}
		}
		linalg.Combine(distances, math.Inf(1), nil, nil)
		for k, count := range shares {
			if count > 0 {
				linalg.Scale(centres[k], 1/count, sums[k])
			}
			claim(k)
		}
	}
	linalg.Scale(shares, 1/float64(n), shares)
	return centres, shares
}

// SquaredDistances writes that of each point z from one more.
func SquaredDistances(dst []float64, z [][]float64, from []float64) {
	clear(dst)
	for j, column := range z {
		for i, v := range column {
			dst[i] = math.FMA(v-from[j], v-from[j], dst[i])
		}
	}
}
