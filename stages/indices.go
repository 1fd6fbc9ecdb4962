package stages

import (
	"context"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
)

// An indices stage says how much each input drives each output of a fit, under
// the fit's law or another.
type indices struct {
	From   *Stage `attr:"from,required" oneof:"fit"`
	Method string `attr:"method" oneof:"sobol"`
	Order  int    `attr:"order" range:"1,2000"`
	Over   *Stage `attr:"over" oneof:"filter,kde"`
}

func newIndices() config { return &indices{Method: "sobol", Order: 2} }

func (x *indices) check(c *checker) shape {
	if x.Over != nil {
		c.sameInputs("over", x.From, x.Over)
	}
	return shape{}
}

func (x *indices) run(ctx context.Context, j *job) (*Artifact, error) {
	from := j.read(x.From)
	l := from.Law
	if x.Over != nil {
		l = j.read(x.Over).Law
	}
	points, err := integrationPoints(ctx, l)
	if err != nil {
		return nil, err
	}
	inside, err := insideTail(ctx, l.Tail, from.Fits, points)
	if err != nil {
		return nil, err
	}
	all := object()
	for _, f := range from.Fits {
		p := f.Poly
		if x.Over != nil {
			families, err := l.Families(p.TotalDegree())
			if err != nil {
				return nil, problem("over", "No basis of this degree", "%v", err)
			}
			p = p.In(families)
		}
		r := object()
		r.set("method", text(x.Method))
		r.set("law", text(l.Form()))
		if l.Tail != nil {
			r.set("side", text(l.Tail.Side()))
			r.set("inside_tail", number(inside))
		}
		if err := x.sobol(ctx, j, &r, l, f.Output, p, points); err != nil {
			return nil, err
		}
		all.set(f.Output, r)
	}
	return &Artifact{summary: Summary{About: "Sobol' indices", Result: all}}, nil
}

func (x *indices) sobol(ctx context.Context, j *job, r *Result, l *law.Law, output string, p pce.Poly, points [][]float64) error {
	d := sensitivity.Sobol(p)
	if !l.Independent() {
		var err error
		if d, err = sensitivity.Covariance(ctx, p, points); err != nil {
			return err
		}
	}
	layout := shareLayout{inputs: l.Inputs, order: x.Order}
	if layout.undefined = !(d.SD > 16*epsilon*math.Abs(d.Mean)); layout.undefined {
		d.SD = 0
		j.warn("%s is constant under this law, so it has no variance to share out and its indices are undefined.", output)
	}
	r.set("mean", number(d.Mean))
	r.set("variance", number(d.SD*d.SD))
	layout.write(r, d.Indices)
	if !l.Independent() {
		correlative := d.Structural.Scaled(-1)
		for i := range correlative {
			correlative[i].Value += d.Indices[i].Value
		}
		r.set("structural", layout.result(d.Structural))
		r.set("correlative", layout.result(correlative))
	}
	return nil
}

// integrationPoints returns equally likely points that stand for a dependent
// law. An independent law needs none.
func integrationPoints(ctx context.Context, l *law.Law) ([][]float64, error) {
	// Quasi-random, so that the indices' error is near 0.001.
	const count = 1 << 15
	if l.Copula == nil {
		return l.Rows, nil
	}
	points := design.Sobol(fixedStream("integration"), count, len(l.Inputs))
	return points, l.Transform(ctx, points)
}

// insideTail returns the share of the points that the fit puts inside the tail,
// or NaN where the fit is not of the tail's output.
func insideTail(ctx context.Context, tail *law.Tail, fits []*fittedOutput, points [][]float64) (float64, error) {
	for _, f := range fits {
		if tail == nil || f.Output != tail.Output {
			continue
		}
		y, err := f.eval(ctx, points)
		inside := 0
		for _, v := range y {
			if tail.Holds(v) {
				inside++
			}
		}
		return float64(inside) / float64(len(y)), err
	}
	return math.NaN(), nil
}
