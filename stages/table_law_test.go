package stages

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

var (
	tableTails  = flag.Bool("tables.tails", false, "in TestIntervalsOfRandomTables, try tails and copulas too")
	tableSolver = flag.String("tables.solver", "lars", "the solver there")
	tableFamily = flag.Int("tables.family", 0, "the functions there: 0, or 1 for those that no constant was chosen by")
)

// rowsFile writes rows of inputs a, b, ... with y last.
func (s *testStudy) rowsFile(rows int, row func() []float64) string {
	var text strings.Builder
	for i := range rows {
		values := row()
		if i == 0 {
			text.WriteString("a,b,c,d,e,f,g,h,"[:2*len(values)-2] + "y\n")
		}
		text.WriteString(strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ",") + "\n")
	}
	return s.file(text.String())
}

func wantHeld(t *testing.T, r Result, truth, widest float64, path ...string) {
	t.Helper()
	ends := r.Get(append([]string{"interval"}, path...)...).Items()
	if lo, hi := floatOf(ends[0]), floatOf(ends[1]); !(lo <= truth && truth <= hi && hi-lo < widest) {
		t.Errorf("%v has the interval [%.3f, %.3f], want one narrower than %v that holds %.3f", path, lo, hi, widest, truth)
	}
}

// The file has 40 uniform rows of y = a + b + c.
func TestIntervalsCountAnEstimatedLaw(t *testing.T) {
	for _, solver := range []string{"lstsq", "kriging"} {
		s := newStudy(t)
		fitted := func(law string) *Stage {
			runs := s.stage("table", with{"file": "testdata/tables/few_rows_law.csv", "outputs": "y", "law": law})
			return s.stage("fit", with{"from": runs, "solver": solver})
		}
		fit := fitted("auto")
		r, figures := s.result("indices", with{"from": fit, "order": 1}), s.result("statistics", with{"from": fit, "above": 2.0})
		ofRows := s.run(s.stage("indices", with{"from": fitted("rows"), "order": 1}))
		for _, name := range []string{"a", "b", "c"} {
			wantHeld(t, r, 1.0/3, 0.22, "total", name)
			// Chance correlations count too under a law of rows: the delta method gives a variance of 2/15 per row.
			ends, want := ofRows.Summary().Result.Get("y", "interval", "total", name).Items(), 2*2*math.Sqrt(2.0/15/40)
			if width := floatOf(ends[1]) - floatOf(ends[0]); width < 0.7*want || width > 2*want {
				t.Errorf("%s: the total of %s under the rows has an interval %.3f wide, want about %.3f", solver, name, width, want)
			}
		}
		wantWarning(t, ofRows, "40 rows say little of the inputs' distributions")
		wantHeld(t, figures, 1.5, 0.4, "mean")
		wantHeld(t, figures, 0.5, 0.3, "sd")
		wantHeld(t, figures, 1.0/6, 0.35, "probability", "above")
	}
}

// A randomTable is a function of inputs with a known law.
type randomTable struct {
	random    *rand.Rand
	rows      int
	marginals []func(z float64) float64
	// shared is the correlation of the inputs' normal scores.
	shared, noise float64
	f             func(x []float64) float64
}

func newRandomTable(seed uint64, family int, shared float64) randomTable {
	r := rand.New(rand.NewPCG(seed, uint64(family)))
	uniform := func(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }
	marginals := []func(float64) float64{
		func(z float64) float64 { return 2*uniform(z) - 1 },
		func(z float64) float64 { return z / 2 },
		func(z float64) float64 { return 1.5 * (math.Exp(0.35*z) - 1) },
		func(z float64) float64 { return 2*math.Pow(uniform(z), 2) - 0.7 },
		func(z float64) float64 { return math.Floor(4*uniform(z))/2 - 0.75 },
	}
	table := randomTable{random: r, rows: int(30 * math.Pow(10, r.Float64())), shared: shared, noise: 0.1 * float64(r.IntN(3))}
	var c []float64
	for range 3 + r.IntN(3) {
		table.marginals, c = append(table.marginals, marginals[r.IntN(len(marginals))]), append(c, 0.3+r.Float64())
	}
	table.f = [][]func(x []float64) float64{{
		func(x []float64) float64 { return c[0]*x[0] + c[1]*x[1] - c[2]*x[2] },
		func(x []float64) float64 { return c[0]*x[0] + c[1]*x[1]*x[1] + c[2]*x[0]*x[2] },
		func(x []float64) float64 { return math.Exp((c[0]*x[0]+c[1]*x[1])/2) + c[2]*x[2]/2 },
		func(x []float64) float64 { return math.Sin(1.5*c[0]*x[0]) + c[1]*x[1]*(1+c[2]*x[2]/2) },
	}, {
		func(x []float64) float64 { return (2 + c[0]*x[0]) * (2 + c[1]*x[1]) / (2 + c[2]*x[2]*x[2]) },
		func(x []float64) float64 { return math.Hypot(1+c[0]*x[0], c[1]*x[1]) + c[2]*x[2]/2 },
		func(x []float64) float64 { return math.Tanh(c[0]*x[0]-c[1]*x[1]) + c[2]*math.Abs(x[2]) },
		func(x []float64) float64 { return math.Log1p(math.Exp(2*c[0]*x[0]+x[1])) - c[2]*x[2]*x[len(x)-1] },
	}}[family][r.IntN(4)]
	return table
}

