package stages_test

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/network"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/sparse"
)

const peerInputs = 8

// A peerBench is tailwise's side of one row of `make bench`. It trades arrays
// with pipelines/bench as files of little-endian float64, column after column.
type peerBench struct {
	*testing.B
	dir string
}

func newPeerBench(b *testing.B) peerBench {
	dir := os.Getenv("TAILWISE_BENCH_DATA")
	if dir == "" {
		b.Skip("make bench supplies the data")
	}
	return peerBench{b, dir}
}

func (b peerBench) check(err error) {
	if err != nil {
		b.Helper()
		b.Fatal(err)
	}
}

func (b peerBench) read(name string, columns int) [][]float64 {
	data, err := os.ReadFile(filepath.Join(b.dir, name))
	b.check(err)
	values := make([]float64, len(data)/8)
	_, err = binary.Decode(data, binary.LittleEndian, values)
	b.check(err)
	return slices.Collect(slices.Chunk(values, len(values)/columns))
}

func (b peerBench) write(name string, values []float64) {
	data, err := binary.Append(nil, binary.LittleEndian, values)
	b.check(err)
	b.check(os.WriteFile(filepath.Join(b.dir, name), data, 0o600))
}

// best repeats work, and writes down the shortest time.
func (b peerBench) best(work func() error) {
	least := math.Inf(1)
	for b.Loop() {
		start := time.Now()
		b.check(work())
		least = min(least, time.Since(start).Seconds())
	}
	b.write("seconds", []float64{least})
}

// families are those of the borehole's inputs, standardised.
func (b peerBench) families(degree int) []orthopoly.Family {
	families := make([]orthopoly.Family, peerInputs)
	for j := range families {
		spec := dist.Spec{Family: "uniform", Params: []float64{-1, 1}}
		if j == 0 {
			spec = dist.Spec{Family: "normal", Params: []float64{0, 1}}
		}
		law, err := dist.New(spec)
		b.check(err)
		families[j], err = orthopoly.For(law, degree)
		b.check(err)
	}
	return families
}

func (b peerBench) fit(degree int, x, y [][]float64) pce.Poly {
	fits, err := pce.LeastSquares(b.Context(), pce.NewBasis(b.families(degree), pce.Total(degree)), x, y)
	b.check(err)
	return fits[0].Poly
}

// predict answers with p at points that it was not fitted to.
func (b peerBench) predict(p pce.Poly) {
	values, err := p.Eval(b.Context(), b.read("points", peerInputs))
	b.check(err)
	b.write("answer", values)
}

func BenchmarkPeerProduct(tb *testing.B) {
	const n = 1500
	b := newPeerBench(tb)
	x, y, z := linalg.FromColumns(b.read("x", n)), linalg.FromColumns(b.read("y", n)), linalg.New(n, n)
	b.best(func() error {
		linalg.Mul(z, 1, x, linalg.Plain, y, linalg.Plain, 0)
		return nil
	})
	b.write("answer", z.Data)
}

func BenchmarkPeerLeastSquares(tb *testing.B) {
	b := newPeerBench(tb)
	x, y := b.read("x", peerInputs), b.read("y", 1)
	var p pce.Poly
	b.best(func() error {
		p = b.fit(5, x, y)
		return nil
	})
	b.predict(p)
}

func BenchmarkPeerLARS(tb *testing.B) {
	b := newPeerBench(tb)
	x, y := b.read("x", peerInputs), b.read("y", 1)[0]
	search := sparse.Search{Families: b.families(5), Set: pce.Total, Degree: 5, Stream: random.New(1, 0, "folds")}
	var fit sparse.Fit
	b.best(func() (err error) {
		fit, err = sparse.LARS(b.Context(), search, x, y)
		return err
	})
	b.predict(fit.Poly)
}

