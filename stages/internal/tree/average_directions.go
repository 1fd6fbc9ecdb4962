package tree

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// alignDirections returns one output's results over replicates, with their
// directions turned to face the same way. A direction has no sign, and several
// that matter alike have no order, so as found they may cancel in a mean.
func alignDirections(all []Result) []Result {
	var frames []*mat.Dense
	for _, r := range all {
		frames = append(frames, frameOf(r.Get("directions")))
	}
	if slices.Contains(frames, nil) {
		return all
	}
	reference := slices.MinFunc(frames, func(a, b *mat.Dense) int { return a.RawMatrix().Rows - b.RawMatrix().Rows })
	out := make([]Result, len(all))
	for i, r := range all {
		var turned mat.Dense
		turned.Mul(turnTowards(reference, frames[i]), frames[i])
		out[i] = withDirections(r, &turned)
	}
	return out
}

// turnTowards returns the matrix that brings a frame's rows near the reference's.
// It only changes signs where each row has its like. Otherwise it is the nearest
// rotation, UVᵀ of the cosines UΣVᵀ (orthogonal Procrustes), which keeps the span.
func turnTowards(reference, frame *mat.Dense) *mat.Dense {
	const alike = 0.9
	var cosines mat.Dense
	cosines.Mul(reference, frame.T())
	rows, columns := cosines.Dims()
	signs := mat.NewDense(rows, columns, nil)
	least := 1.0
	for k := range rows {
		signs.Set(k, k, math.Copysign(1, cosines.At(k, k)))
		least = min(least, math.Abs(cosines.At(k, k)))
	}
	if least >= alike {
		return signs
	}
	return nearestOrthonormal(&cosines)
}

// nearestOrthonormal returns the matrix with orthonormal rows that is nearest to m.
func nearestOrthonormal(m *mat.Dense) *mat.Dense {
	var svd mat.SVD
	if !svd.Factorize(m, mat.SVDThin) {
		return m
	}
	var u, v, nearest mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	nearest.Mul(&u, v.T())
	return &nearest
}

// orthonormalDirections restores what a mean of directions loses.
func orthonormalDirections(mean Result) Result {
	frame := frameOf(mean.Get("directions"))
	if frame == nil {
		return mean
	}
	return withDirections(mean, nearestOrthonormal(frame))
}

// frameOf returns a row for each direction, or nil if there are none or any is undefined.
func frameOf(directions Result) *mat.Dense {
	var weights []float64
	for _, direction := range directions.items {
		for _, weight := range direction.items {
			if weight.form != numberForm {
				return nil
			}
			weights = append(weights, weight.number)
		}
	}
	if weights == nil {
		return nil
	}
	return mat.NewDense(len(directions.items), len(weights)/len(directions.items), weights)
}

func withDirections(r Result, frame *mat.Dense) Result {
	at := slices.Index(r.keys, "directions")
	inputs, directions := r.items[at].items[0].keys, List()
	for k := range frame.RawMatrix().Rows {
		directions.items = append(directions.items, Named(inputs, frame.RawRowView(k)))
	}
	r = Merge(r)
	r.items[at] = directions
	return r
}