func (table randomTable) point() (x []float64) {
	common := math.Sqrt(table.shared) * table.random.NormFloat64()
	for _, marginal := range table.marginals {
		x = append(x, marginal(common+math.Sqrt(1-table.shared)*table.random.NormFloat64()))
	}
	return x
}

// totals returns Cov(f − f with one input drawn afresh, f)/Var f, by plain sampling of a top fraction of the law.
func (table randomTable) totals(fraction float64) (totals []float64, sd float64) {
	const n = 10_000
	points := make([][]float64, int(n/fraction))
	for i := range points {
		x := table.point()
		points[i] = append(x, table.f(x))
	}
	d := len(table.marginals)
	if fraction < 1 {
		slices.SortFunc(points, func(a, b []float64) int { return cmp.Compare(b[d], a[d]) })
	}
	y, change := make([]float64, n), make([]float64, n)
	for j := range d {
		for i, x := range points[:n] {
			moved := slices.Clone(x[:d])
			moved[j] = points[table.random.IntN(n)][j]
			y[i], change[i] = x[d], x[d]-table.f(moved)
		}
		totals = append(totals, stat.Covariance(change, y, nil)/stat.Variance(y, nil))
	}
	return totals, stat.StdDev(y, nil)
}

func (table randomTable) stage(s *testStudy, law string, sd float64) *Stage {
	return s.stage("table", with{"outputs": "y", "law": law, "file": s.rowsFile(table.rows, func() []float64 {
		x := table.point()
		return append(x, table.f(x)+table.noise*sd*table.random.NormFloat64())
	})})
}

// A tableTally counts the intervals of totals above 0.01, and how far the estimates are off.
type tableTally struct{ held, widths, errs []float64 }

func (c *tableTally) add(r Result, truth []float64) {
	for j, want := range truth {
		name := string(rune('a' + j))
		if ends := r.Get("interval", "total", name).Items(); math.Abs(want) > 0.01 && len(ends) == 2 {
			lo, hi, held := floatOf(ends[0]), floatOf(ends[1]), 0.0
			if lo <= want && want <= hi {
				held = 1
			}
			c.held, c.widths, c.errs = append(c.held, held), append(c.widths, hi-lo), append(c.errs, math.Abs(floatOf(r.Get("total", name))-want))
		}
	}
}

// check wants 90% held, by intervals no wider than twice those that hindsight would give every total.
func (c *tableTally) check(t *testing.T) {
	slices.Sort(c.widths)
	slices.Sort(c.errs)
	held, width, needed := stat.Mean(c.held, nil), c.widths[len(c.widths)/2], 2*c.errs[len(c.errs)*95/100]
	t.Logf("%.1f%% of %d held; median width %.3f; 95%% of errors lie within a width of %.3f", 100*held, len(c.held), width, needed)
	if held < 0.9 || width > 2*needed {
		t.Error("the intervals are too narrow or too wide")
	}
}

func TestIntervalsOfRandomTables(t *testing.T) {
	for law, shared := range map[string]float64{"auto": 0, "copula": 0.4, "rows": 0.4} {
		t.Run(law, func(t *testing.T) {
			if law == "copula" && !*tableTails {
				t.Skip("slow, so it needs -tables.tails")
			}
			var global, top tableTally
			for seed := range uint64(50) {
				s, table := newStudy(t), newRandomTable(seed, *tableFamily, shared)
				truth, sd := table.totals(1)
				runs, settings := table.stage(s, law, sd), with{"solver": *tableSolver}
				if settings["from"] = runs; *tableSolver == "lars" {
					settings["degree"] = 3
				}
				fit := s.stage("fit", settings)
				global.add(s.result("indices", with{"from": fit, "order": 1}), truth)
				if !*tableTails {
					continue
				}
				pool, fraction := runs, max(0.25, 10/float64(table.rows))
				if !stage.ShapeOf(runs).IsItsRows {
					pool, fraction = s.stage("resample", with{"from": runs, "n": 1 << 16}), 0.05
				}
				tail := s.stage("filter", with{"from": s.stage("evaluate", with{"from": pool, "model": fit}), "side": "top", "fraction": fraction})
				truth, _ = table.totals(fraction)
				top.add(s.result("indices", with{"from": fit, "over": tail, "order": 1}), truth)
			}
			if t.Run("global", global.check); *tableTails {
				t.Run("top", top.check)
			}
		})
	}
}

