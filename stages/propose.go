package stages

import (
	"context"
	"fmt"

	"github.com/tailwise-uq/tailwise/stages/internal/acquire"
	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
)

// A propose stage chooses the next points to run, given the runs so far: where a
// Bayesian fit to them is least sure of the output, overall and in its two tails.
// Without runs it gives distinct draws of the inputs' law.
type propose struct {
	From     []*Stage `attr:"from" oneof:"evaluate,table"`
	N        int      `attr:"n,required" range:"1,1000000"`
	Fraction float64  `attr:"fraction"`
	Output   string   `attr:"output"`
	Stream   stream   `attr:"stream"`

	law *law.Law
	// tried holds the points of those stages in From that may have dropped some.
	tried []*Stage
}

func newPropose() config { return &propose{Fraction: defaultFraction} }

func (p *propose) keyLines() []KeyLine {
	lines := lawLines(p.law)
	for i, s := range p.tried {
		lines = append(lines, KeyLine{Label: fmt.Sprintf("tried[%d]", i), Upstream: s})
	}
	return lines
}

func (p *propose) check(c *checker) shape {
	var out shape
	if p.law, out = c.inputLaw(); c.stage.invalid {
		return out
	}
	out.rows, out.draws = p.N, true
	c.report(checkTableSize("n", p.N, len(out.inputs)))
	checkTailFraction(c, "fraction", p.Fraction)
	c.onlyWith("output", p.From != nil, "from")
	for i, from := range p.From {
		c.sameInputs("from", from, &Stage{address: "the study", shape: out})
		if i == 0 {
			c.chooseOutput(&p.Output, from)
		} else if !c.stage.invalid {
			c.needOutput("from", from, p.Output)
		}
		if e, ok := from.config.(*evaluate); ok && e.OnFailure == "drop" {
			p.tried = append(p.tried, e.From)
			c.dependOn(e.From)
		}
	}
	return out
}

func (p *propose) run(ctx context.Context, j *job) (*Artifact, error) {
	request := acquire.Request{Law: p.law, Fraction: p.Fraction, Stream: j.random(p.Stream)}
	if p.From != nil {
		_, runs := j.join(p.From, []string{p.Output})
		request.Done, request.Failed = runs.X, p.failed(j, runs.X)
		if y := runs.Y[0]; !isFlat(y) {
			var err error
			if request.Model, err = bayes.Fit(ctx, p.law, runs.X, y, bayes.Options{Rough: true}); err != nil {
				return nil, bayesProblem(ctx, "from", err)
			}
		}
	}
	x, err := acquire.Batch(ctx, request, p.N)
	if err != nil {
		return nil, err
	}
	points := &table{X: x}
	if points.rows() == 0 {
		return nil, problem("n", "No points left", "Every combination of the inputs' values has been run already, so no more runs are needed.")
	}
	if points.rows() < p.N {
		j.warn("The inputs have only %s that had not been run, not %d.", counted(points.rows(), "combination"), p.N)
	}
	return &Artifact{summary: Summary{About: counted(points.rows(), "new point")}, body: body{Law: p.law, Table: points}}, nil
}

// failed returns the points that were tried and are not among the runs.
func (p *propose) failed(j *job, runs [][]float64) [][]float64 {
	failed := make([][]float64, len(runs))
	for _, s := range p.tried {
		x := j.read(s).Table.X
		for k, column := range pickRows(x, rowsNotIn(x, runs)) {
			failed[k] = append(failed[k], column...)
		}
	}
	return failed
}
