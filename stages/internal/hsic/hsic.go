// Package hsic measures how much two variables depend on each other, by the
// Hilbert-Schmidt independence criterion: the squared norm of the covariance between
// their kernels' features. Time and memory grow linearly with the rows.
package hsic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A Sample says what each row of some variables stands for.
type Sample struct {
	// weights sum to 1.
	weights []float64
	// size is the number of plain draws that would test independence as well.
	size float64
	// The first inside rows stand for an event, whose probability has the standard error shareError.
	inside     int
	shareError float64
}

// Plain is n independent draws.
func Plain(n int) *Sample {
	return &Sample{weights: slices.Repeat([]float64{1 / float64(n)}, n), size: float64(n)}
}

// AroundEvent is so many draws inside an event, followed by so many outside it. The event
// has the probability p, which may be tiny, and that has the standard error pError.
func AroundEvent(inside, outside int, p, pError float64) *Sample {
	m, n := float64(inside), float64(outside)
	weights := append(slices.Repeat([]float64{p / m}, inside), slices.Repeat([]float64{(1 - p) / n}, outside)...)
	return &Sample{weights: weights, size: 1 / (p * (1 - p) * (1/m + 1/n)), inside: inside, shareError: pError}
}

// Event returns the variable that is 1 inside the sample's event and 0 outside.
func (s *Sample) Event() Variable {
	values := make([]float64, len(s.weights))
	floats.AddConst(1, values[:s.inside])
	return Variable{values, true}
}

// An Embedding is a variable in the space of its kernel's features.
type Embedding struct {
	// centred has a column for each feature, and none for a constant.
	centred [][]float64
	// self is the variable's HSIC with itself, and trace the summed variance of its features.
	self, trace float64
	// pull is each row's part in self: see Sample.cross.
	pull []float64
}

// Embed prepares a variable for [Sample.Index]. Its values must be finite.
func (s *Sample) Embed(v Variable) *Embedding {
	e := &Embedding{}
	if slices.Min(v.Values) == slices.Max(v.Values) {
		return e
	}
	e.centred = s.features(v)
	squares := make([]float64, len(s.weights))
	for _, column := range e.centred {
		floats.AddConst(-linalg.Dot(s.weights, column), column)
		linalg.AddProduct(squares, column, column)
	}
	e.trace = linalg.Dot(s.weights, squares)
	e.self, e.pull = s.cross(e, e)
	return e
}

// cross returns ‖C‖², where C is the covariance of the features φ and ψ, and φᵢᵀCψᵢ for each
// row. The mean of the latter is the former, and twice its deviation is the row's influence.
func (s *Sample) cross(x, y *Embedding) (hsic float64, pull []float64) {
	pull = make([]float64, len(s.weights))
	weighted, row := make([]float64, len(pull)), make([]float64, len(y.centred))
	for _, phi := range x.centred {
		linalg.Product(weighted, s.weights, phi)
		for k, psi := range y.centred {
			row[k] = linalg.Dot(weighted, psi)
		}
		hsic += linalg.Dot(row, row)
		linalg.Combine(weighted, 0, row, y.centred)
		linalg.AddProduct(pull, phi, weighted)
	}
	return hsic, pull
}

// An Index is the dependence of two variables.
type Index struct {
	// Raw is the V-statistic tr(KHLH)/n², and R2 is that over the root of the product
	// of each variable's with itself. R2 is 0 for independence, and at most 1.
	Raw, R2 float64
	// Bias is the R2 that independent variables would show on average.
	Bias float64
	// RootError is the standard error of √R2, which unlike that of R2 does not vanish near 0.
	RootError float64
	// PValue is the chance of so large an index between independent variables.
	PValue float64
}

// Index compares two variables. A constant depends on nothing.
func (s *Sample) Index(x, y *Embedding) Index {
	if x.centred == nil || y.centred == nil {
		return Index{PValue: 1}
	}
	raw, pull := s.cross(x, y)
	scale := math.Sqrt(x.self) * math.Sqrt(y.self)
	// Under independence Raw is near a gamma law with this mean, and the variance 2·(scale/(size − 1))².
	mean := x.trace * y.trace / (s.size - 1)
	ratio := x.trace * y.trace / scale
	shape := ratio * ratio / 2
	index := Index{Raw: raw, R2: min(raw/scale, 1), Bias: mean / scale, PValue: mathext.GammaIncRegComp(shape, shape*raw/mean)}
	if raw > 0 {
		// pull becomes each row's influence on ln R2.
		linalg.Scale(pull, 2/raw, pull)
		linalg.Axpy(pull, -1/x.self, x.pull)
		linalg.Axpy(pull, -1/y.self, y.pull)
		index.RootError = math.Sqrt(index.R2*s.variance(pull)) / 2
	}
	return index
}

// variance returns that of the weighted mean of the rows' influences, which it uses up.
func (s *Sample) variance(influence []float64) float64 {
	var means []float64
	for _, part := range [][]float64{influence[:s.inside], influence[s.inside:]} {
		mean := linalg.Sum(part) / float64(max(len(part), 1))
		floats.AddConst(-mean, part)
		means = append(means, mean)
	}
	linalg.Product(influence, influence, s.weights)
	ofShare := s.shareError * (means[0] - means[1])
	return linalg.Dot(influence, influence) + float64(ofShare*ofShare)
}

// Interval returns a 95% interval of R2. other is any further standard error of √R2.
func (i Index) Interval(other float64) (lo, hi float64) {
	half := 1.96 * math.Hypot(i.RootError, other)
	lo, hi = max(math.Sqrt(max(i.R2-i.Bias, 0))-half, 0), min(math.Sqrt(i.R2)+half, 1)
	if i.PValue > 0.025 {
		lo = 0 // The normal approximation fails there, and the test does not.
	}
	return min(lo*lo, i.R2), max(hi*hi, i.R2)
}