func BenchmarkPeerEvaluate(tb *testing.B) {
	b := newPeerBench(tb)
	p, points := b.fit(4, b.read("x", peerInputs), b.read("y", 1)), b.read("points", peerInputs)
	var values []float64
	b.best(func() (err error) {
		values, err = p.Eval(b.Context(), points)
		return err
	})
	b.write("answer", values)
}

func BenchmarkPeerSkewness(tb *testing.B) {
	b := newPeerBench(tb)
	p := b.fit(3, b.read("x", peerInputs), b.read("y", 1)).In(b.families(sensitivity.MomentDegree(3, 3)))
	var moment sensitivity.Moment
	b.best(func() (err error) {
		moment, err = sensitivity.Skewness(b.Context(), p, peerInputs)
		return err
	})
	b.write("answer", append([]float64{moment.Standardized}, moment.Total...))
}

func BenchmarkPeerVariableProjection(tb *testing.B) {
	b := newPeerBench(tb)
	x, y := b.read("x", peerInputs), b.read("y", 1)[0]
	shift, scale := make([]float64, peerInputs), slices.Repeat([]float64{1}, peerInputs)
	search := ridge.Search{Dimension: 4, Set: pce.Total(4), Starts: [][][]float64{b.read("start", 4)}}
	var found ridge.Found
	b.best(func() (err error) {
		found, err = ridge.VariableProjection(b.Context(), x, y, shift, scale, search)
		return err
	})
	b.write("answer", slices.Concat(found.Subspace.Directions...))
}

// trainNetworks trains five of the peer's shape, for as many steps.
func (b peerBench) trainNetworks(x [][]float64, y []float64) ([]*network.Student, error) {
	layers := []network.Layer{{Tanh: 6, Abs: 6, Reads: 1}, {Tanh: 3, Abs: 3, Reads: 1}, {Linear: 1, Reads: 2}}
	data, students := network.Data{X: x, Y: y, Weight: slices.Repeat([]float64{1}, len(y))}, make([]*network.Student, 5)
	return students, parallel.Try(b.Context(), len(students), func(k int) error {
		students[k] = network.NewStudent(peerInputs, layers, random.New(1, 0, "networks").Sub(k))
		return students[k].Train(b.Context(), data, 120)
	})
}

// medianOf returns the median of the networks at each point.
func (b peerBench) medianOf(students []*network.Student, points [][]float64) ([]float64, error) {
	const block = 512
	medians := make([]float64, len(points[0]))
	worker := func() func(lo, hi int) {
		values := dataset.NewColumns(len(students), block)
		var evaluators []func(y []float64, x [][]float64)
		for _, s := range students {
			evaluators = append(evaluators, s.Evaluator(block))
		}
		return func(lo, hi int) {
			x, y := dataset.RowRange(points, lo, hi), dataset.RowRange(values, 0, hi-lo)
			for k, evaluate := range evaluators {
				evaluate(y[k], x)
			}
			for k := range len(y)/2 + 1 {
				for _, later := range y[k+1:] {
					linalg.Order(y[k], later)
				}
			}
			copy(medians[lo:hi], y[len(y)/2])
		}
	}
	return medians, parallel.Blocks(b.Context(), len(medians), block, worker, func(work func(lo, hi int), _, lo, hi int) { work(lo, hi) })
}

func BenchmarkPeerTrainNetworks(tb *testing.B) {
	b := newPeerBench(tb)
	x, y := b.read("x", peerInputs), b.read("y", 1)[0]
	var students []*network.Student
	b.best(func() (err error) {
		students, err = b.trainNetworks(x, y)
		return err
	})
	values, err := b.medianOf(students, b.read("points", peerInputs))
	b.check(err)
	b.write("answer", values)
}

func BenchmarkPeerEvaluateNetworks(tb *testing.B) {
	b := newPeerBench(tb)
	students, err := b.trainNetworks(b.read("x", peerInputs), b.read("y", 1)[0])
	b.check(err)
	points := b.read("points", peerInputs)
	var values []float64
	b.best(func() (err error) {
		values, err = b.medianOf(students, points)
		return err
	})
	b.write("answer", values)
}
