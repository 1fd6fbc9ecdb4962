package ensemble

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/kriging"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/network"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A Committee is a quick fit of each family to all the runs, with no folds. Where its
// members differ, a run would teach the most.
type Committee struct {
	// Members start with the kriging.
	Members   []*Member
	deviation func(x [][]float64) []float64
}

// Convene fits a committee to the runs y, which must not all be equal. Points that were paid
// for depend on its bits, so it must not change between releases.
func Convene(ctx context.Context, l *law.Law, x [][]float64, y []float64) (*Committee, error) {
	const networks, steps, mostRuns = 3, 70, 1000
	newest := max(0, len(y)-mostRuns)
	c := &contest{law: l, runs: runs{dataset.RowRange(x, newest, len(y)), y[newest:]}}
	best, process, err := c.bestKriging(ctx)
	if err != nil {
		return nil, err
	}
	committee := &Committee{Members: []*Member{{Family: Kriging, Scales: best, Cores: []Core{process}}, nil}, deviation: process.Deviation()}
	layers := designs(len(best.Features))
	committee.Members = append(committee.Members, make([]*Member, min(networks, networks*len(layers)))...)
	return committee, parallel.Try(ctx, len(committee.Members)-1, func(k int) (err error) {
		if k == 0 {
			committee.Members[1], err = c.regress(ctx, c.runs, bayes.Options{Rough: true})
			return err
		}
		s := school{scales: best}
		student := network.NewStudent(len(best.Features), layers[k%len(layers)], random.Fixed("committee").Sub(len(y)).Sub(k))
		committee.Members[1+k] = s.member([]*network.Student{student})
		return student.Train(ctx, s.data(c.runs), steps)
	})
}

// bestKriging returns the scales on which kriging best predicts each run from the others.
func (c *contest) bestKriging(ctx context.Context) (Scales, *kriging.Process, error) {
	scalings, err := c.scalings()
	if err != nil {
		return Scales{}, nil, err
	}
	processes, misses := make([]*kriging.Process, len(scalings)), make([]float64, len(scalings))
	err = parallel.Try(ctx, len(scalings), func(k int) (err error) {
		s := scalings[k]
		z := s.Transform.Latents(c.y)
		if processes[k], _, err = kriging.Fit(ctx, s.Features.of(c.x), z, nil); err == nil {
			linalg.Axpy(z, -1, processes[k].LeftOut())
			s.Transform.Outputs(z)
			misses[k] = floats.Distance(z, c.y, 1)
		}
		return err
	})
	best := floats.MinIdx(misses)
	return scalings[best], processes[best], err
}

// Votes returns the members' values at the points x, each point's in rising order.
func (c *Committee) Votes(ctx context.Context, x [][]float64) (votes [][]float64, err error) {
	votes = make([][]float64, len(c.Members))
	for k := 0; k < len(votes) && err == nil; k++ {
		votes[k], err = c.Members[k].Eval(ctx, x)
		for at := k; at > 0 && err == nil; at-- {
			linalg.Order(votes[at-1], votes[at])
		}
	}
	return votes, err
}

// Eval returns the middle vote.
func (c *Committee) Eval(ctx context.Context, x [][]float64) ([]float64, error) {
	votes, err := c.Votes(ctx, x)
	return votes[len(votes)/2], err
}

// Deviation returns the kriging's standard deviation at the points x, where the output is about y.
// Far from every run it is large, even if the members happen to agree.
func (c *Committee) Deviation(ctx context.Context, x [][]float64, y []float64) ([]float64, error) {
	m, sd := c.Members[0], make([]float64, len(y))
	err := parallel.Blocks(ctx, len(y), blockRows, func() struct{} { return struct{}{} }, func(_ struct{}, _, lo, hi int) {
		copy(sd[lo:hi], c.deviation(m.Features.of(dataset.RowRange(x, lo, hi))))
	})
	for i, v := range y {
		if sd[i] *= m.Transform.Scale * math.Abs(m.Transform.Unit); m.Transform.Kind == bayes.Log {
			sd[i] *= math.Abs(v / m.Transform.Unit)
		}
	}
	return sd, err
}
