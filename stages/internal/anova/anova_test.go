package anova

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/rank"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
)

// exact has interactions of every order. Its indices and moments are known from its coefficients.
func exact(t *testing.T, l *law.Law) pce.Poly {
	t.Helper()
	families, err := l.Families(6)
	if err != nil {
		t.Fatal(err)
	}
	p := pce.Poly{Basis: pce.NewBasis(families, pce.Total(3))}
	for k, term := range p.Terms {
		p.Coef = append(p.Coef, (0.5+random.New(1, 0, "coefficients").Normal(k))/float64(1+term.Degree()*term.Degree()))
	}
	return p
}

func threeInputs() *law.Law {
	return &law.Law{Inputs: []string{"a", "b", "c"}, Marginals: []dist.Spec{
		{Family: "uniform", Params: []float64{0, 1}}, {Family: "triangular", Params: []float64{0, 1, 3}}, {Family: "discrete", Values: []float64{1, 2, 4, 5, 7}},
	}}
}

func everyIndex() (all []*Index) {
	for _, set := range [][]int{{0}, {1}, {2}, {0, 1}, {0, 2}, {1, 2}, {0, 1, 2}} {
		all = append(all, &Index{Kind: First, Inputs: set}, &Index{Kind: Total, Inputs: set})
		if len(set) > 1 {
			all = append(all, &Index{Kind: Joint, Inputs: set})
		}
	}
	return all
}

// sumOf adds up the shares of the sets that an index covers.
func sumOf(shares sensitivity.Shares, index *Index) (sum float64) {
	for _, s := range shares {
		inside := len(slices.DeleteFunc(slices.Clone(s.Inputs), func(j int) bool { return !slices.Contains(index.Inputs, j) }))
		if [...]bool{First: inside == len(s.Inputs), Total: inside > 0, Joint: slices.Equal(s.Inputs, index.Inputs)}[index.Kind] {
			sum += s.Value
		}
	}
	return sum
}

func tailOf(t *testing.T, f Function, l *law.Law) (*law.Law, *Pool) {
	t.Helper()
	x, _ := l.Points(t.Context(), 1<<16)
	y, _ := f.Eval(t.Context(), x)
	rows, threshold, _ := rank.Extremes(y, len(y)/5, true)
	return &law.Law{Inputs: l.Inputs, Marginals: l.Marginals, Rows: dataset.PickRows(x, rows), Tail: &law.Tail{Above: &threshold, Fraction: 0.2}}, &Pool{l, x, y}
}

func TestIndicesMatchThoseOfAPolynomial(t *testing.T) {
	independent, correlated := threeInputs(), threeInputs()
	correlated.Copula = []float64{1, 0.6, 0, 0.6, 1, -0.3, 0, -0.3, 1}
	p := exact(t, independent)
	tail, _ := tailOf(t, p, independent)
	for name, l := range map[string]*law.Law{"independent": independent, "correlated": correlated, "tail": tail} {
		r, err := NewRegion(t.Context(), p, l)
		if err != nil {
			t.Fatal(err)
		}
		indices := everyIndex()
		if err := r.Estimate(t.Context(), indices); err != nil {
			t.Fatal(err)
		}
		families, _ := l.Families(3)
		want, _ := sensitivity.Covariance(t.Context(), p.In(families), r.X)
		for _, i := range indices {
			if w := sumOf(want.Indices, i); !(math.Abs(i.Value-w) < 0.001+3*i.SamplingError) || i.SamplingError > 0.015 {
				t.Errorf("%s: %+v, want %v", name, *i, w)
			}
			single := i.Kind == Joint || i.Kind == First && len(i.Inputs) == 1
			if w := sumOf(want.Structural, i); single && l != independent && !(math.Abs(i.Structural-w) < 0.01+0.05*w) {
				t.Errorf("%s: %+v, want the structural part %v", name, *i, w)
			}
		}
	}
}

