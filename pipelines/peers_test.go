package pipelines

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"
)

var tableRows = flag.String("table", "", `rows of the table in docs/reference/accuracy.md to print: "all", or some of extremum,poly,ridge,exact,mc`)

// A peer gives, for each seed, the worst error of a tail total within a number of model runs.
type peer struct {
	key, label string
	errors     func(t *testing.T, f function, runs int) []float64
	paperRuns  func(s paperSizes) int // nil where the paper has no sizes
}

var peers = []peer{
	{"extremum", "`extremum`", func(t *testing.T, f function, runs int) []float64 {
		return scoreOf(t, f, survey(t, f, []int{runs}, *surveySeeds, nil)).errors["tails"]
	}, nil},
	{"poly", "Poly", func(t *testing.T, f function, runs int) []float64 {
		return tailErrors(t, f, polyStudy(f, runs, "kde"))
	}, func(s paperSizes) int { return s.poly.runs + 2*s.tail.runs }},
	{"ridge", "Ridge", func(t *testing.T, f function, runs int) []float64 {
		return tailErrors(t, f, ridgeStudy(f, runs))
	}, func(s paperSizes) int { return s.ridge.runs + 2*s.tail.runs }},
	{"exact", "Poly on the exact tail", func(t *testing.T, f function, runs int) []float64 {
		return tailErrors(t, f, polyStudy(f, runs, "filter"))
	}, func(s paperSizes) int { return s.poly.runs + 2*s.tail.runs }},
	{"mc", "Monte Carlo", monteCarloErrors, nil},
}

func TestErrorAgainstRuns(t *testing.T) {
	if *tableRows == "" {
		t.Skip("needs -table all, or a list of rows")
	}
	keys := strings.Split(*tableRows, ",")
	chosen := slices.DeleteFunc(slices.Clone(peers), func(p peer) bool { return *tableRows != "all" && !slices.Contains(keys, p.key) })
	if *tableRows != "all" && len(chosen) != len(keys) {
		t.Fatalf("-table %s names an unknown row", *tableRows)
	}
	fmt.Println("| Function | Method | 200 runs | 400 | 1,000 | More runs |\n| --- | --- | --- | --- | --- | --- |")
	for _, f := range functionsNamed(t, "borehole,piston") {
		for _, p := range chosen {
			fmt.Println(p.row(t, f))
		}
	}
}

func (p peer) row(t *testing.T, f function) string {
	cell := func(runs int) string { return fmt.Sprintf("%.3f", median(p.errors(t, f, runs))) }
	more := ""
	switch {
	case p.paperRuns != nil:
		runs := p.paperRuns(sizesInPaper[f.name])
		more = fmt.Sprintf("%s at %d,%03d", cell(runs), runs/1000, runs%1000)
	case p.key == "mc":
		more = cell(10_000) + " at 10,000; " + cell(100_000) + " at 100,000"
	}
	return fmt.Sprintf("| %s | %s | %s | %s | %s | %s |", f.name, p.label, cell(200), cell(400), cell(1000), more)
}

type fitSize struct{ runs, degree int }

// paperSizes are those of the fits that filter the pool, and of the fit in each tail.
type paperSizes struct{ poly, ridge, tail fitSize }

var sizesInPaper = map[string]paperSizes{
	"borehole": {fitSize{700, 4}, fitSize{400, 4}, fitSize{1400, 5}},
	"piston":   {fitSize{1000, 5}, fitSize{700, 5}, fitSize{500, 4}},
}

// runsPerUnknown keeps a scaled-down fit from interpolating its runs.
const runsPerUnknown = 1.5

// scaled shrinks a polynomial's runs in proportion, and its degree until they suffice.
func (s fitSize) scaled(runs, of, inputs int) fitSize {
	s.runs = s.runs * runs / of
	for runs < of && s.degree > 1 && runsPerUnknown*float64(combin.Binomial(inputs+s.degree, inputs)) > float64(s.runs) {
		s.degree--
	}
	return s
}

func polyStudy(f function, runs int, law string) string {
	s, d := sizesInPaper[f.name], len(f.inputs)
	of := s.poly.runs + 2*s.tail.runs
	global := s.poly.scaled(runs, of, d)
	return paperStages(global.runs, fmt.Sprintf("degree = %d", global.degree), law, s.tail.scaled(runs, of, d))
}

