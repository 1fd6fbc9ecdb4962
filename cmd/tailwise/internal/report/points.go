package report

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
)

// points are the rows of one or more tables, as named columns.
type points struct {
	names   []string
	columns [][]float64
}

// pointsOf joins the tables of some stages, in the columns that they share. It is nil if any is missing.
func (r *run) pointsOf(sources ...*view.Stage) (joined *points) {
	for _, s := range sources {
		artifact := r.load(s)
		if artifact == nil {
			return nil
		}
		p := new(points)
		if p.names, p.columns = artifact.Table(); len(p.columns) == 0 {
			return nil
		}
		if joined != nil {
			p = joined.join(p)
		}
		joined = p
	}
	return joined
}

func (p *points) join(more *points) *points {
	joined := new(points)
	for j, name := range p.names {
		if column := more.column(name); column != nil {
			joined.names, joined.columns = append(joined.names, name), append(joined.columns, slices.Concat(p.columns[j], column))
		}
	}
	return joined
}

// column is nil if there are no such points.
func (p *points) column(name string) []float64 {
	if p == nil || !slices.Contains(p.names, name) {
		return nil
	}
	return p.columns[slices.Index(p.names, name)]
}

func (p *points) rows() int { return len(p.columns[0]) }

func (p *points) pick(rows []int) *points {
	picked := &points{p.names, make([][]float64, len(p.columns))}
	for j, column := range p.columns {
		for _, row := range rows {
			picked.columns[j] = append(picked.columns[j], column[row])
		}
	}
	return picked
}

// thinned keeps at most so many rows, by a fixed shuffle. Every k-th row would
// not do: of Sobol' points, those lie in a corner of the range.
func (p *points) thinned(most int) *points {
	return p.pick(rand.New(rand.NewPCG(1, 1)).Perm(p.rows())[:min(most, p.rows())])
}

// drawable thins model runs to what a plot can show. If it did, it gives a sentence to say so.
func (p *points) drawable() (*points, string) {
	const most = 1000
	if p.rows() <= most {
		return p, ""
	}
	return p.thinned(most), " A fixed selection of " + view.Thousands(most) + " of the " + view.Count(p.rows(), "run") + " is drawn and measured."
}

// moments returns the mean and the standard deviation.
func moments(values []float64) (mean, sd float64) {
	n := float64(len(values))
	share := 1 / n
	for _, v := range values {
		mean += v * share // scaled first, so the sum cannot overflow
	}
	scale := floats.Max(values) - floats.Min(values)
	if scale == 0 {
		return values[0], 0
	}
	for _, v := range values {
		z := (v - mean) / scale
		sd += z * z
	}
	return mean, scale * math.Sqrt(sd/(n-1))
}

// correlation is Pearson's, and NaN if either is constant.
func correlation(x, y []float64) (r float64) {
	meanX, sdX := moments(x)
	meanY, sdY := moments(y)
	for i := range x {
		r += (x[i] - meanX) / sdX * (y[i] - meanY) / sdY
	}
	return r / float64(len(x)-1)
}