func TestAutomaticLawKeepsToTheRows(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	u, z := r.Float64, r.NormFloat64
	for _, c := range []struct {
		name, want string
		row        func() []float64
	}{
		{"uniform", "independent", func() []float64 { return []float64{u(), u(), u(), u(), u(), u()} }},
		{"skewed", "independent", func() []float64 { return []float64{math.Exp(z()), max(0, z()), float64(r.IntN(3)), u()} }},
		{"correlated", "copula", func() []float64 { a := z(); return []float64{a, math.Exp((a + z()) / 2), a - z(), u(), u()} }},
		{"mixture", "exact", func() []float64 {
			x := []float64{u(), u(), u(), u(), u(), u(), u()}
			floats.Scale(1/floats.Sum(x), x)
			return append(x, u())
		}},
		{"either ingredient", "exact", func() []float64 {
			k := float64(r.IntN(3))
			return []float64{max(0, k-1) * (1 + u()), max(0, 1-k) * (1 + u()), k*(2-k) + u()/2, u(), u()}
		}},
		{"clusters", "exact", func() []float64 {
			k := r.IntN(3)
			return []float64{float64(k) + z()/8, float64(k*k%3) + z()/8, u(), u(), u()}
		}},
		{"curve", "exact", func() []float64 { a := 2*u() - 1; return []float64{a, a*a + z()/20, u(), u(), u(), u(), u()} }},
	} {
		for _, rows := range []int{100, 300, 1000} {
			s := newStudy(t)
			if got, _ := s.result("table", with{"file": s.rowsFile(rows, c.row), "outputs": "y"}).Get("law").Text(); got != c.want {
				t.Errorf("%s, %d rows: law %s, want %s", c.name, rows, got, c.want)
			}
		}
	}
}

func TestTailsOfFewRowsAreWidened(t *testing.T) {
	s, r := newStudy(t), rand.New(rand.NewPCG(5, 6))
	file := s.rowsFile(150, func() []float64 {
		a, c := 2*r.Float64()-1, r.Float64()
		return []float64{a, a*a + r.NormFloat64()/20, c, a + c}
	})
	all := s.expand(with{"from": s.stage("table", with{"file": file, "outputs": "y"}), "side": "top", "solver": "bayes"})
	wantWarning(t, s.run(all["filter.e.top"]), "so 0.25 is used")
	top := s.run(all["indices.e.top"]).Summary().Result.Get("y")
	wantNear(t, top, 38, 0, "tail_points")
	wantHeld(t, top, 0, 0.05, "total", "b")
}

// A model may have been run on these points, so they are those of the density that "auto" passed over.
func TestNewPointsOfAStrayingLaw(t *testing.T) {
	s, r := newStudy(t), rand.New(rand.NewPCG(5, 6))
	file := s.rowsFile(150, func() []float64 {
		a, c := r.Float64(), max(0, r.NormFloat64())
		return []float64{a, (a-0.3)*(a-0.3) + r.NormFloat64()/100, c, a + c}
	})
	auto, copula := s.stage("table", with{"file": file, "outputs": "y"}), s.stage("table", with{"file": file, "outputs": "y", "law": "copula"})
	drawn := s.run(s.stage("resample", with{"from": auto, "n": 400, "stream": "a"}))
	wantWarning(t, drawn, "strays")
	_, got := drawn.Table()
	_, want := s.run(s.stage("resample", with{"from": copula, "n": 400, "stream": "a"})).Table()
	if !slices.EqualFunc(got, want, slices.Equal) || len(slices.Compact(slices.Sorted(slices.Values(got[2])))) != 400 {
		t.Error("the points are not those of the smooth copula")
	}
	fit := s.stage("fit", with{"from": auto, "degree": 1})
	wantWarning(t, s.run(s.stage("indices", with{"from": fit, "method": "shapley"})), "strays")
}
