package pipelines

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages"
)

const (
	wrongBeyond = 0.05 // an index whose interval is further than this from the truth is wrong
	mattersFrom = 0.05 // smaller indices are easy to bound, and would flatter coverage and width
)

// A score sums up some trials. Each has three results, one for each region.
type score struct {
	errors     map[string][]float64 // each trial's worst error of a total, by region and for both "tails"
	all, large intervals
	// These count results: with a warning, wrong without one, within target, and within target with a warning.
	warned, silent, good, goodWarned int
	seconds                          []float64
	details                          []string
}

func scoreOf(t testing.TB, f function, trials []trial) *score {
	s, truth := &score{}, readTruth(t)[f.name]
	for _, run := range trials {
		s.add(f, truth, run)
	}
	return s
}

// intervals counts those that hold the truth, and those that come within two of its standard errors.
type intervals struct {
	held, near int
	widths     []float64
}

func (c *intervals) add(width, outside float64, truth figure) {
	c.widths = append(c.widths, width)
	if outside <= 0 {
		c.held++
	}
	if outside <= 2*truth.SE+1e-12 {
		c.near++
	}
}

func (c *intervals) percent(count int) float64 { return 100 * float64(count) / float64(len(c.widths)) }

func (s *score) add(f function, truth map[string]figures, run trial) {
	if s.errors == nil {
		s.errors = map[string][]float64{}
	}
	worst := map[string]float64{}
	for _, region := range regions {
		got, warnings := run.Results[region], run.Warnings["indices.flow."+region]
		outside := s.addIntervals(got, truth[region])
		name, gap := worstTotal(f, got, truth[region])
		worst[region], s.errors[region] = gap, append(s.errors[region], gap)
		warns, good, mark := len(warnings) > 0, gap <= goodWithin(f.name, run.Budget), ""
		if outside > wrongBeyond && !warns {
			s.silent, mark = s.silent+1, " SILENT"
		}
		if warns {
			s.warned++
		}
		if good {
			s.good++
		}
		if good && warns {
			s.goodWarned++
		}
		interval, _ := got.Get("interval", "total", name).MarshalJSON() // for the eye only
		s.details = append(s.details, fmt.Sprintf("  seed %d %-6s %s: %.3f in %s, truth %.3f; furthest outside %.3f%s %q",
			run.Seed, region, name, value(got, "total", name), interval, truth[region]["total"][name].Value, outside, mark, warnings))
	}
	s.errors["tails"] = append(s.errors["tails"], max(worst["bottom"], worst["top"]))
	s.seconds = append(s.seconds, run.Seconds)
}

// addIntervals returns how far the truth lies outside an interval, at most.
// A missing interval is infinitely wide and infinitely far.
func (s *score) addIntervals(got stages.Result, truth figures) (furthest float64) {
	for order, byInput := range truth {
		for name, want := range byInput {
			width, outside := math.Inf(1), math.Inf(1)
			if ends := got.Get("interval", order, name).Items(); len(ends) == 2 && value(ends[0]) <= value(ends[1]) {
				lo, hi := value(ends[0]), value(ends[1])
				width, outside = hi-lo, max(lo-want.Value, want.Value-hi)
			}
			if s.all.add(width, outside, want); math.Abs(want.Value) >= mattersFrom {
				s.large.add(width, outside, want)
			}
			furthest = max(furthest, outside)
		}
	}
	return furthest
}

// worstTotal returns the input whose total is furthest from the truth. An undefined total is infinitely far.
func worstTotal(f function, got stages.Result, truth figures) (name string, worst float64) {
	for _, in := range f.inputs {
		gap := math.Abs(value(got, "total", in.name) - truth["total"][in.name].Value)
		if math.IsNaN(gap) {
			return in.name, math.Inf(1)
		}
		if gap >= worst {
			name, worst = in.name, gap
		}
	}
	return name, worst
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

const scoreHeader = `| Function | Budget | Global | Bottom | Top | Tails | Worst | Near | Large | Held | Large | Width | Large | Warned | Needless | Silent | Seconds |
| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |`

func (s *score) row(name string, budget any) string {
	e := s.errors
	return fmt.Sprintf("| %-11s | %4v | %.3f | %.3f | %.3f | %.3f | %.3f | %5.1f%% | %5.1f%% | %5.1f%% | %5.1f%% | %.3f | %.3f | %d/%d | %d/%d (%.0f%%) | %d | %.1f |",
		name, budget, median(e["global"]), median(e["bottom"]), median(e["top"]), median(e["tails"]), slices.Max(e["tails"]),
		s.all.percent(s.all.near), s.large.percent(s.large.near), s.all.percent(s.all.held), s.large.percent(s.large.held),
		median(s.all.widths), median(s.large.widths), s.warned, len(regions)*len(s.seconds),
		s.goodWarned, s.good, 100*float64(s.goodWarned)/float64(max(s.good, 1)), s.silent, median(s.seconds))
}

func TestSilentMeansFarOutsideWithNoWarningOfItsOwn(t *testing.T) {
	f := function{name: "line", inputs: []input{{name: "x"}}}
	half := figures{"total": {"x": {Value: 0.5, SE: 0.002}}}
	for _, c := range []struct {
		interval, warner   string
		silent, held, near int
	}{
		{"[0.45, 0.8]", "", 0, 3, 3},
		{"[0.503, 0.8]", "", 0, 0, 3},
		{"[0.54, 0.8]", "", 0, 0, 0},
		{"[0.56, 0.8]", "", 3, 0, 0},
		{"[0.56, 0.8]", "fit.flow.final", 3, 0, 0},
		{"[0.56, 0.8]", "indices.flow.top", 2, 0, 0},
		{"null", "", 3, 0, 0},
	} {
		var r stages.Result
		if err := json.Unmarshal([]byte(`{"total": {"x": 0.7}, "interval": {"total": {"x": `+c.interval+`}}}`), &r); err != nil {
			t.Fatal(err)
		}
		var s score
		s.add(f, map[string]figures{"global": half, "bottom": half, "top": half},
			trial{Results: map[string]stages.Result{"global": r, "bottom": r, "top": r}, Warnings: map[string][]string{c.warner: {"Beware."}}})
		if s.silent != c.silent || s.all.held != c.held || s.all.near != c.near {
			t.Errorf("%+v: got %d silent, %d held and %d near", c, s.silent, s.all.held, s.all.near)
		}
	}
}
