package stages

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// rowsOf returns a table stage of the points, with y their sum.
func (s *testStudy) rowsOf(points [][]float64) *Stage {
	text := strings.Join(InputOrder(s.scope.Inputs, nil), ",") + ",y\n"
	for _, x := range points {
		y := 0.0
		for _, v := range x {
			text, y = text+fmt.Sprint(v)+",", y+v
		}
		text += fmt.Sprintln(y)
	}
	path := filepath.Join(s.t.TempDir(), "rows.csv")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		s.t.Fatal(err)
	}
	return s.stage("table", with{"file": path, "outputs": "y"})
}

// says reports whether the stage itself has a warning with some part.
func (s *testStudy) says(last *Stage, part string) bool {
	return strings.Contains(strings.Join(s.run(last).Summary().Warnings, "\n"), part)
}

func (s *testStudy) linearIndices(runs *Stage) *Stage {
	return s.stage("indices", with{"from": s.stage("fit", with{"from": runs, "degree": 1})})
}

func uniformRows(random *rand.Rand, n, d int, keep func(x []float64) bool) (points [][]float64) {
	for len(points) < n {
		x := make([]float64, d)
		for j := range x {
			x[j] = random.Float64()
		}
		if keep == nil || keep(x) {
			points = append(points, x)
		}
	}
	return points
}

func gridRows(d int, levels ...float64) [][]float64 {
	points := [][]float64{nil}
	for range d {
		var longer [][]float64
		for _, x := range points {
			for _, v := range levels {
				longer = append(longer, append(slices.Clone(x), v))
			}
		}
		points = longer
	}
	return points
}

// sweepRows moves each input through the levels, about the base that next gives it.
func sweepRows(d int, base func(input int) []float64, levels ...float64) (points [][]float64) {
	for j := range d {
		for _, v := range levels {
			x := base(j)
			x[j], points = v, append(points, x)
		}
	}
	return points
}

func lettered(t *testing.T, d int) *testStudy {
	return unitStudy(t, strings.Split("abcdefgh"[:d], "")...)
}

func TestRunsThatCannotShowInteractions(t *testing.T) {
	random, levels := rand.New(rand.NewPCG(1, 2)), []float64{0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 0.9, 1}
	at := func(x ...float64) func(int) []float64 { return func(int) []float64 { return slices.Clone(x) } }
	centre := at(0.5, 0.5, 0.5)
	for name, points := range map[string][][]float64{
		"sweeps":       sweepRows(3, centre, levels...),
		"off centre":   sweepRows(3, at(0.1, 0.9, 0.3), levels...),
		"star":         append(sweepRows(3, centre, 0, 1), centre(0)),
		"forward":      append(sweepRows(4, at(0, 0, 0, 0), 1), at(0, 0, 0, 0)(0), at(0, 0, 0, 0)(0)),
		"and a corner": append(sweepRows(3, centre, levels...), []float64{1, 1, 1}),
		"jittered": sweepRows(3, func(int) []float64 {
			return []float64{0.49 + 0.02*random.Float64(), 0.49 + 0.02*random.Float64(), 0.49 + 0.02*random.Float64()}
		}, levels...),
		"moving base": sweepRows(3, func(j int) []float64 { return append(slices.Repeat([]float64{0.9}, j), centre(0)[j:]...) }, levels...),
	} {
		s := lettered(t, len(points[0]))
		if last := s.linearIndices(s.rowsOf(points)); !s.says(last, "cannot show") {
			t.Errorf("%s: %q", name, s.warnings(last))
		}
	}
}

