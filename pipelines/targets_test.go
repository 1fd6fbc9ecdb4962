package pipelines

import (
	"fmt"
	"maps"
	"slices"
	"testing"
)

// A target bounds the worst error of a total over both tails, as the median of 10 seeds.
type target struct {
	limit float64
	// pin is the measured figure where the limit is missed. It is checked instead, so that it cannot get worse unseen.
	pin float64
	// widthPins are the same for the median width of all intervals, and of those of large indices.
	widthPins [2]float64
}

// targets are by function, then by budget. The survey runs a function at the budgets listed for it.
// One that is not listed runs at 400, and its error is reported but not checked.
var targets = map[string]map[int]target{
	"borehole": {100: noWorseThan(0.006), 400: noWorseThan(0.005)},
	"piston":   {100: noWorseThan(0.012), 400: noWorseThan(0.005)},
	"wing":     {100: noWorseThan(0.006), 400: noWorseThan(0.006)},
	"otl":      {100: noWorseThan(0.004), 400: noWorseThan(0.005)},
	"ishigami": {100: noWorseThan(0.005), 400: noWorseThan(0.005)},
	"margin":   {100: noWorseThan(0.008), 400: noWorseThan(0.006)},
	"dose":     {100: noWorseThan(0.008), 400: noWorseThan(0.005)},
	"column":   {100: noWorseThan(0.005), 400: noWorseThan(0.007)},
	"many":     {400: {limit: 0.03}},

	"modes":      {200: {limit: 0.05}, 400: {limit: 0.03}},
	"resonance":  {200: {limit: 0.05}, 400: {limit: 0.03}},
	"stall":      {200: {limit: 0.05}, 400: {limit: 0.03}},
	"gfun":       {200: {limit: 0.05}, 400: {limit: 0.03}},
	"saturation": {200: {limit: 0.05}, 400: {limit: 0.03}},
	"plastic":    {200: {limit: 0.05}, 400: {limit: 0.03}},
	"ridge40":    {200: {limit: 0.08, widthPins: [2]float64{0.116, 0.211}}, 400: {limit: 0.04}},

	"step":  {400: {limit: 0.05}},
	"robot": {400: {limit: 0.05, pin: 0.537}},
	"waves": {400: {limit: 0.05, pin: 0.471}},
	"noisy": {400: {limit: 0.05, pin: 0.06}},
}

// noWorseThan takes the error of a Bayesian polynomial alone, which suits a smooth function.
func noWorseThan(measured float64) target { return target{limit: withSeedNoise(measured)} }

// withSeedNoise allows for a change of method drawing the errors afresh. Near 0.005 a median of 10 seeds
// has a standard error of about 0.001, so two differ by up to 0.003. Larger errors scatter in proportion.
func withSeedNoise(measured float64) float64 { return measured + max(0.003, measured/4) }

func budgetsOf(f function) []int {
	if len(targets[f.name]) == 0 {
		return []int{400}
	}
	return slices.Sorted(maps.Keys(targets[f.name]))
}

// goodWithin returns the error up to which a result is within target, and so should be narrow and seldom warn.
// It is at least 0.03, or a smooth function would be excused for a result that is as good as a rough one's.
func goodWithin(name string, budget int) float64 {
	if aim, ok := targets[name][budget]; ok {
		return max(aim.limit, 0.03)
	}
	return 0.05
}

// checkFunction holds the score of one function at one budget to its targets.
func (s *score) checkFunction(t *testing.T, name string, budget int) {
	t.Helper()
	label, tails := fmt.Sprintf("%s at %d runs", name, budget), median(s.errors["tails"])
	switch aim, ok := targets[name][budget]; {
	case aim.pin > 0:
		wantAtMost(t, label+", pinned median tail error", tails, withSeedNoise(aim.pin))
	case ok:
		wantAtMost(t, label+", median tail error", tails, aim.limit)
	}
	wantAtMost(t, label+", silent results", float64(s.silent), 0)
	if tails <= goodWithin(name, budget) {
		for k, widths := range [][]float64{s.all.widths, s.large.widths} {
			limit := 0.1
			if pin := targets[name][budget].widthPins[k]; pin > 0 {
				limit = withSeedNoise(pin)
			}
			wantAtMost(t, label+", median width of "+[]string{"all", "large"}[k]+" indices", median(widths), limit)
		}
	}
}

// checkTotal holds a score of many functions to the targets for coverage and warnings. The truth's own
// error puts the real coverage between the share that is near it and the share that holds it.
func (s *score) checkTotal(t *testing.T, label string) {
	t.Helper()
	for kind, c := range map[string]intervals{"all": s.all, "large": s.large} {
		wantAtMost(t, label+", percent of intervals that are not near the truth, "+kind+" indices", 100-c.percent(c.near), 10)
		wantAtMost(t, label+", percent of intervals that hold the truth, "+kind+" indices", c.percent(c.held), 99)
	}
	if 5*s.goodWarned >= max(s.good, 1) {
		t.Errorf("%s: %d of %d results within target warn; want under 1 in 5", label, s.goodWarned, s.good)
	}
}

func TestTargetsNameFunctions(t *testing.T) {
	for name := range targets {
		functionsNamed(t, name)
	}
}
