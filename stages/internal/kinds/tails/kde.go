package tails

import (
	"context"
	"fmt"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/density"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// A kde stage turns points into a smooth law: a kernel density estimate of each
// input, joined by a Gaussian copula.
type kde struct {
	From        *stage.Stage `attr:"from,required" oneof:"filter,evaluate,sample,resample,propose,table"`
	Bandwidth   bandwidth    `attr:"bandwidth"`
	Correlation string       `attr:"correlation" oneof:"rank,pearson"`
}

// KDE is the kde stage.
var KDE = stage.Kind{Name: "kde", Revision: 1, Defaults: newKDE, Cheap: true}

func newKDE() stage.Config {
	return &kde{Bandwidth: bandwidth{Rule: density.Rules()[0], Factor: 1}, Correlation: "rank"}
}

// A bandwidth is given as a rule's name, or as a factor on the default rule.
type bandwidth density.Bandwidth

func (b *bandwidth) Decode(c *stage.Checker, a stage.Attribute, s stage.Setting) {
	const least, most = 0.01, 100
	a.OneOf = density.Rules()
	switch s := s.(type) {
	case stage.Number:
		if b.Factor = float64(s); !(b.Factor >= least && b.Factor <= most) {
			c.Refuse(a.Name, "Value out of range", "A number in bandwidth multiplies the default width, and must lie between %v and %v.", least, most)
		}
	case stage.Text:
		b.Rule = c.Text(a, s)
	default:
		c.WrongType(a, "a factor, or "+phrase.Either(phrase.Quoted(a.OneOf)), s)
	}
}

func (b bandwidth) KeyLines() []stage.KeyLine {
	if b.Factor != 1 {
		return []stage.KeyLine{{Value: phrase.Exact(b.Factor)}}
	}
	return []stage.KeyLine{{Value: strconv.Quote(b.Rule)}}
}

func (k *kde) Check(c *stage.Checker) stage.Shape {
	c.NeedDraws(k.From)
	if rows := stage.ShapeOf(k.From).Rows; rows > 0 {
		c.Report(k.checkRows(rows))
	}
	out := stage.ShapeOf(k.From).Derived()
	out.Outputs, out.Series, out.Rows, out.LawFrom, out.Dependent = nil, nil, 0, c.Stage, true
	return out
}

func (k *kde) KeyLines() []stage.KeyLine {
	return []stage.KeyLine{{Label: "quasi_random", Value: strconv.FormatBool(stage.ShapeOf(k.From).QuasiRandom)}}
}

func (k *kde) checkRows(rows int) *problem.Problem {
	if needed := max(stage.LeastTailRows, len(stage.ShapeOf(k.From).Inputs)+1); rows < needed {
		return problem.New("from", "Too few points for a density", "%s has %s, and a density in %s needs at least %d. Give it more.",
			k.From.Address(), phrase.Counted(rows, "point"), phrase.Counted(len(stage.ShapeOf(k.From).Inputs), "input"), needed)
	}
	return nil
}

func (k *kde) Run(ctx context.Context, j *stage.Job) (*stage.Content, error) {
	from := j.Read(k.From)
	x := from.Table.X
	if p := k.checkRows(from.Table.Rows()); p != nil {
		return nil, p
	}
	parents, err := from.Law.Dists()
	if err != nil {
		return nil, err
	}
	l := &law.Law{Inputs: from.Law.Inputs, Tail: from.Law.Tail, Sampled: from.Table.Rows(), Marginals: make([]dist.Spec, len(x))}
	if e := from.Law.EvidenceOfPart(1, l.Sampled); e != nil && e.Density != nil {
		l.Evidence = e // Sampled counts only the points, which here outnumber the table's rows.
	}
	l.Constraint = from.Law.Constraint.Anew()
	if l.Even = stage.ShapeOf(k.From).QuasiRandom; from.Law.Tail != nil && from.Law.Rows != nil {
		l.Witnesses = stage.Witnesses(x)
	}
	err = parallel.For(ctx, len(x), func(i int) {
		l.Marginals[i], _ = density.Marginal(x[i], parents[i], density.Bandwidth(k.Bandwidth))
	})
	if err != nil {
		return nil, err
	}
	x = l.RankLabels(x)
	marginals, err := l.Dists()
	if err != nil {
		return nil, err
	}
	if k.Correlation == "pearson" {
		l.Copula = density.PearsonCopula(x, marginals)
	} else {
		l.Copula = density.RankCopula(x)
	}
	about := fmt.Sprintf("density of %s, with a Gaussian copula", phrase.Counted(from.Table.Rows(), "point"))
	return &stage.Content{Summary: stage.Summary{About: about}, Body: stage.Body{Law: l}}, nil
}