func TestMomentsMatchThoseOfAPolynomial(t *testing.T) {
	l := threeInputs()
	p := exact(t, l)
	for power, decompose := range map[int]func(context.Context, pce.Poly, int) (sensitivity.Moment, error){3: sensitivity.Skewness, 4: sensitivity.Kurtosis} {
		want, err := decompose(t.Context(), p, 3)
		if err != nil {
			t.Fatal(err)
		}
		r, _ := NewRegion(t.Context(), p, l)
		m, err := r.Moments(t.Context(), power, 7)
		if err != nil {
			t.Fatal(err)
		}
		for _, i := range everyIndex() {
			got, err := m.Part(t.Context(), i.Kind, i.Inputs)
			if w := sumOf(want.Shares, i); err != nil || !(math.Abs(got-w) < 0.03*math.Abs(want.Standardized)) {
				t.Errorf("power %d, kind %d of %v: %v (%v), want %v of %v", power, i.Kind, i.Inputs, got, err, w, want.Standardized)
			}
		}
	}
}

type function func(a, b, c float64) float64

func (f function) Eval(_ context.Context, x [][]float64) ([]float64, error) {
	y := make([]float64, len(x[0]))
	for i := range y {
		y[i] = f(x[0][i], x[1][i], x[2][i])
	}
	return y, nil
}

func TestARivalsGapIsThatOfItsOwnTail(t *testing.T) {
	f, rival := function(func(a, b, _ float64) float64 { return 3*a + b }), function(func(a, b, _ float64) float64 { return 2.5*a + b })
	var totals [2]*Index
	var regions [2]*Region
	var pools [2]*Pool
	for k, g := range []function{f, rival} {
		var tail *law.Law
		tail, pools[k] = tailOf(t, g, threeInputs())
		regions[k], _ = NewRegion(t.Context(), g, tail)
		totals[k] = &Index{Kind: Total, Inputs: []int{0}}
		if err := regions[k].Estimate(t.Context(), totals[k:k+1]); err != nil {
			t.Fatal(err)
		}
	}
	if err := regions[0].Compare(t.Context(), Rivals{[]Function{rival}, []float64{1}}, pools[0], totals[:1]); err != nil {
		t.Fatal(err)
	}
	if want := math.Abs(totals[0].Value - totals[1].Value); !(math.Abs(totals[0].FitError-want) < want/2) {
		t.Errorf("the gap is %v, want about %v", totals[0].FitError, want)
	}
}

func TestRowsThatOnlyTheFitPutsInATailAreSetAside(t *testing.T) {
	sane := function(func(a, b, _ float64) float64 { return a + b })
	spiked := function(func(a, b, c float64) float64 {
		if a < 1e-4 {
			return 100
		}
		return sane(a, b, c)
	})
	tail, _ := tailOf(t, spiked, threeInputs())
	r, _ := NewRegion(t.Context(), spiked, tail)
	for _, c := range []struct {
		rival   Function
		highest float64
	}{{sane, 4}, {spiked, 100}} {
		kept, err := r.WithoutWildRows(t.Context(), Rivals{[]Function{c.rival}, []float64{1}})
		if got := slices.Max(kept.Y); err != nil || got > c.highest || got < c.highest-0.2 {
			t.Errorf("the tail reaches %v (%v), want %v", got, err, c.highest)
		}
	}
}

// With f = a + b on any rows, f with b averaged out is a, plus a constant.
func TestMomentsOfATail(t *testing.T) {
	f := function(func(a, b, _ float64) float64 { return 3*a + b })
	tail, _ := tailOf(t, f, threeInputs())
	r, _ := NewRegion(t.Context(), f, tail)
	m, err := r.Moments(t.Context(), 3, 2)
	if err != nil {
		t.Fatal(err)
	}
	third := func(x []float64, factor float64) float64 {
		return stat.Moment(3, x, nil) * factor * factor * factor / (r.SD * r.SD * r.SD)
	}
	for kind, want := range map[Kind]float64{First: third(r.X[0], 3), Total: third(r.Y, 1) - third(r.X[1], 1)} {
		if got, err := m.Part(t.Context(), kind, []int{0}); err != nil || !(math.Abs(got-want) < 0.02) {
			t.Errorf("kind %d: %v (%v), want %v", kind, got, err, want)
		}
	}
}
