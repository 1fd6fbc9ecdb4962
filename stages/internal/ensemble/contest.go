package ensemble

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/boosting"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/kriging"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/network"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/regime"
)

// Options are the choices that Fit leaves to its caller.
type Options struct {
	// Family is the only one to try, or "" for all.
	Family string
	// Transform and Degree are as for package bayes.
	Transform string
	Degree    int
	// Quick holds the short contest of [fitQuickly], where all families are tried.
	Quick bool
}

// A family is one type of function.
type family struct {
	name    string
	newCore func() Core
	// enter adds the family's candidates to a contest. It is nil for one that is only in the quick contest.
	enter func(context.Context, *contest) error
}

// The names of the families.
const (
	Polynomial = "polynomial"
	Kriging    = "kriging"
	Network    = "network"
	Jump       = "jump"
	Trees      = "trees"
)

// families is in the order of trial: the later ones are spared where the first is good enough.
var families = []family{
	{Polynomial, func() Core { return &pce.Poly{} }, enterPolynomials},
	{Network, func() Core { return &network.Network{} }, enterNetworks},
	{Kriging, func() Core { return &kriging.Process{} }, enterKriging},
	{Jump, func() Core { return &regime.Jump{} }, enterJump},
	{Trees, func() Core { return &boosting.Trees{} }, nil},
}

const (
	folds = 5
	// mostRows is how many runs the contest uses. Only a polynomial then takes in the rest.
	mostRows = 8192
)

// runs are points with their outputs.
type runs struct {
	x [][]float64
	y []float64
}

func (r runs) pick(rows []int) runs {
	return runs{dataset.PickRows(r.x, rows), dataset.Pick(r.y, rows)}
}

// A contest compares candidates on runs that they never saw.
type contest struct {
	Options
	law *law.Law
	runs
	all runs
	// held[k] lists the rows of fold k, and training[k] has all the others.
	held       [][]int
	training   []runs
	candidates []*candidate
	// plain has the candidates too simple to be misled by noise, the simplest first.
	plain  []*candidate
	probes probes
	// edges and spread are those of the regions, by the best candidate so far.
	edges  [4]float64
	spread [regions]float64
}

// A candidate is one family on one choice of scales.
type candidate struct {
	// folds[k] is fitted without fold k.
	folds []*Member
	// whole fits all the runs, and may add others that they would support as well.
	whole  func(context.Context) (*Member, error)
	others []*Member
	// heldOut has the prediction of each run by the member that lacks it, and probed each member's values at the probes.
	heldOut []float64
	probed  [][]float64
}

// Fit fits the runs y, which must not all be equal, at the points x.
func Fit(ctx context.Context, l *law.Law, x [][]float64, y []float64, o Options) (*Ensemble, error) {
	complete := o.Family == "" && hasEveryPoint(l, x)
	if complete {
		o.Family = Polynomial // There is nothing left to predict, and it passes through the runs.
	} else if o.Quick && o.Family == "" {
		return fitQuickly(ctx, l, runs{x, y}, o)
	}
	c := newContest(l, runs{x, y}, o)
	var err error
	if c.probes, err = newProbes(ctx, l); err != nil {
		return nil, err
	}
	if o.Family != Polynomial {
		if err := enterMean(ctx, c); err != nil {
			return nil, err
		}
	}
	for _, f := range families {
		if o.Family != "" && o.Family != f.name || f.enter == nil {
			continue
		}
		if err := f.enter(ctx, c); err != nil {
			return nil, err
		}
		if c.settle() {
			break
		}
	}
	e, err := c.blend(ctx)
	if err == nil {
		e.Complete = complete
	}
	return e, err
}

// newContest deals the runs to the folds in order of their outputs, so that each fold has some of either tail.
func newContest(l *law.Law, all runs, o Options) *contest {
	draws := random.Fixed("folds")
	c := &contest{Options: o, law: l, all: all, runs: all.pick(draws.Choose(len(all.y), min(len(all.y), mostRows)))}
	order := make([]int, len(c.y))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(c.y[a], c.y[b]) })
	c.held = make([][]int, min(folds, len(c.y)))
	for at, row := range order {
		k := draws.Sub(at/len(c.held)).Choose(len(c.held), len(c.held))[at%len(c.held)]
		c.held[k] = append(c.held[k], row)
	}
	for _, rows := range c.held {
		c.training = append(c.training, c.pick(dataset.RowsLeft(len(c.y), 1, rows)))
	}
	return c
}

// fitFolds gives each of some candidates a member for each fold, and scores them.
func (c *contest) fitFolds(ctx context.Context, entrants []*candidate, fit func(entrant, fold int) (*Member, error)) error {
	for _, e := range entrants {
		e.folds, e.heldOut, e.probed = make([]*Member, len(c.held)), make([]float64, len(c.y)), make([][]float64, len(c.held))
		if !slices.Contains(c.candidates, e) {
			c.candidates = append(c.candidates, e)
		}
	}
	err := parallel.Try(ctx, len(entrants)*len(c.held), func(job int) (err error) {
		e, k := entrants[job/len(c.held)], job%len(c.held)
		if e.folds[k], err = fit(job/len(c.held), k); err != nil {
			return err
		}
		predicted, err := e.folds[k].Eval(ctx, dataset.PickRows(c.x, c.held[k]))
		for i, row := range c.held[k] {
			e.heldOut[row] = predicted[i]
		}
		if err == nil {
			e.probed[k], err = e.folds[k].Eval(ctx, c.probes.x)
		}
		return err
	})
	if err == nil {
		c.placeRegions()
	}
	return err
}

// scalings returns the choices of scales for a family that does not choose its own.
func (c *contest) scalings() (all []Scales, err error) {
	transforms := []bayes.Transform{bayes.Identity(c.y)}
	log, hasLog := bayes.AboutZero(bayes.Log, c.y)
	mean, sd := bayes.MeanAndSD(c.y)
	switch {
	case c.Transform == bayes.Log && !hasLog:
		return nil, bayes.ErrSign
	case c.Transform == bayes.Log:
		transforms[0] = log
	case c.Transform != bayes.None && hasLog && sd > 0.05*math.Abs(mean):
		transforms = append(transforms, log)
	}
	inputs, err := inputScales(c.law, c.x)
	for _, features := range inputs {
		for _, t := range transforms {
			all = append(all, Scales{features, t})
		}
	}
	return all, err
}

// Families returns the names of the families.
func Families() (names []string) {
	for _, f := range families {
		names = append(names, f.name)
	}
	return names
}

// hasEveryPoint reports whether the runs have every combination of discrete inputs.
func hasEveryPoint(l *law.Law, x [][]float64) bool {
	dists, err := l.Dists()
	combinations := 1.0
	for _, d := range dists {
		values, _ := dist.Atoms(d)
		combinations *= float64(len(values))
	}
	return err == nil && combinations > 0 && float64(dataset.CountDistinct(x)) >= combinations
}
