package ensemble

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/boosting"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/network"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A quickContest is for runs so many that one split judges the candidates well enough. The runs of
// its contest are only those held out, and each candidate has one member, which stands for all its folds.
type quickContest struct {
	*contest
	// shuffled has all the runs in random order, and learning those of them that are not held out.
	shuffled, learning runs
}

func (r runs) first(n int) runs {
	n = min(n, len(r.y))
	return runs{dataset.RowRange(r.x, 0, n), r.y[:n]}
}

// fitQuickly tries a polynomial, a network and boosted trees, each with bounded work. Only the trees read every run.
func fitQuickly(ctx context.Context, l *law.Law, all runs, o Options) (*Ensemble, error) {
	const mostHeld = 4096
	n := len(all.y)
	order, learnt := make([]int, n), n-min(n/folds, mostHeld)
	for i, draws := 1, random.Fixed("quick"); i < n; i++ {
		k := int(draws.Uniform(i) * float64(i+1))
		order[i], order[k] = order[k], i
	}
	q := quickContest{contest: newContest(l, all.pick(order[learnt:]), o), shuffled: all.pick(order)}
	q.learning = q.shuffled.first(learnt)
	var err error
	if q.probes, err = newProbes(ctx, l); err != nil {
		return nil, err
	}
	if err = q.enterPolynomials(ctx); err == nil && !q.settle() {
		err = q.enterRoughFamilies(ctx)
	}
	if err != nil {
		return nil, err
	}
	e, err := q.blend(ctx)
	if err != nil {
		return nil, err
	}
	for i := range e.Parts {
		e.Parts[i].Rivals = slices.Compact(e.Parts[i].Rivals)
	}
	e.Quick = true
	return e, nil
}

// enter fits a candidate to the learning runs, scores it, and has it fitted to all the runs if it is chosen.
// Those that it would not read anyway make no difference, so fit is given at most so many.
func (q quickContest) enter(ctx context.Context, most int, fit func(context.Context, runs) (*Member, error)) (*candidate, error) {
	m, err := fit(ctx, q.learning.first(most))
	if err != nil {
		return nil, err
	}
	e := &candidate{folds: slices.Repeat([]*Member{m}, len(q.held)), whole: func(ctx context.Context) (*Member, error) {
		if most <= len(q.learning.y) || len(q.y)*2*folds < len(q.learning.y) {
			return m, nil
		}
		return fit(ctx, q.shuffled.first(most))
	}}
	if e.heldOut, err = m.Eval(ctx, q.x); err != nil {
		return nil, err
	}
	probed, err := m.Eval(ctx, q.probes.x)
	e.probed = [][]float64{probed}
	return e, err
}

func (q quickContest) enterPolynomials(ctx context.Context) error {
	const mostRuns = 1 << 14
	line := bayes.Options{Transform: bayes.None, Degree: 1, Quick: true}
	if q.Transform == bayes.Log {
		line.Transform = bayes.Log
	}
	by := func(o bayes.Options) func(context.Context, runs) (*Member, error) {
		return func(ctx context.Context, r runs) (*Member, error) { return q.regress(ctx, r, o) }
	}
	fits := []func(context.Context, runs) (*Member, error){
		func(_ context.Context, r runs) (*Member, error) { return q.mean(r) }, by(line), by(bayes.Options{Transform: q.Transform, Degree: q.Degree, Quick: true}),
	}
	q.candidates = make([]*candidate, len(fits))
	err := parallel.Try(ctx, len(fits), func(k int) (err error) {
		q.candidates[k], err = q.enter(ctx, mostRuns, fits[k])
		return err
	})
	if err == nil {
		q.plain = slices.Clone(q.candidates[:2])
		q.placeRegions()
	}
	return err
}

func (q quickContest) enterRoughFamilies(ctx context.Context) error {
	scalings, err := (&contest{Options: q.Options, law: q.law, runs: q.shuffled}).scalings()
	if err != nil {
		return err
	}
	entrants := make([]*candidate, 2)
	err = parallel.Try(ctx, len(entrants), func(k int) (err error) {
		if k == 0 {
			entrants[k], err = q.enterTrees(ctx, scalings[0])
		} else {
			entrants[k], err = q.enterNetwork(ctx, scalings)
		}
		return err
	})
	if err != nil {
		return err
	}
	if entrants[1] != nil {
		q.candidates = append(q.candidates, entrants[1])
	}
	// Steps add little to a smooth fit that is as good, and are slow to evaluate.
	trees, squares := entrants[0], func(e *candidate) float64 { return floats.Distance(e.heldOut, q.y, 2) }
	if !slices.ContainsFunc(q.candidates, func(e *candidate) bool { return q.miss(e) <= q.miss(trees) && squares(e) <= squares(trees) }) {
		q.candidates = append(q.candidates, trees)
	}
	q.placeRegions()
	return nil
}

func (q quickContest) enterTrees(ctx context.Context, s Scales) (*candidate, error) {
	count := 0 // The first fit finds it.
	return q.enter(ctx, math.MaxInt, func(ctx context.Context, r runs) (*Member, error) {
		trees, err := boosting.Fit(ctx, s.Features.of(r.x), s.Transform.Latents(r.y), count)
		count = len(trees.Trees)
		return &Member{Family: Trees, Scales: s, Cores: []Core{trees}}, err
	})
}

// enterNetwork gives each design and scale a short trial on a few runs, and trains the best two on. It returns nil for too many features.
func (q quickContest) enterNetwork(ctx context.Context, scalings []Scales) (*candidate, error) {
	const trialRuns, mostRuns, kept, trialSteps, middleSteps, lastSteps = 400, 3000, 2, 20, 50, 15
	var schools []*school
	for _, scales := range scalings {
		for _, layers := range designs(len(scales.Features)) {
			student := network.NewStudent(len(scales.Features), layers, random.Fixed("networks").Sub(len(schools)))
			schools = append(schools, &school{candidate: &candidate{}, scales: scales, students: [][]*network.Student{{student}}})
		}
	}
	train := func(r runs, steps, keep int) error {
		err := parallel.Try(ctx, len(schools), func(k int) (err error) {
			s := schools[k]
			if err = s.students[0][0].Train(ctx, s.data(r), steps); err == nil {
				s.heldOut, err = s.member(s.students[0]).Eval(ctx, q.x)
			}
			return err
		})
		if err == nil {
			slices.SortStableFunc(schools, func(a, b *school) int { return q.byMiss(a.candidate, b.candidate) })
			schools = schools[:min(keep, len(schools))]
		}
		return err
	}
	if err := train(q.learning.first(trialRuns), trialSteps, kept); err != nil || schools == nil {
		return nil, err
	}
	if err := train(q.learning.first(2*trialRuns), middleSteps, 1); err != nil {
		return nil, err
	}
	s, student := schools[0], schools[0].students[0][0]
	return q.enter(ctx, mostRuns, func(ctx context.Context, r runs) (*Member, error) {
		student = student.Clone()
		return s.member([]*network.Student{student}), student.Train(ctx, s.data(r), lastSteps)
	})
}
