package acquire

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/ensemble"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/reliability"
)

// A Goal is a tail that runs are spent on: an event, or where Fraction is set, that share
// of the outputs at the top or the bottom.
type Goal struct {
	reliability.Event
	Fraction float64
	Top      bool
}

// The purposes of a run.
const (
	onLimit  = iota // where the fit is least sure of the side, by probability
	hopeful         // where the tail would grow if the fit erred towards it
	far             // as improbable as the tail, and far from every run: another branch may be there
	inside          // in the tail, or a row of it with one input from another, for its indices
	anywhere        // a plain draw, for the mean and the global indices
	purposes
)

// turns gives each run of ten its purpose, while the limit's place is in doubt and once it is not.
var turns = [2][10]int{
	{onLimit, onLimit, far, onLimit, hopeful, onLimit, far, onLimit, inside, onLimit},
	{onLimit, inside, far, hopeful, inside, anywhere, far, onLimit, inside, anywhere},
}

// addSpread adds draws of the law, every other one twice as far out in normal scores.
func (b *batch) addSpread(ctx context.Context, draws random.Stream) error {
	const block, farthest = 1024, 4
	space, err := b.Law.Space()
	if err != nil {
		return err
	}
	z := dataset.NewColumns(len(b.x), block)
	for half := range 2 {
		for j, column := range design.Sobol(draws.Sub(half), block/2, len(z)) {
			for i, u := range column {
				z[j][2*i+half] = min(max(float64(1+half)*dist.NormalQuantile(u), -farthest), farthest)
			}
		}
	}
	x, err := space.Exact(ctx, z)
	for i := 0; i < block && err == nil; i++ {
		b.add(x, i)
	}
	return err
}

// addForGoals adds one chunk of points, taking the goals in turn.
func (b *batch) addForGoals(ctx context.Context, draws random.Stream) error {
	const size = 1 << 13
	simulator, err := reliability.NewSimulator(b.Committee, b.Law, draws)
	if err != nil {
		return err
	}
	searches := make([]*search, len(b.Goals))
	for k, goal := range b.Goals {
		if searches[k], err = b.newSearch(ctx, simulator.Of(b.Committee, size), goal); err != nil {
			return err
		}
	}
	for step := 0; step < chunk && !b.full(); step++ {
		// The runs so far set where in the turns a round starts, so that each goal gets every purpose.
		turn := rowsOf(b.Done)/(1+b.others) + step
		s := searches[turn%len(searches)]
		shortlist := s.lists[s.turns[turn/len(searches)%len(s.turns)]]
		row := shortlist.best()
		if row < 0 {
			continue
		}
		b.add(shortlist.x, row)
		for _, s := range searches {
			for _, other := range s.lists {
				other.note(dataset.Row(shortlist.scores, row))
			}
		}
	}
	return nil
}

// A search holds the candidates of one goal.
type search struct {
	turns [10]int
	lists [purposes]*shortlist
}