func TestRowsThatContradictTheLaw(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for name, c := range map[string]struct {
		points [][]float64
		want   string
	}{
		"ordered": {uniformRows(random, 100, 3, func(x []float64) bool { return x[0] < x[1] }), "values of a and b where"},
		"hole":    {uniformRows(random, 400, 3, func(x []float64) bool { return math.Hypot(x[1]-0.5, x[2]-0.5) > 0.35 }), "values of b and c where"},
		"gap":     {uniformRows(random, 100, 3, func(x []float64) bool { return math.Abs(x[2]-0.5) > 0.15 }), "values of c where"},
		"sum":     {uniformRows(random, 500, 6, func(x []float64) bool { return x[0]+x[1]+x[2]+x[3]+x[4]+x[5] < 3 }), "there is no row"},
		"leaning": {uniformRows(random, 400, 3, func(x []float64) bool { return math.Abs(x[0]-x[2]) < 0.2 || random.Float64() < 0.2 }), "a and c have a rank correlation"},
		"grid":    {slices.DeleteFunc(gridRows(3, 0, 0.2, 0.4, 0.6, 0.8, 1), func(x []float64) bool { return x[0] > x[1] }), "values of a and b where"},
	} {
		s := lettered(t, len(c.points[0]))
		if last := s.linearIndices(s.rowsOf(c.points)); !s.says(last, c.want) {
			t.Errorf("%s: %q", name, s.warnings(last))
		}
	}
}

func TestCountingTheRowsOfAGrid(t *testing.T) {
	const warning = "not spread like the declared distribution"
	s := lettered(t, 2)
	if grid := s.stage("statistics", with{"from": s.rowsOf(gridRows(2, 0, 0.25, 0.5, 0.75, 1))}); !s.says(grid, warning) {
		t.Errorf("a grid: %q", s.warnings(grid))
	}
	random := rand.New(rand.NewPCG(7, 8))
	for range 50 {
		s := lettered(t, 3)
		if drawn := s.stage("statistics", with{"from": s.rowsOf(uniformRows(random, 10+random.IntN(300), 3, func([]float64) bool { return true }))}); s.says(drawn, warning) {
			t.Errorf("random rows: %q", s.warnings(drawn))
		}
	}
}

func TestHonestRowsGetNoCaveat(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	centre := func(int) []float64 { return []float64{0.5, 0.5, 0.5, 0.5} }
	designs := [][][]float64{
		gridRows(2, 0, 1), gridRows(6, 0, 1), gridRows(4, 0, 0.5, 1), gridRows(2, 0, 0.1, 0.3, 0.7, 1), gridRows(3, 0.1, 0.3, 0.5, 0.7, 0.9),
		slices.DeleteFunc(gridRows(5, 0, 1), func(x []float64) bool { return int(x[0]+x[1]+x[2]+x[3]+x[4])%2 == 1 }),
		slices.Concat(gridRows(4, 0.25, 0.75), sweepRows(4, centre, 0, 0.5, 1)), // central composite
	}
	for range 150 {
		d := 2 + random.IntN(7)
		designs = append(designs, uniformRows(random, d+2+int(math.Pow(300, random.Float64())), d, nil))
	}
	for _, method := range []string{"sobol", "halton", "lhs", "saltelli", "morris"} {
		for _, n := range []int{8, 20, 64} {
			s := lettered(t, 5)
			_, columns := s.run(s.stage("sample", with{"method": method, "n": n})).Table()
			points := make([][]float64, len(columns[0]))
			for i := range points {
				for _, column := range columns {
					points[i] = append(points[i], column[i])
				}
			}
			designs = append(designs, points)
		}
	}
	for i, points := range designs {
		s := lettered(t, len(points[0]))
		if last := s.linearIndices(s.rowsOf(points)); s.says(last, "one at a time") || s.says(last, "interactions") || s.says(last, "contradict") {
			t.Errorf("design %d, of %d rows in %d inputs: %q", i, len(points), len(points[0]), s.run(last).Summary().Warnings)
		}
	}
}