// ridgeStudy gives up degrees down to 2, and then dimensions, until the runs suffice for
// the polynomial's terms and the subspace's angles.
func ridgeStudy(f function, runs int) string {
	s, d := sizesInPaper[f.name], len(f.inputs)
	of := s.ridge.runs + 2*s.tail.runs
	n, degree, dimension := s.ridge.runs*runs/of, s.ridge.degree, 4
	for dimension > 1 && runsPerUnknown*float64(combin.Binomial(dimension+degree, degree)+dimension*(d-dimension)) > float64(n) {
		if degree > 2 {
			degree--
		} else {
			dimension--
		}
	}
	return paperStages(n, "subspace = subspace.ridge", "kde", s.tail.scaled(runs, of, d)) + fmt.Sprintf(`
subspace "ridge" {
  from      = evaluate.train
  dimension = %d
  degree    = %d
}
`, dimension, degree)
}

// paperStages follows borehole_paper.hcl. The tails' runs are drawn from law, "kde" or "filter".
func paperStages(runs int, fit, law string, tail fitSize) string {
	return fmt.Sprintf(`
sample "train" {
  n      = %d
  method = "random"
}
evaluate "train" {
  from  = sample.train
  model = model.f
}
fit "global" {
  from = evaluate.train
  %s
}
sample "pool" {
  n      = 100000
  method = "random"
}
evaluate "pool" {
  from  = sample.pool
  model = fit.global
}
filter "tail" {
  for_each = ["bottom", "top"]
  from     = evaluate.pool
  side     = each.key
}
kde "tail" {
  for_each = filter.tail
  from     = each.value
}
resample "tail" {
  for_each = %s.tail
  from     = each.value
  n        = %d
}
evaluate "tail" {
  for_each = resample.tail
  from     = each.value
  model    = model.f
}
fit "tail" {
  for_each = evaluate.tail
  from     = each.value
  degree   = %d
}
indices "tail" {
  for_each = fit.tail
  from     = each.value
  order    = 1
}
`, runs, fit, law, tail.runs, tail.degree)
}

func tailErrors(t *testing.T, f function, stages string) (worst []float64) {
	l, truth := newLab(t), readTruth(t)[f.name]
	// The whole table's stores would fill a disk.
	defer func() { _ = os.RemoveAll(l.dir) }()
	for k := range *surveySeeds {
		report := l.run(f.text+stages, seed(*firstSeed+k))
		_, bottom := worstTotal(f, resultOf(t, report, "indices.tail.bottom"), truth["bottom"])
		_, top := worstTotal(f, resultOf(t, report, "indices.tail.top"), truth["top"])
		worst = append(worst, max(bottom, top))
	}
	return worst
}

// monteCarloErrors filters n random runs, and spends one more on each input of each point in a tail.
func monteCarloErrors(t *testing.T, f function, runs int) (errors []float64) {
	truth := readTruth(t)[f.name]
	kept := int(float64(runs) / (1/tailFraction + 2*float64(len(f.inputs))))
	n := runs - 2*kept*len(f.inputs)
	for k := range *surveySeeds {
		rng := rand.New(rand.NewPCG(uint64(*firstSeed+k), 1))
		x, y := f.pointsBetween(rng, n, math.Inf(-1), math.Inf(1))
		sorted, worst := slices.Sorted(slices.Values(y)), 0.0
		for side, tail := range [][]float64{sorted[:kept], sorted[n-kept:]} {
			// The points stay in the order drawn: sorted, neighbours would lend each other like values.
			var tailX [][]float64
			var tailY []float64
			for j, v := range y {
				if tail[0] <= v && v <= tail[kept-1] {
					tailX, tailY = append(tailX, x[j]), append(tailY, v)
				}
			}
			for i, covariance := range totalCovariances(f, rng, tailX, tailY) {
				want := truth[regions[1+side]]["total"][f.inputs[i].name].Value
				worst = max(worst, math.Abs(covariance/stat.Variance(tailY, nil)-want))
			}
		}
		errors = append(errors, worst)
	}
	return errors
}