func (b *batch) newSearch(ctx context.Context, simulator *reliability.Simulator, goal Goal) (*search, error) {
	const settled = 0.02 // of the tail's probability
	sample, event, err := locate(ctx, simulator, goal)
	if err != nil {
		return nil, err
	}
	var z [purposes][][]float64
	p, _ := sample.Probability(event)
	doubt, err := b.doubt(ctx, sample, event)
	if err != nil {
		return nil, err
	}
	s := &search{turns: turns[0]}
	if linalg.Sum(doubt) < settled*p {
		s.turns = turns[1]
	}
	z[onLimit] = dataset.PickRows(sample.Z, dataset.Resample(doubt, listSize))
	z[inside] = withSwaps(sample, event, simulator.Draws.Sub(1))
	z[far] = sphere(len(b.x), min(max(0.5-dist.NormalQuantile(p), 2.5), 6.2), simulator.Draws.Sub(2))
	z[anywhere] = sphere(len(b.x), 0, simulator.Draws.Sub(3))
	if z[hopeful], err = b.hopes(ctx, simulator, event); err != nil {
		return nil, err
	}
	for purpose := range z {
		if rowsOf(z[purpose]) == 0 {
			z[purpose] = z[far]
		}
		if s.lists[purpose], err = b.newShortlist(ctx, z[purpose], purpose == far); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// locate returns a sample around a goal, and the event to learn: the rarer side of its limit, or
// for a limit out of reach, the rarest tail that counts.
func locate(ctx context.Context, s *reliability.Simulator, goal Goal) (*reliability.Sample, reliability.Event, error) {
	if goal.Fraction == 0 {
		sample, event, err := s.FocusOnRarerSide(ctx, goal.Event)
		if err != nil {
			return nil, event, err
		}
		if p, _ := sample.Probability(event); p >= reliability.Rarest/10 {
			return sample, event, nil
		}
		goal.Fraction, goal.Top = reliability.Rarest/10, event.Depth(slices.Max(sample.Y)) > event.Depth(slices.Min(sample.Y))
	}
	sample, err := s.FocusOnTail(ctx, goal.Fraction, goal.Top)
	if err != nil {
		return nil, goal.Event, err
	}
	return sample, reliability.Beyond(sample.Quantiles(goal.Top, goal.Fraction)[0], goal.Top), nil
}

// doubt returns each point's weight, times the chance that it is on the other side of the limit.
func (b *batch) doubt(ctx context.Context, sample *reliability.Sample, event reliability.Event) ([]float64, error) {
	votes, err := b.Committee.Votes(ctx, sample.X)
	if err != nil {
		return nil, err
	}
	doubt, err := b.Committee.Deviation(ctx, sample.X, sample.Y)
	_, spread := bayes.MeanAndSD(sample.Y)
	middle := len(votes) / 2
	for i, v := range sample.Y {
		sd := (votes[min(middle+1, len(votes)-1)][i]-votes[middle-1][i])/2 + doubt[i]/4 + 1e-3*spread
		if doubt[i] = sample.Weight[i] * dist.NormalCDF(-math.Abs(event.Depth(v))/sd); math.IsNaN(doubt[i]) {
			doubt[i] = 0
		}
	}
	return doubt, err
}

// An optimist is the committee's value, moved towards an event by as much as it may be wrong.
type optimist struct {
	*ensemble.Committee
	event reliability.Event
}

// Eval returns the depth in the event.
func (o optimist) Eval(ctx context.Context, x [][]float64) ([]float64, error) {
	votes, err := o.Votes(ctx, x)
	if err != nil {
		return nil, err
	}
	middle := votes[len(votes)/2]
	depth, err := o.Deviation(ctx, x, middle)
	for i, v := range middle {
		depth[i] = max(o.event.Depth(v)+2*depth[i], o.event.Depth(votes[0][i]), o.event.Depth(votes[len(votes)-1][i]))
	}
	return depth, err
}

// hopes returns the scores of points that only the optimist puts in the event.
func (b *batch) hopes(ctx context.Context, s *reliability.Simulator, event reliability.Event) ([][]float64, error) {
	sample, err := s.Of(optimist{b.Committee, event}, s.Size/2).Focus(ctx, reliability.Beyond(0, true))
	if err != nil {
		return nil, err
	}
	y, err := b.Committee.Eval(ctx, sample.X)
	weights := make([]float64, len(y))
	for i, v := range y {
		if sample.Y[i] > 0 && event.Depth(v) <= 0 {
			weights[i] = sample.Weight[i]
		}
	}
	return dataset.PickRows(sample.Z, dataset.Resample(weights, listSize)), err
}

// withSwaps returns the scores of points in an event, of which every other has one input from another.
func withSwaps(sample *reliability.Sample, event reliability.Event, draws random.Stream) [][]float64 {
	rows := sample.Rows(event)
	z := dataset.PickRows(dataset.PickRows(sample.Z, rows), dataset.Resample(dataset.Pick(sample.Weight, rows), listSize))
	for i := 0; i < rowsOf(z); i += 2 {
		column := z[draws.Below(i, len(z))]
		column[i] = column[draws.Below(i+1, len(column))]
	}
	return z
}

// sphere returns scores at a distance from the origin, or for 0, plain normal ones. Half of the
// directions keep to one or two inputs, as the branches of a model often do.
func sphere(d int, radius float64, draws random.Stream) [][]float64 {
	z := design.Sobol(draws, listSize, d)
	for i := range listSize {
		first, second, length := draws.Below(2*i, d), draws.Below(2*i+1, d), 0.0
		for j, column := range z {
			if column[i] = dist.NormalQuantile(column[i]); radius > 0 && i%2 == 1 && j != first && (j != second || i%4 == 1) {
				column[i] = 0
			}
			length = math.Hypot(length, column[i])
		}
		for j := 0; j < d && radius > 0; j++ {
			z[j][i] *= radius / length
		}
	}
	return z
}
