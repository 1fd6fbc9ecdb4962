package dist

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sort"
	"strconv"
	"strings"
	"unicode"
)

// discrete is a law on finitely many values.
type discrete struct {
	values     []float64 // ascending
	weights    []float64 // positive, not normalised
	cumulative []float64 // P(X <= values[i])
	total      float64
}

func newDiscrete(values, weights []float64) (law, error) {
	if err := checkWeights(values, orEqual(weights, len(values))); err != nil {
		return nil, err
	}
	sorted := slices.Sorted(slices.Values(values))
	for i, v := range sorted[1:] {
		if v == sorted[i] {
			return nil, fmt.Errorf("lists the value %s twice. %s", number(v), repeatHint(values, weights))
		}
	}
	return onAtoms(canonicalAtoms(values, weights)), nil
}

func onAtoms(values, weights []float64) *discrete {
	d := &discrete{values: values, weights: weights, cumulative: make([]float64, len(values))}
	for i, w := range weights {
		d.total += w
		d.cumulative[i] = d.total
	}
	for i := range d.cumulative {
		d.cumulative[i] /= d.total
	}
	return d
}

func orEqual(weights []float64, n int) []float64 {
	if weights == nil {
		return slices.Repeat([]float64{1}, n)
	}
	return weights
}

// canonicalAtoms sorts the values, drops those of weight zero and scales the
// largest weight to 1: unlike scaling the sum, doing that twice changes no bit.
// Lists that New would refuse come back as they are.
func canonicalAtoms(values, weights []float64) (sorted, scaled []float64) {
	weights = orEqual(weights, len(values))
	if checkWeights(values, weights) != nil {
		return values, weights
	}
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
	largest := slices.Max(weights)
	for _, i := range order {
		if w := weights[i] / largest; w > 0 {
			sorted, scaled = append(sorted, values[i]+0), append(scaled, w) // -0 + 0 is 0
		}
	}
	return sorted, scaled
}

func (d *discrete) Support() (lo, hi float64)   { return d.values[0], d.values[len(d.values)-1] }
func (d *discrete) Moments() (mean, sd float64) { return ruleMoments(d.rule(0)) }

func (d *discrete) Quantile(p float64) float64 {
	return d.values[min(sort.SearchFloat64s(d.cumulative, p), len(d.values)-1)]
}

func (d *discrete) CDF(x float64) float64 {
	if n := d.countUpTo(x); n > 0 {
		return d.cumulative[n-1]
	}
	return 0
}

func (d *discrete) countUpTo(x float64) int {
	return sort.Search(len(d.values), func(i int) bool { return d.values[i] > x })
}

func (d *discrete) rule(int) (nodes, weights []float64) {
	weights = make([]float64, len(d.weights))
	for i, w := range d.weights {
		weights[i] = w / d.total
	}
	return slices.Clone(d.values), weights
}

func (d *discrete) restrict(lo, hi float64) (law, error) {
	from, to := sort.SearchFloat64s(d.values, lo), d.countUpTo(hi)
	if from == to {
		return nil, errNoMass
	}
	return onAtoms(d.values[from:to], d.weights[from:to]), nil
}

// Labelled returns the discrete law on some labels, with equal weights if
// weights is nil. Its values are the places of the labels in sorted order.
func Labelled(labels []string, weights []float64) (Spec, error) {
	s := Spec{Family: "discrete", Weights: weights, Labels: slices.Sorted(slices.Values(labels))}
	for i, label := range s.Labels {
		switch {
		case label == "" || strings.TrimSpace(label) != label || strings.ContainsFunc(label, unicode.IsControl):
			return Spec{}, fmt.Errorf("%q cannot be a label. Give text on one line, with no space at either end.", label)
		case i > 0 && label == s.Labels[i-1]:
			return Spec{}, fmt.Errorf("discrete(...) lists the label %q twice. List it once, with the sum of its weights.", label)
		}
	}
	for _, label := range labels {
		code, _ := slices.BinarySearch(s.Labels, label)
		s.Values = append(s.Values, float64(code))
	}
	return s, nil
}

// Unordered reports whether the law has labels whose codes cannot be read as
// numbers. Two labels can: swapping them only changes a sign.
func (s Spec) Unordered() bool { return len(s.Labels) > 2 }

// labelList writes the labels of some values. Labels of weight zero follow,
// since they shift the codes of the others.
func (s Spec) labelList(values []float64) string {
	var used, unused []string
	for code, label := range s.Labels {
		if slices.Contains(values, float64(code)) {
			used = append(used, strconv.Quote(label))
		} else {
			unused = append(unused, strconv.Quote(label))
		}
	}
	text := "[" + strings.Join(used, ", ") + "]"
	if unused != nil {
		text += " /* never " + strings.Join(unused, ", ") + " */"
	}
	return text
}

// quantileAlong is the quantile function with the values in another order.
func (d *discrete) quantileAlong(order []float64, p float64) float64 {
	left := p * d.total
	for _, v := range order {
		if i, found := slices.BinarySearch(d.values, v); found {
			if left -= d.weights[i]; left <= 0 {
				return v
			}
		}
	}
	return order[len(order)-1]
}

// empirical returns the discrete law of some observations, in which a value weighs as much as it occurs.
func empirical(observed []float64) (Spec, error) {
	if err := checkWeights(observed, orEqual(nil, len(observed))); err != nil {
		return Spec{}, fmt.Errorf("empirical(...) %w", err)
	}
	return merged(observed, nil), nil
}

// merged lists each value once, with the sum of its weights.
func merged(values, weights []float64) Spec {
	sums := map[float64]float64{}
	for i, w := range orEqual(weights, len(values)) {
		sums[values[i]+0] += w // -0 + 0 is 0
	}
	s := Spec{Family: "discrete", Values: slices.Sorted(maps.Keys(sums))}
	for _, v := range s.Values {
		s.Weights = append(s.Weights, sums[v])
	}
	return s
}

// repeatHint says how to write a discrete law that lists a value twice.
func repeatHint(values, weights []float64) string {
	const mostShown = 12
	once, observed := "List it once, with the sum of its weights", "values"
	if s := merged(values, weights); len(values) <= mostShown {
		once, observed = fmt.Sprintf("%s: discrete(%s, %s)", once, list(s.Values), list(s.Weights)), list(values)
	}
	if weights != nil {
		return once + "."
	}
	return fmt.Sprintf("%s. For observations, which may repeat, write empirical(%s).", once, observed)
}