func TestScatteredFailuresLeaveTailsTheirIndices(t *testing.T) {
	for seed := range int64(12) {
		s := lettered(t, 3)
		s.seed = seed
		model := s.model("m", func(x []float64) float64 {
			if noiseAt(x) > 0.3+0.1*float64(seed) {
				return math.NaN()
			}
			return x[0] + x[1]*x[2]
		})
		runs := s.stage("evaluate", with{"from": s.stage("sample", with{"n": 100}), "model": model, "on_failure": "drop"})
		fitted := s.stage("fit", with{"from": runs, "degree": 2})
		pool := s.stage("evaluate", with{"from": s.stage("sample", with{"n": 4096, "stream": "pool"}), "model": fitted})
		for _, side := range []string{"bottom", "top"} {
			if r := s.result("indices", with{"from": fitted, "over": s.stage("filter", with{"from": pool, "side": side})}); r.Get("total", "a").IsNull() {
				t.Errorf("seed %d: the %s tail has no indices", seed, side)
			}
		}
	}
}

func TestNoMethodGivesIndicesWhereTheModelFails(t *testing.T) {
	s := lettered(t, 8)
	model := s.model("m", func(x []float64) float64 {
		y := 0.0
		for _, v := range x {
			y += v
		}
		return y + 0*math.Sqrt(5.3-y) // the top 5.6%
	})
	runs := s.stage("evaluate", with{"from": s.stage("sample", with{"n": 200}), "model": model, "on_failure": "drop"})
	for _, solver := range []string{"lstsq", "bayes"} {
		fitted := s.stage("fit", with{"from": runs, "degree": 1, "solver": solver})
		top := s.tailOf(fitted, "top")
		for method, key := range map[string]string{"sobol": "total", "skewness": "total", "kurtosis": "first", "activity": "scores", "shapley": "shapley"} {
			over := top
			if method == "shapley" {
				over = s.stage("kde", with{"from": top})
			}
			a := s.run(s.stage("indices", with{"from": fitted, "over": over, "method": method}))
			wantWarning(t, a, "lies where the model fails")
			r := a.Summary().Result.Get("y")
			if len(r.Get(key).Keys()) != 8 || !r.Get(key, "a").IsNull() || !r.Get("mean").IsNull() || len(a.Summary().Warnings) != 1 {
				t.Errorf("%s of %s: %s, with %q", method, solver, jsonOf(r.Get(key)), a.Summary().Warnings)
			}
		}
		if bottom := s.stage("indices", with{"from": fitted, "over": s.tailOf(fitted, "bottom")}); s.says(bottom, "fails") {
			t.Errorf("the bottom tail: %q", s.run(bottom).Summary().Warnings)
		}
	}
}

func ishigamiOnCube(x []float64) float64 {
	a, b, c := math.Pi*(2*x[0]-1), math.Pi*(2*x[1]-1), math.Pi*(2*x[2]-1)
	return math.Sin(a)*(1+0.1*power(c, 4)) + 7*power(math.Sin(b), 2)
}

// unseenNoise differs at any two points, as a program's own random numbers do.
func unseenNoise(x []float64) float64 { return noiseAt([]float64{x[0] + math.Pi*x[1] + math.E*x[2]}) }

func TestNoiseInASaltelliDesignIsFoundFromTheRuns(t *testing.T) {
	for name, c := range map[string]struct {
		f     func(x []float64) float64
		noisy bool
	}{
		"noise":    {func(x []float64) float64 { return x[0] + x[1] + x[2] + 0.2*unseenNoise(x) }, true},
		"counts":   {func(x []float64) float64 { return math.Round(x[0] + x[1] + unseenNoise(x)) }, true},
		"seeded":   {func(x []float64) float64 { return x[1] + x[2] + 0.3*noiseAt(x) }, false},
		"ishigami": {ishigamiOnCube, false},
		"product":  {func(x []float64) float64 { return math.Exp(3 * (x[0] + x[1] + x[2])) }, false},
		"steps":    {func(x []float64) float64 { return math.Floor(3 * (x[0] + x[1] + x[2])) }, false},
		"kinks":    {func(x []float64) float64 { return math.Abs((4*x[0] - 2) * (4*x[1] - 2) * (4*x[2] - 2)) }, false},
	} {
		for seed := range int64(3) {
			for _, n := range []int{32, 128, 1024} {
				s := lettered(t, 3)
				s.seed = seed
				points := s.stage("sample", with{"method": "saltelli", "n": n, "order": 1 + int(seed)%2})
				last := s.stage("indices", with{"from": s.stage("evaluate", with{"from": points, "model": s.model("m", c.f)})})
				if found := s.says(last, "Every total includes that noise"); found != c.noisy && (found || n > 32) {
					t.Errorf("%s, n = %d, seed %d: %q", name, n, seed, s.run(last).Summary().Warnings)
				}
			}
		}
	}
}

