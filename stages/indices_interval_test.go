package stages

import (
	"encoding/json"
	"flag"
	"maps"
	"math"
	"os"
	"slices"
	"testing"
)

var coverageSeeds = flag.Int("coverage", 0, "seeds for TestIntervalsHoldTheTruth, which then tries every way of fitting")

// namedIshigami has the inputs' names of the reference file.
func namedIshigami(t *testing.T) (*testStudy, func([]float64) float64) {
	s, f := ishigamiStudy(t)
	for j, name := range []string{"x1", "x2", "x3"} {
		s.scope.Inputs[j].Name = name
	}
	return s, f
}

func boreholeStudy(t *testing.T) (*testStudy, func([]float64) float64) {
	s := newStudy(t, input("Hl", "uniform", 700, 820), input("Hu", "uniform", 990, 1110), input("Kw", "uniform", 1500, 15000),
		input("L", "uniform", 1120, 1680), input("Tl", "uniform", 63.1, 116), input("Tu", "uniform", 63070, 115600),
		input("r", "uniform", 100, 50000), input("rw", "normal", 0.1, 0.0161812))
	return s, func(x []float64) float64 {
		hl, hu, kw, l, tl, tu, reach, rw := x[0], x[1], x[2], x[3], x[4], x[5], math.Log(x[6]/x[7]), x[7]
		return 2 * math.Pi * tu * (hu - hl) / (reach * (1 + 2*l*tu/(reach*rw*rw*kw) + tu/tl))
	}
}

func pistonStudy(t *testing.T) (*testStudy, func([]float64) float64) {
	s := newStudy(t, input("M", "uniform", 30, 60), input("P0", "uniform", 90000, 110000), input("S", "uniform", 0.005, 0.02),
		input("T0", "uniform", 340, 360), input("Ta", "uniform", 290, 296), input("V0", "uniform", 0.002, 0.01), input("k", "uniform", 1000, 5000))
	return s, func(x []float64) float64 {
		m, p0, area, v0, k := x[0], x[1], x[2], x[5], x[6]
		a, gas := p0*area+19.62*m-k*v0/area, p0*v0*x[4]/x[3]
		v := area / (2 * k) * (math.Sqrt(a*a+4*k*gas) - a)
		return 2 * math.Pi * math.Sqrt(m/(k+area*area*gas/(v*v)))
	}
}

// A tally counts the intervals of indices above 0.01; the others are too easy.
type tally struct {
	held, warned int
	widths       []float64
	worst        float64
}

func (c *tally) add(t *testing.T, a *Artifact, order string, truth Result) {
	r := a.Summary().Result.Get("y")
	c.warned += len(a.Summary().Warnings)
	for _, name := range truth.Keys() {
		ends := r.Get("interval", order, name).Items()
		if len(ends) != 2 {
			t.Fatalf("%s.%s has no interval", order, name)
		}
		lo, hi, got, want := floatOf(ends[0]), floatOf(ends[1]), floatOf(r.Get(order, name)), floatOf(truth.Get(name))
		if got < lo || got > hi || jsonOf(r.Get("law")) == `"independent"` && (lo < 0 || hi > 1) {
			t.Errorf("%s.%s = %v has the interval [%v, %v]", order, name, got, lo, hi)
		}
		if math.Abs(want) > 0.01 {
			c.worst = max(c.worst, math.Abs(got-want))
			if c.widths = append(c.widths, hi-lo); lo <= want && want <= hi {
				c.held++
			}
		}
	}
}

type coverageCase struct {
	function, way string
	runs          int
	fit           with
	// tail is "", "over", "exact" or "copula".
	tail  string
	quick bool
}

var coverageCases = []coverageCase{
	{"borehole", "lstsq", 100, with{"degree": 2}, "", true},
	{"borehole", "lars", 60, with{"solver": "lars", "degree": 3}, "", true},
	{"borehole", "ridge", 150, with{"subspace": 3}, "", false},
	{"piston", "lstsq", 200, with{}, "", true},
	{"piston", "omp", 100, with{"solver": "omp", "degree": 4}, "", false},
	{"piston", "bpdn", 100, with{"solver": "bpdn", "degree": 3}, "", false},
	{"piston", "ridge", 200, with{"subspace": 3}, "", false},
	{"ishigami", "lstsq", 300, with{}, "", true},
	{"ishigami", "lars", 80, with{"solver": "lars", "degree": 10}, "", false},
	{"borehole", "over", 400, with{"degree": 3}, "over", true},
	{"borehole", "exact", 400, with{"degree": 3}, "exact", false},
	{"borehole", "copula", 400, with{"degree": 3}, "copula", false},
	{"piston", "over", 700, with{"degree": 4}, "over", false},
	{"piston", "exact", 700, with{"degree": 4}, "exact", false},
	{"piston", "copula", 700, with{"degree": 4}, "copula", false},
}

var knownStudies = map[string]func(*testing.T) (*testStudy, func([]float64) float64){
	"borehole": boreholeStudy, "piston": pistonStudy, "ishigami": namedIshigami,
}

