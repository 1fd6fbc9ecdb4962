package view

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/result"
)

// A Finding is the indices that one stage gives for one output.
type Finding struct {
	Subject
	*result.Indices
	// Spec describes the method.
	Spec result.Method
	// Index is what estimates are compared by: the method's measure or, for a
	// moment, the total index, which has no unit. Format writes it.
	Index      result.Numbers
	IndexTitle string
	Format     Format
	// ModelRuns, unless it is 0, is the number of model runs behind the indices, and
	// Q2, unless it is NaN, is that of their fit.
	ModelRuns, Q2 float64
}

// Finding decodes the result of an indices stage.
func (s Subject) Finding() *Finding {
	x := result.Decode[result.Indices](s.Raw())
	m := result.MethodOf(x.Tree)
	f := &Finding{s, x, m, x.Measure(), m.Measure, Share, OrZero(x.Runs.Value), math.NaN()}
	switch m.Scale {
	case result.Signed:
		f.Index, f.IndexTitle = x.Total, result.MethodNamed("sobol").Measure
	case result.OutputUnit:
		f.Format = General
	case result.Relative:
		f.Format = Brief
	}
	if stage := s.UpstreamFit(); stage != nil {
		fit := Subject{stage, s.Output}.Fit()
		f.ModelRuns, f.Q2 = cmp.Or(f.ModelRuns, OrZero(fit.Runs.Value)), fit.Q2.Value
	}
	// Older stored results do not name the filtered output.
	if filter := s.Nearest("filter"); filter != nil && x.Side != "" && x.TailOf == "" {
		x.TailOf, _ = filter.Filter()
	}
	if x.TailOf == s.Output {
		x.TailOf = "" // Only another output's tail needs naming.
	}
	return f
}

// Each returns one list of numbers from each finding.
func Each(findings []*Finding, pick func(*Finding) result.Numbers) (all []result.Numbers) {
	for _, f := range findings {
		all = append(all, pick(f))
	}
	return all
}

// Totals picks the total indices, for [Each].
func Totals(f *Finding) result.Numbers { return f.Total }

// GroupTotals picks the total indices of groups, for [Each].
func GroupTotals(f *Finding) result.Numbers { return f.Groups.Total }

// An HSICForm is the global, target or conditional indices of a finding.
type HSICForm struct {
	// Reading says what the index measures.
	Title, Reading     string
	Index, Raw, PValue result.Numbers
	Format             Format
}

// HSICForms returns those that the finding has, with the one that ranks the inputs first.
func (f *Finding) HSICForms() []HSICForm {
	return slices.DeleteFunc([]HSICForm{
		{"target", "how much an input decides whether a case is in the tail. All shrink as the tail gets rarer", f.Target, f.TargetRaw, f.TargetPValue, Brief},
		{"conditional", "how much " + f.Output + " depends on an input inside the tail", f.Conditional, f.ConditionalRaw, f.ConditionalPValue, Share},
		{"global", "how much " + f.Output + " depends on an input, from 0 to 1", f.HSIC, f.Indices.Raw, f.PValue, Share},
	}, func(form HSICForm) bool { return form.Index == nil })
}

// Dependent reports whether these are Sobol' indices of inputs that depend on each other.
func (f *Finding) Dependent() bool { return f.Structural.Total != nil }

// CanBeNegative goes with indices of dependent inputs.
const CanBeNegative = "Where inputs depend on each other, as in a tail, an index can be negative."

// FullScale is the size of the method's measure that counts as large: 1, the largest
// of a measure that is large only beside others, or for a moment that power of the deviation.
func (f *Finding) FullScale() (size float64) {
	switch variance := OrZero(f.Variance.Value); {
	case f.Spec.Scale == result.OutputUnit || f.Spec.Scale == result.Relative:
		for _, n := range f.Index {
			size = max(size, OrZero(n.Value))
		}
	case f.Skewness.Present():
		size = variance * math.Sqrt(variance)
	case f.Kurtosis.Present():
		size = variance * variance
	}
	return cmp.Or(size, 1)
}

