package ridge

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// awkward has laws of every shape and size. Only its points are used.
var awkward = problem{
	[]dist.Dist{uniform(1e11, 3e11), law("normal", 10, 0.1), law("lognormal", -20, 0.3), law("gamma", 3, 2),
		must(dist.New(dist.Spec{Family: "discrete", Values: []float64{-1, 5}})),
		must(dist.New(dist.Spec{Family: "discrete", Values: []float64{1, 2, 7}, Weights: []float64{0.5, 0.3, 0.2}}))},
	func([]float64) float64 { return 0 },
}

// randomFunction returns a ridge whose standardisation is not that of the sample's laws.
func randomFunction(s sample, dimension int, set pce.IndexSet) Function {
	stream := random.New(1, dimension, "function")
	f := Function{Subspace: Subspace{Directions: randomDirections(set.Degree, len(s.x), dimension)}}
	for j := range s.x {
		f.Subspace.Shift = append(f.Subspace.Shift, s.shift[j]+s.scale[j]*stream.Sub(0).Normal(j))
		f.Subspace.Scale = append(f.Subspace.Scale, s.scale[j]*(0.5+stream.Sub(1).Uniform(j)))
	}
	var families []orthopoly.Family
	for _, u := range f.Subspace.Project(s.x) {
		families = append(families, orthopoly.FromPoints(u, nil, set.Degree))
	}
	f.Profile.Basis = pce.NewBasis(families, set)
	for i := range f.Profile.Terms {
		f.Profile.Coef = append(f.Profile.Coef, stream.Normal(i))
	}
	return f
}

func TestLiftEqualsTheRidge(t *testing.T) {
	s := awkward.sample(1, 300, 0)
	for _, c := range []struct {
		dimension int
		set       pce.IndexSet
	}{
		{1, pce.Total(0)}, {1, pce.Total(1)}, {1, pce.Total(10)}, {2, pce.Total(6)}, {4, pce.Total(4)},
		{6, pce.Total(3)}, {3, pce.Tensor(2)}, {3, pce.IndexSet{Degree: 5, Q: 0.6}},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			f := randomFunction(s, c.dimension, c.set)
			degree := f.Profile.TotalDegree()
			families := awkward.families(degree)
			p, lost := lift(t, f, families, degree)
			below(t, "error", distance(must(p.Eval(t.Context(), s.x)), must(f.Eval(t.Context(), s.x))), 1e-9)
			below(t, "lost", lost, 0)
			if !reflect.DeepEqual(p.Terms, pce.NewBasis(families, pce.Total(degree)).Terms) {
				t.Error("the terms are not the total-order set in its order")
			}
		})
	}
}

func TestTruncatedLiftReportsWhatItDrops(t *testing.T) {
	for _, set := range []pce.IndexSet{pce.Total(4), pce.Tensor(2)} {
		f, families := randomFunction(awkward.sample(1, 300, 0), 2, set), awkward.families(4)
		f.Profile.Coef[0] = 1e6
		full, _ := lift(t, f, families, 4)
		for degree := range 4 {
			p, lost := lift(t, f, families, degree)
			if want := pce.Total(degree).Count(pce.Caps(families)); float64(len(p.Terms)) != want {
				t.Errorf("degree %d has %d terms, want %v", degree, len(p.Terms), want)
			}
			below(t, "change in coefficients", distance(p.Coef, full.Coef), 0)
			below(t, "error in lost", math.Abs(lost-(1-p.Variance()/full.Variance())), 1e-13)
		}
	}
}

func TestLiftOfAConstantLosesNothing(t *testing.T) {
	f := randomFunction(awkward.sample(1, 50, 0), 2, pce.Total(3))
	clear(f.Profile.Coef[1:])
	if p, lost := lift(t, f, awkward.families(3), 1); lost != 0 || p.Variance() != 0 || p.Mean() != f.Profile.Mean() {
		t.Errorf("got coefficients %v and lost %v", p.Coef, lost)
	}
}

func TestHighDegreeIsRightOrRefused(t *testing.T) {
	p := problem{cube(2), awkward.f}
	s := p.sample(1, 500, 0)
	for degree := 10; degree <= 60; degree += 5 {
		f := randomFunction(s, 1, pce.Total(degree))
		poly, _, err := f.Lift(t.Context(), p.families(degree), degree, math.MaxInt)
		if err == nil {
			below(t, "error", distance(must(poly.Eval(t.Context(), s.x)), must(f.Eval(t.Context(), s.x))), 1e-5*math.Sqrt(poly.Variance()))
		} else if degree <= 15 {
			t.Error(err)
		}
	}
}

func BenchmarkLift(b *testing.B) {
	for _, c := range []struct{ inputs, dimension, degree, kept int }{{50, 2, 3, 3}, {50, 4, 4, 4}, {100, 4, 6, 2}} {
		p := problem{cube(c.inputs), awkward.f}
		f, families := randomFunction(p.sample(1, 100, 0), c.dimension, pce.Total(c.degree)), p.families(c.degree)
		b.Run(fmt.Sprintf("%+v", c), func(b *testing.B) {
			for b.Loop() {
				lift(b, f, families, c.kept)
			}
		})
	}
}
