package stages

import (
	"context"
	"fmt"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/density"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
)

// A kde stage turns points into a smooth law: a kernel density estimate of each
// input, joined by a Gaussian copula.
type kde struct {
	From        *Stage    `attr:"from,required" oneof:"filter,evaluate,sample,resample,propose,table"`
	Bandwidth   bandwidth `attr:"bandwidth"`
	Correlation string    `attr:"correlation" oneof:"rank,pearson"`
}

func newKDE() config {
	return &kde{Bandwidth: bandwidth{Rule: density.Rules()[0], Factor: 1}, Correlation: "rank"}
}

// A bandwidth is given as a rule's name, or as a factor on the default rule.
type bandwidth density.Bandwidth

func (b *bandwidth) decode(c *checker, a attribute, s Setting) {
	const least, most = 0.01, 100
	a.oneOf = density.Rules()
	switch s := s.(type) {
	case Number:
		if b.Factor = float64(s); !(b.Factor >= least && b.Factor <= most) {
			c.refuse(a.name, "Value out of range", "A number in bandwidth multiplies the default width, and must lie between %v and %v.", least, most)
		}
	case Text:
		b.Rule = c.text(a, s)
	default:
		c.wrongType(a, "a factor, or "+either(quoted(a.oneOf)), s)
	}
}

func (b bandwidth) keyLines() []KeyLine {
	if b.Factor != 1 {
		return []KeyLine{{Value: exact(b.Factor)}}
	}
	return []KeyLine{{Value: strconv.Quote(b.Rule)}}
}

func (k *kde) check(c *checker) shape {
	c.needDraws(k.From)
	if rows := k.From.shape.rows; rows > 0 {
		c.report(k.checkRows(rows))
	}
	return shape{inputs: k.From.shape.inputs, levels: k.From.shape.levels, dependent: true}
}

func (k *kde) keyLines() []KeyLine {
	return []KeyLine{{Label: "quasi_random", Value: strconv.FormatBool(quasiRandom(k.From))}}
}

// witnesses returns enough of a tail's rows to show the few that lie far outside it.
func witnesses(x [][]float64) [][]float64 {
	const most = 2048
	return pickRows(x, fixedStream("witnesses").Choose(len(x[0]), min(len(x[0]), most)))
}

// quasiRandom reports whether a stage's rows come from a Sobol' or Halton sample.
func quasiRandom(s *Stage) bool {
	switch c := s.config.(type) {
	case *filter:
		return quasiRandom(c.From)
	case *evaluate:
		return quasiRandom(c.From)
	case *sample:
		return c.Method == "sobol" || c.Method == "halton"
	}
	return false
}

func (k *kde) checkRows(rows int) *Problem {
	if needed := max(leastTailRows, len(k.From.shape.inputs)+1); rows < needed {
		return problem("from", "Too few points for a density", "%s has %s, and a density in %s needs at least %d. Give it more.",
			k.From.address, counted(rows, "point"), counted(len(k.From.shape.inputs), "input"), needed)
	}
	return nil
}

func (k *kde) run(ctx context.Context, j *job) (*Artifact, error) {
	from := j.read(k.From)
	x := from.Table.X
	if p := k.checkRows(from.Table.rows()); p != nil {
		return nil, p
	}
	parents, err := from.Law.Dists()
	if err != nil {
		return nil, err
	}
	l := &law.Law{Inputs: from.Law.Inputs, Tail: from.Law.Tail, Sampled: from.Table.rows(), Marginals: make([]dist.Spec, len(x))}
	if l.Even = quasiRandom(k.From); from.Law.Tail != nil && from.Law.Rows != nil {
		l.Witnesses = witnesses(x)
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
	about := fmt.Sprintf("density of %s, with a Gaussian copula", counted(from.Table.rows(), "point"))
	return &Artifact{summary: Summary{About: about}, body: body{Law: l}}, nil
}
