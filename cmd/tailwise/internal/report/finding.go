package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages"
)

// A finding is the result of one stage for one output.
type finding struct {
	*stage
	output string
}

// get follows a path of keys, and of places in lists.
func (f finding) get(path ...string) stages.Result {
	r := f.result.Get(f.output)
	for _, step := range path {
		if i, err := strconv.Atoi(step); err == nil && r.Keys() == nil && i >= 0 && i < len(r.Items()) {
			r = r.Items()[i]
		} else {
			r = r.Get(step)
		}
	}
	return r
}

func (f finding) has(path ...string) bool { return !f.get(path...).IsNull() }

// value is NaN for a number that is null or absent.
func (f finding) value(path ...string) float64 {
	if v, ok := f.get(path...).Float(); ok {
		return v
	}
	return math.NaN()
}

func (f finding) text(key string) string {
	text, _ := f.get(key).Text()
	return text
}

func under(key string, path []string, more ...string) []string {
	return slices.Concat([]string{key}, path, more)
}

// bounds returns the wider of a number's 95% interval and of two standard
// deviations over replicates. They are NaN where it has neither.
func (f finding) bounds(path ...string) (low, high float64) {
	low, high = f.value(under("interval", path, "0")...), f.value(under("interval", path, "1")...)
	v, sd := f.value(path...), f.value(under("sd", path)...)
	switch {
	case math.IsNaN(sd):
		return low, high
	case math.IsNaN(low) || math.IsNaN(high):
		return v - 2*sd, v + 2*sd
	}
	return min(low, v-2*sd), max(high, v+2*sd)
}

// ranking returns the inputs whose main index is defined, largest first. Those
// that read the same keep the order of the study.
func (f finding) ranking() []string {
	key := methodOf(f).main().key
	names := slices.DeleteFunc(slices.Clone(f.get(key).Keys()), func(name string) bool { return !f.has(key, name) })
	slices.SortStableFunc(names, func(a, b string) int {
		return cmp.Compare(significant(f.value(key, b), 9), significant(f.value(key, a), 9))
	})
	return names
}

// width is that of the widest bounds of a main index, and infinite without bounds.
func (f finding) width() (widest float64) {
	key := methodOf(f).main().key
	for _, name := range f.get(key).Keys() {
		low, high := f.bounds(key, name)
		if math.IsNaN(high - low) {
			return math.Inf(1)
		}
		widest = max(widest, high-low)
	}
	return significant(widest, 3)
}

// runs returns the number of model runs behind a finding, or 0 if it does not say.
func (f finding) runs() float64 {
	if fit := f.upstreamFit(); fit != nil && !f.has("runs") {
		f.stage = fit
	}
	runs, _ := f.get("runs").Float()
	return runs
}

// q2 is that of the fit behind a finding, or NaN.
func (f finding) q2() float64 {
	if f.stage = f.upstreamFit(); f.stage == nil {
		return math.NaN()
	}
	return f.value("q2")
}

// leading orders the names under a path by their largest size in any finding.
func leading(findings []finding, path ...string) (names []string) {
	size := map[string]float64{}
	for _, f := range findings {
		values := f.get(path...)
		for i, name := range values.Keys() {
			if _, known := size[name]; !known {
				names = append(names, name)
			}
			v, _ := values.Items()[i].Float()
			size[name] = max(size[name], significant(math.Abs(v), 9))
		}
	}
	sortBy(names, size)
	return names
}

// sortBy puts the largest first, and keeps the order of equals.
func sortBy(names []string, size map[string]float64) {
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(size[b], size[a]) })
}