// WithoutNoise returns a format that writes 0 for rounding error beside [Finding.FullScale].
func (f *Finding) WithoutNoise(format Format) Format {
	scale := f.FullScale()
	return func(v float64) string {
		if denoised(v/scale) == 0 {
			return "0"
		}
		return format(v)
	}
}

// Shortlist ranks the inputs by the method's measure.
func (f *Finding) Shortlist(full bool) Shortlist {
	if f.Spec.Scale != result.Signed {
		return shortlist(Rank(f.Index, f.WithoutNoise(f.Format)), full, Negligible*f.FullScale(), f.Index, f.First)
	}
	c := f.Contributions
	list := shortlist(Rank(c.Total, f.WithoutNoise(General)), full, Negligible*f.FullScale(), c.Total, c.First)
	list.Reason = "with negligible contributions"
	return list
}

// Ranking returns the inputs whose index is defined, in the order of [Rank].
func (f *Finding) Ranking() (ranked result.Numbers) {
	for _, name := range Rank(f.Index, f.WithoutNoise(f.Format)) {
		if n := f.Index.Of(name); n.Defined() {
			ranked = append(ranked, n)
		}
	}
	return ranked
}

// Bounds returns the wider of a number's 95% interval and of two standard
// deviations over replicates. They are NaN where it has neither.
func Bounds(n result.Number) (low, high float64) {
	switch {
	case math.IsNaN(n.SD):
		return n.Low, n.High
	case math.IsNaN(n.Low):
		return n.Value - 2*n.SD, n.Value + 2*n.SD
	}
	return min(n.Low, n.Value-2*n.SD), max(n.High, n.Value+2*n.SD)
}

// tiedWithFirst names the first of a ranking, and those that read the same or whose bounds reach its own.
func (f *Finding) tiedWithFirst(ranking result.Numbers) (names []string) {
	for _, n := range ranking {
		floor, _ := Bounds(ranking[0])
		if _, ceiling := Bounds(n); ceiling >= floor || f.Format(n.Value) == f.Format(ranking[0].Value) {
			names = append(names, n.Name)
		}
	}
	return names
}

// width is that of the widest bounds of an index, and infinite without bounds.
func (f *Finding) width() (widest float64) {
	for _, n := range f.Index {
		low, high := Bounds(n)
		if math.IsNaN(high - low) {
			return math.Inf(1)
		}
		widest = max(widest, high-low)
	}
	return Significant(widest, 3)
}

// Best returns the finding by a method to believe most, or nil: one that is defined,
// then one that rests on no warning, then an exact tail before a copula, then the
// narrowest, then the one from the best fit.
func Best(findings []*Finding, method string) *Finding {
	found := By(findings, method)
	if len(found) == 0 {
		return nil
	}
	faults := func(f *Finding) (n int) {
		for _, fault := range []bool{!slices.ContainsFunc(f.Index, result.Number.Defined), f.Warned(), f.Law == "copula"} {
			if n *= 2; fault {
				n++
			}
		}
		return n
	}
	return slices.MinFunc(found, func(a, b *Finding) int {
		return cmp.Or(cmp.Compare(faults(a), faults(b)), cmp.Compare(a.width(), b.width()), cmp.Compare(b.Q2, a.Q2), cmp.Compare(b.ModelRuns, a.ModelRuns))
	})
}

// By returns the findings by one method.
func By(findings []*Finding, method string) []*Finding {
	return slices.DeleteFunc(slices.Clone(findings), func(f *Finding) bool { return f.Method != method })
}

// Blend names the families that a fit is made of, the weightiest first.
func Blend(fit *result.Fit) string {
	weights := map[string]float64{}
	for _, region := range slices.Sorted(maps.Keys(fit.Blend)) {
		for _, family := range fit.Blend[region] {
			if family.Value > 0 {
				weights[family.Name] += family.Value
			}
		}
	}
	return strings.Join(slices.SortedFunc(maps.Keys(weights), func(a, b string) int {
		return cmp.Or(cmp.Compare(weights[b], weights[a]), cmp.Compare(a, b))
	}), ", ")
}