func TestAMorrisStepThatAliases(t *testing.T) {
	screen := func(seed int64, f func([]float64) float64, sample with) (*testStudy, *Stage) {
		s := lettered(t, 3)
		s.seed, sample["method"] = seed, "morris"
		return s, s.stage("indices", with{"from": s.stage("evaluate", with{"from": s.stage("sample", sample), "model": s.model("m", f)}), "method": "morris"})
	}
	for seed := range int64(10) {
		if s, last := screen(seed, ishigamiOnCube, with{"n": 40, "levels": 32}); !s.says(last, "effects of b are too small") {
			t.Errorf("seed %d: %q", seed, s.warnings(last))
		}
		for _, sample := range []with{{"n": 40}, {"n": 40, "levels": 32, "step": 5}} {
			if s, last := screen(seed, ishigamiOnCube, sample); s.warnings(last) != nil {
				t.Errorf("seed %d, %v: %q", seed, sample, s.warnings(last))
			}
		}
	}
	s, last := screen(1, func(x []float64) float64 { return 3*x[0] - x[1] }, with{"n": 50, "levels": 9, "step": 2})
	wantNear(t, s.run(last).Summary().Result, 3, 1e-12, "y", "mu", "a")
	wantNear(t, s.run(last).Summary().Result, -1, 1e-12, "y", "mu", "b")
	s.wantRefusal("sample", with{"n": 5, "method": "morris", "step": 4}, "at most 3")
}

func TestSettingsWithoutEffect(t *testing.T) {
	s := lettered(t, 2)
	runs := s.runs(40, func(x []float64) float64 { return x[0] + x[1] })
	wantWarning(t, s.run(s.stage("fit", with{"from": runs, "solver": "bayes", "index_set": "hyperbolic", "q": 0.5})), "ignores index_set and q")
	for attribute, value := range (with{"degree": 2, "index_set": "tensor", "q": 0.5, "basis": "marginal"}) {
		for _, solver := range []string{"network", "kriging"} {
			s.wantRefusal("fit", with{"from": runs, "solver": solver, attribute: value}, attribute+" is only used with")
		}
	}
	fitted := s.stage("fit", with{"from": runs, "degree": 1})
	wantWarning(t, s.run(s.stage("indices", with{"from": fitted, "method": "activity", "order": 2})), "ignores order")
	plain := s.key(s.stage("indices", with{"from": fitted, "method": "shapley"}))
	s.scope.Inputs[0].Group = "g"
	grouped := s.stage("indices", with{"from": fitted, "method": "shapley"})
	if wantWarning(t, s.run(grouped), "ignores the inputs' group"); s.key(grouped) == plain {
		t.Error("the result without the warning would be a cache hit")
	}

	var names []string
	for j := range 501 {
		names = append(names, fmt.Sprint("x", j))
	}
	s = unitStudy(t, names...)
	s.wantRefusal("fit", with{"from": s.runs(600, func(x []float64) float64 { return x[0] }), "solver": "network"}, "at most 500 inputs")
}

func TestFailuresThatDoNotMatchTheInputsAreRefused(t *testing.T) {
	s := lettered(t, 2)
	runs := s.stage("evaluate", with{"from": s.stage("sample", with{"n": 20}), "on_failure": "drop",
		"model": s.model("m", func(x []float64) float64 { return math.Sqrt(x[0] - 0.5) })})
	parts, err := s.run(runs).Encode()
	if err != nil {
		t.Fatal(err)
	}
	parts[1] = []byte(strings.Replace(string(parts[1]), ",3]}", ",2]}", 1))
	_, err = stage.Decode(parts[:len(parts)-1])
	wantError(t, err, "failed runs do not match")
}
