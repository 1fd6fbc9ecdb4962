package orthopoly

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/strictmath"
)

// leastCoupling is the B below which the next polynomial would only magnify
// rounding, as between 0.3 and 0.1+0.2.
const leastCoupling = 1e-11

// FromPoints returns the family of the law that gives x[i] the weight
// weights[i], in O(len(x) degree) time. The values must be finite, and the
// weights not negative; nil weights are equal. With m distinct values the family
// ends at degree m-1. Values within about 1e-11 standard deviations count as one.
func FromPoints(x, weights []float64, degree int) Family {
	if values, sums, ok := fewValues(x, weights, degree+1); ok {
		switch len(values) {
		case 0:
			return Family{Scale: 1, A: []float64{0}, B: []float64{}}
		case 1:
			return Family{Shift: values[0], Scale: 1, A: []float64{0}, B: []float64{}}
		}
		x, weights, degree = values, sums, len(values)-1
	}
	var f Family
	f.Shift, f.Scale = moments(x, weights)
	f.A, f.B = lanczos(x, weights, f.Shift, f.Scale, degree)
	if k := slices.IndexFunc(f.B, func(b float64) bool { return !(b > leastCoupling) }); k >= 0 {
		f.A, f.B = f.A[:k+1], f.B[:k]
	}
	return f
}

func weightAt(weights []float64, i int) float64 {
	if weights == nil {
		return 1
	}
	return weights[i]
}

// fewValues merges equal values, and gives up on finding more than limit of them.
func fewValues(x, weights []float64, limit int) (values, sums []float64, ok bool) {
	for i, v := range x {
		w := weightAt(weights, i)
		if w == 0 {
			continue
		}
		at, found := slices.BinarySearch(values, v)
		if !found {
			if len(values) == limit {
				return nil, nil, false
			}
			values, sums = slices.Insert(values, at, v), slices.Insert(sums, at, 0)
		}
		sums[at] += w
	}
	return values, sums, true
}

// moments is the corrected two-pass algorithm, on deviations scaled so that their squares stay in range.
func moments(x, weights []float64) (mean, sd float64) {
	var total, reach float64
	for i := range x {
		total += weightAt(weights, i)
	}
	for i, v := range x {
		mean += float64(weightAt(weights, i) / total * v)
	}
	var drift, variance float64
	for i, v := range x {
		if w := weightAt(weights, i); w > 0 {
			drift += float64(w / total * (v - mean))
			reach = max(reach, math.Abs(v-mean))
		}
	}
	mean += drift
	for i, v := range x {
		if w := weightAt(weights, i); w > 0 {
			d := (v - mean) / reach
			variance += float64(w * d * d)
		}
	}
	return mean, reach * math.Sqrt(variance/total)
}

// lanczos returns the recurrence of weighted points in z = (x-shift)/scale.
//
// It adds one point at a time to the Jacobi matrix and restores the tridiagonal
// form with plane rotations, so unlike the Stieltjes procedure it cannot lose
// orthogonality. See Gragg and Harrod, "The numerically stable reconstruction
// of Jacobi matrices from spectral data", Numerische Mathematik 44 (1984).
func lanczos(x, weights []float64, shift, scale float64, degree int) (a, b []float64) {
	// b[k] joins rows k-1 and k, and b[0] is the root of the weight so far.
	a, b = make([]float64, degree+1), make([]float64, degree+1)
	for i, v := range x {
		w := weightAt(weights, i)
		if w == 0 {
			continue
		}
		// The new row is chased down the matrix: this is its diagonal entry, and its link to the row above.
		diagonal, above := (v-shift)/scale, math.Sqrt(w)
		c, s := 1.0, 0.0
		for k := range a {
			link, beside := c*b[k], -s*b[k]
			c, s, b[k] = rotation(link, above)
			gap := diagonal - a[k]
			moved := float64(s * (float64(s*gap) + float64(2*c*beside)))
			above = float64(c*s*gap) + float64((c-s)*(c+s)*beside)
			if math.Abs(s) <= math.Abs(c) {
				a[k], diagonal = a[k]+moved, diagonal-moved
			} else {
				// The rows nearly swap; going through moved would round the smaller entry away.
				kept := float64(c * (float64(c*gap) - float64(2*s*beside)))
				a[k], diagonal = diagonal-kept, a[k]+kept
			}
		}
	}
	return a, b[1:]
}

// rotation returns the cosine and sine that turn (x, y) into (r, 0), with r >= 0.
func rotation(x, y float64) (c, s, r float64) {
	if r = math.Sqrt(float64(x*x) + float64(y*y)); r < 1e-140 || r > 1e140 {
		if r = strictmath.Hypot(x, y); r == 0 {
			return 1, 0, 0
		}
	}
	return x / r, y / r, r
}