func referenceValues(t *testing.T) (all Result) {
	data, err := os.ReadFile("../pipelines/testdata/reference.json")
	if err == nil {
		err = json.Unmarshal(data, &all)
	}
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func (c coverageCase) try(t *testing.T, seed int, truth Result, count *tally) {
	s, f := knownStudies[c.function](t)
	s.seed = int64(seed)
	settings := maps.Clone(c.fit)
	settings["from"] = s.runs(c.runs, f)
	if dimension := settings["subspace"]; dimension != nil {
		settings["subspace"] = s.stage("subspace", with{"from": settings["from"], "dimension": dimension, "restarts": 4})
	}
	fitted := s.stage("fit", settings)
	if c.tail == "" {
		a := s.run(s.stage("indices", with{"from": fitted}))
		for _, order := range []string{"first", "total"} {
			count.add(t, a, order, truth.Get("sobol", order))
		}
		return
	}
	pool := s.stage("evaluate", with{"from": s.stage("sample", with{"n": 40000, "stream": "pool"}), "model": fitted})
	for _, side := range []string{"bottom", "top"} {
		tail, want := s.stage("filter", with{"from": pool, "side": side}), "exact_total"
		settings := with{"from": fitted, "over": tail}
		if c.tail == "copula" {
			tail, want = s.stage("kde", with{"from": tail}), "copula_total"
		}
		if c.tail != "over" {
			runs := s.stage("evaluate", with{"from": s.stage("resample", with{"from": tail, "n": 400}), "model": s.model("m", f)})
			settings = with{"from": s.stage("fit", with{"from": runs, "degree": 3})}
		}
		count.add(t, s.run(s.stage("indices", settings)), "total", truth.Get("tails_5_percent", side, want))
	}
}

func TestIntervalsHoldTheTruth(t *testing.T) {
	truth := referenceValues(t)
	for _, c := range coverageCases {
		if !c.quick && *coverageSeeds == 0 {
			continue
		}
		var count tally
		for seed := range max(*coverageSeeds, 4) {
			c.try(t, seed+1, truth.Get(c.function), &count)
		}
		slices.Sort(count.widths)
		held, width := float64(count.held)/float64(len(count.widths)), count.widths[len(count.widths)/2]
		t.Logf("%s, %s, %d runs: %.0f%% held, median width %.3f, worst error %.3f, %d warnings", c.function, c.way, c.runs, 100*held, width, count.worst, count.warned)
		if held < 0.9 || width > 0.15 && count.warned == 0 {
			t.Errorf("%s, %s: the intervals are wrong, or wide with no warning", c.function, c.way)
		}
	}
}

func TestIntervalsOfAProjection(t *testing.T) {
	for _, degree := range []int{5, 6, 7, 8, 9, 12} {
		s, f := namedIshigami(t)
		grid := s.stage("evaluate", with{"from": s.stage("sample", with{"method": "gauss", "degree": degree}), "model": s.model("m", f)})
		var count tally
		a := s.run(s.stage("indices", with{"from": s.stage("fit", with{"from": grid, "solver": "quadrature", "degree": "auto"})}))
		count.add(t, a, "total", referenceValues(t).Get("ishigami", "sobol", "total"))
		if count.held != 3 || degree == 12 && slices.Max(count.widths) > 0.01 {
			t.Errorf("degree %d: %d of 3 held, with widths %v", degree, count.held, count.widths)
		}
	}
}

func TestIntervalsOfASmolyakProjection(t *testing.T) {
	for _, c := range []struct {
		name   string
		degree int
		f      func(x []float64) float64
		exact  bool
	}{
		{"quadratic", 2, func(x []float64) float64 { return x[0] + 2*x[1]*x[1] + x[2] }, true},
		{"cubic", 3, func(x []float64) float64 { return x[0]*x[1]*x[2] + x[0]*x[0]*x[1] + power(x[2], 3) }, true},
		{"a degree too high", 2, func(x []float64) float64 { return x[0] + power(x[1], 3) + x[2] }, false},
		{"zero on the grid", 2, func(x []float64) float64 { return x[0] + x[0]*x[1] + x[0]*x[1]*x[2] }, false},
	} {
		s := newStudy(t, input("a", "uniform", -1, 1), input("b", "uniform", -1, 1), input("c", "uniform", -1, 1))
		grid := s.stage("evaluate", with{"from": s.stage("sample", with{"method": "smolyak", "degree": c.degree}), "model": s.model("m", c.f)})
		indices := s.stage("indices", with{"from": s.stage("fit", with{"from": grid, "solver": "quadrature", "degree": c.degree})})
		ends := s.run(indices).Summary().Result.Get("y", "interval", "total", "b").Items()
		width, warnings := floatOf(ends[1])-floatOf(ends[0]), s.warnings(indices)
		if c.exact && (width > 1e-6 || len(warnings) > 0) || !c.exact && width < 0.01 {
			t.Errorf("%s: width %v, warnings %q", c.name, width, warnings)
		}
	}
}

func TestEverySetAndGroupHasAnInterval(t *testing.T) {
	s := unitStudy(t, "a", "b", "c")
	s.scope.Inputs[0].Group, s.scope.Inputs[1].Group = "ab", "ab"
	runs := s.runs(60, func(x []float64) float64 { return math.Exp(x[0] * x[1] * x[2]) })
	r := s.result("indices", with{"from": s.stage("fit", with{"from": runs, "degree": 3}), "order": 3})
	for _, path := range [][]string{{"second", "a,c"}, {"higher", "a,b,c"}, {"groups", "first", "ab"}, {"groups", "total", "c"}} {
		ends, v := r.Get("interval").Get(path...).Items(), floatOf(r.Get(path...))
		if len(ends) != 2 || !(floatOf(ends[0]) < v && v < floatOf(ends[1])) {
			t.Errorf("%v = %v has the interval %v", path, v, ends)
		}
	}
}
