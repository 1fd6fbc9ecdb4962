package view

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/result"
)

const (
	// Negligible is the index under which an input or an interaction may be left out.
	Negligible = 0.001
	// manyInputs is the length of a table past which negligible rows are left out.
	manyInputs = 12
)

// SortBy returns the names with the largest key first. Equals keep their order.
func SortBy(names []string, key map[string]float64) []string {
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(key[b], key[a]) })
	return names
}

// combine folds the numbers of each name into one key, from 0, and returns the names in order of appearance.
func combine(all []result.Numbers, add func(key, v float64) float64) (names []string, keys map[string]float64) {
	keys = map[string]float64{}
	for _, n := range slices.Concat(all...) {
		if _, known := keys[n.Name]; !known {
			names = append(names, n.Name)
		}
		keys[n.Name] = add(keys[n.Name], OrZero(n.Value))
	}
	return names, keys
}

func largestSize(size, v float64) float64 { return max(size, Significant(math.Abs(v), 9)) }

// Rank orders names by value, largest first. Values that read the same keep the
// order of the study file, so that noise does not shuffle them.
func Rank(numbers result.Numbers, format Format) []string {
	return SortBy(combine([]result.Numbers{numbers}, func(_, v float64) float64 { return format.printed(v) }))
}

// Leading orders names by their largest absolute value in any of the lists. It is
// for figures and lists that are cut short, where a ranking would lose a negative
// index, or an input that matters in one region alone.
func Leading(all ...result.Numbers) []string { return SortBy(combine(all, largestSize)) }

// Interactions returns the sets of inputs whose index is not negligible, by size as printed.
func Interactions(sets result.Numbers) result.Numbers {
	sets = slices.DeleteFunc(slices.Clone(sets), func(n result.Number) bool { return math.Abs(OrZero(n.Value)) < Negligible })
	size := func(n result.Number) float64 { return Format(Share).printed(math.Abs(n.Value)) }
	slices.SortStableFunc(sets, func(a, b result.Number) int { return cmp.Compare(size(b), size(a)) })
	return sets
}

// Typical returns the first few names by median size over the lists, so that a few
// bad fits do not choose them. It leaves out those under least.
func Typical(all []result.Numbers, least float64, most int) []string {
	names, median := combine(all, largestSize)
	sizes := map[string][]float64{}
	for _, n := range slices.Concat(all...) {
		if n.Defined() {
			sizes[n.Name] = append(sizes[n.Name], denoised(math.Abs(n.Value)))
		}
	}
	for name, own := range sizes {
		slices.Sort(own)
		median[name] = own[len(own)/2]
	}
	return slices.DeleteFunc(SortBy(names, median)[:min(len(names), most)], func(name string) bool { return median[name] < least })
}

// A Shortlist is the rows of a table in order, and those that it leaves out.
type Shortlist struct {
	Shown, Omitted []string
	// Reason completes "12 inputs ...".
	Reason string
}

// shortlist leaves out of a long table the names that are under least in all the lists, unless full.
func shortlist(names []string, full bool, least float64, all ...result.Numbers) Shortlist {
	list := Shortlist{Reason: "below " + Brief(least)}
	if !slices.ContainsFunc(slices.Concat(all...), result.Number.Defined) {
		list.Reason = Undefined
	}
	_, size := combine(all, largestSize)
	for _, name := range names {
		if size[name] < least {
			list.Omitted = append(list.Omitted, name)
		} else {
			list.Shown = append(list.Shown, name)
		}
	}
	if full || len(names) <= manyInputs || len(list.Omitted) < 2 {
		return Shortlist{Shown: names}
	}
	return list
}

// ShortlistShares ranks by the first of the lists. A name is negligible only if it is so in all.
func ShortlistShares(full bool, all ...result.Numbers) Shortlist {
	return shortlist(Rank(all[0], Share), full, Negligible, all...)
}

// ShortlistWeights orders the inputs by the norm of their weights in a subspace.
func ShortlistWeights(full bool, directions []result.Numbers) Shortlist {
	const least = 0.03 // its square, a share of the variance, is about Negligible
	names, norm := combine(directions, math.Hypot)
	var norms result.Numbers
	for _, name := range names {
		norms = append(norms, result.Number{Name: name, Value: norm[name]})
	}
	list := shortlist(SortBy(names, norm), full, least, norms)
	list.Reason = "with weights below " + General(least)
	return list
}
