package view

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Family is one way to estimate, at ever more runs.
type Family struct {
	Name     string
	Findings []*Finding
}

// Families joins the findings whose addresses differ only in numbers, if each has its own number of runs.
func Families(findings []*Finding) (all []Family) {
	for _, alike := range GroupBy(findings, (*Finding).familyName) {
		if len(GroupBy(alike, func(f *Finding) float64 { return f.ModelRuns })) == len(alike) {
			slices.SortFunc(alike, func(a, b *Finding) int { return cmp.Compare(a.ModelRuns, b.ModelRuns) })
			all = append(all, Family{alike[0].familyName(), alike})
			continue
		}
		for _, f := range alike {
			all = append(all, Family{f.Label(), []*Finding{f}})
		}
	}
	return all
}

// familyName is the label without the numbers in its key: "lars" for "lars_n200".
func (f *Finding) familyName() string {
	block, key := f.Split()
	words := slices.DeleteFunc(strings.Split(key, "_"), func(word string) bool {
		_, err := strconv.Atoi(strings.TrimPrefix(word, "n"))
		return err == nil
	})
	return strings.TrimSuffix(strings.TrimPrefix(block, f.Kind+".")+"."+strings.Join(words, "_"), ".")
}

// Reference returns the estimate to hold the others to. That is the [Best], unless a
// quadrature has more runs: it has no interval, so it is never the narrowest.
func Reference(findings []*Finding, method string) *Finding {
	best := Best(findings, method)
	for _, f := range By(findings, method) {
		if fit := f.UpstreamFit(); fit != nil && !f.Warned() && f.ModelRuns > best.ModelRuns && (Subject{fit, f.Output}).Fit().Solver == "quadrature" {
			best = f
		}
	}
	return best
}

// LargestError returns the largest root mean square, over n replicates, of an input's or a
// pair's distance from the reference: √(bias² + sd²·(n−1)/n). It is NaN if they share no index.
func (f *Finding) LargestError(reference *Finding, replicates int) float64 {
	n, largest, own := float64(replicates), math.NaN(), slices.Concat(f.Index, f.Second)
	for _, want := range slices.Concat(reference.Index, reference.Second) {
		got := own.Of(want.Name)
		if miss := math.Hypot(got.Value-want.Value, OrZero(got.SD)*math.Sqrt((n-1)/n)); miss > largest || math.IsNaN(largest) {
			largest = miss
		}
	}
	return largest
}
