package pipelines

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages"
)

const (
	wrongBeyond = 0.05 // a result with a total further than this from the truth is wrong
	mattersFrom = 0.05 // smaller indices are easy to bound, and would flatter coverage and width
)

// A score sums up the runs of an extremum on one function.
type score struct {
	errors           map[string][]float64 // each run's worst error of a total, by region and for both "tails"
	all, large       intervals
	warned, silently int // runs with a warning, and with a wrong result that has none
	seconds          []float64
	details          []string
}

// intervals counts those that hold the truth, and those that come within two of its standard errors.
type intervals struct {
	held, near int
	widths     []float64
}

// add counts a missing interval as one that misses and has no bound.
func (c *intervals) add(interval stages.Result, truth figure) {
	ends := interval.Items()
	if len(ends) != 2 {
		c.widths = append(c.widths, math.Inf(1))
		return
	}
	lo, hi := value(ends[0]), value(ends[1])
	c.widths = append(c.widths, hi-lo)
	gap := max(lo-truth.Value, truth.Value-hi)
	if gap <= 0 {
		c.held++
	}
	if gap <= 2*truth.SE+1e-12 {
		c.near++
	}
}

func (c *intervals) percent(count int) float64 { return 100 * float64(count) / float64(len(c.widths)) }

func (s *score) add(t *testing.T, f function, truth map[string]figures, run trial) {
	if s.errors == nil {
		s.errors = map[string][]float64{}
	}
	worst, warned, silently := map[string]float64{}, false, false
	for _, region := range regions {
		got, warnings := resultOf(t, run.report, "indices.flow."+region), run.warnings(region)
		s.addIntervals(got.Get("interval"), truth[region])
		name, gap := worstTotal(f, got, truth[region])
		worst[region], s.errors[region] = gap, append(s.errors[region], gap)
		warned = warned || len(warnings) > 0
		silently = silently || gap > wrongBeyond && len(warnings) == 0
		interval, _ := got.Get("interval", "total", name).MarshalJSON() // for the eye only
		s.details = append(s.details, fmt.Sprintf("  seed %d %-6s %s: %.3f in %s, truth %.3f %q",
			run.seed, region, name, value(got, "total", name), interval, truth[region]["total"][name].Value, warnings))
	}
	s.errors["tails"] = append(s.errors["tails"], max(worst["bottom"], worst["top"]))
	s.seconds = append(s.seconds, run.took.Seconds())
	if warned {
		s.warned++
	}
	if silently {
		s.silently++
	}
}

func (s *score) addIntervals(got stages.Result, truth figures) {
	for order, byInput := range truth {
		for name, want := range byInput {
			if s.all.add(got.Get(order, name), want); math.Abs(want.Value) >= mattersFrom {
				s.large.add(got.Get(order, name), want)
			}
		}
	}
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

const scoreHeader = `| Function | Budget | Global | Bottom | Top | Tails | Worst | Cover | Large | Strict | Width | Large | Warned | Silent | Seconds |
| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |`

func (s *score) row(name string, budget int) string {
	e := s.errors
	return fmt.Sprintf("| %-8s | %6d | %6.3f | %6.3f | %.3f | %.3f | %.3f | %3.0f%% | %3.0f%% | %3.0f%% | %.3f | %.3f | %d/%d | %d | %.1f |",
		name, budget, median(e["global"]), median(e["bottom"]), median(e["top"]), median(e["tails"]), slices.Max(e["tails"]),
		s.all.percent(s.all.near), s.large.percent(s.large.near), s.large.percent(s.large.held),
		median(s.all.widths), median(s.large.widths), s.warned, len(s.seconds), s.silently, median(s.seconds))
}

// check holds a score to the targets in docs/accuracy.md, which are for a budget of 400.
func (s *score) check(t *testing.T, f function) {
	t.Helper()
	if f.hard {
		wantAtMost(t, f.name+", runs that are wrong with no warning", float64(s.silently), 0)
		return
	}
	wantAtMost(t, f.name+", median of the worst error of a tail total", median(s.errors["tails"]), 0.03)
	for label, c := range map[string]intervals{"all": s.all, "large": s.large} {
		wantAtMost(t, f.name+", percent of intervals that miss, "+label+" indices", 100-c.percent(c.near), 10)
		wantAtMost(t, f.name+", median width, "+label+" indices", median(c.widths), 0.1)
	}
}
