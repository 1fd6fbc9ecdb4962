package reliability

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A Condition keeps one input above or below a value, or equal to it.
type Condition struct {
	Input int
	// Sign is 1 for above, −1 for below and 0 for equal.
	Sign  int
	Value float64
}

func (c Condition) holds(v float64) bool { return cmp.Compare(v, c.Value) == c.Sign }

// A Rule is a few conditions that together mark out an event.
type Rule struct {
	Conditions []Condition
	// Coverage is the share of the event that meets them, and Precision the share of
	// the cases that meet them which are in the event.
	Coverage, Precision float64
}

// score is the F1 measure. In many inputs it may favour a corner with next to nothing in it, so coverage has a floor.
func (r Rule) score() float64 {
	const leastCoverage = 0.3
	if r.Coverage < leastCoverage {
		return 0
	}
	return 2 * r.Coverage * r.Precision / (r.Coverage + r.Precision)
}

// A ruleSearch scores rules on points inside an event, and on a sample of the whole law.
type ruleSearch struct {
	inside, all *Sample
	p           float64
	// margins are set where the inputs are independent, so that a rule's probability is their product.
	margins []margin
}

// Rule returns the best rule of up to three conditions on some inputs. inside has equally likely points
// of an event of probability p, and all is a sample that is dense around it.
func (s *Simulator) Rule(inside, all *Sample, p float64, inputs []int) (Rule, error) {
	const most, worthwhile, sweeps, searched = 3, 1.05, 2, 2048
	margins, err := s.margins()
	if err != nil {
		return Rule{}, err
	}
	whole := ruleSearch{inside: inside, all: all, p: p}
	if s.Law.Independent() {
		whole.margins = margins
	}
	search := whole
	search.inside = inside.pick(random.Fixed("rule").Choose(len(inside.Y), min(len(inside.Y), searched)))
	search.all = all.Head(8 * searched)
	var options []Condition
	for _, j := range inputs {
		options = append(options, conditionsOn(j, inside.X[j], margins[j].atoms, s.Law.Labelled(j))...)
	}
	best := Rule{Coverage: 1, Precision: p}
	for len(best.Conditions) < most {
		longer := search.extend(best.Conditions, options)
		// Each condition is then chosen again, given the others.
		for i := 0; i < sweeps*len(longer.Conditions) && len(longer.Conditions) > 1; i++ {
			if again := search.extend(longer.Conditions[1:], options); again.Conditions != nil {
				longer = again
			}
		}
		if longer.Conditions == nil || longer.score() < worthwhile*best.score() {
			break
		}
		best = longer
	}
	// A condition may have earned its place only by letting the others be chosen again.
	for i := len(best.Conditions) - 1; i >= 0 && len(best.Conditions) > 1; i-- {
		if shorter := search.of(slices.Delete(slices.Clone(best.Conditions), i, i+1)); worthwhile*shorter.score() > best.score() {
			best = shorter
		}
	}
	slices.SortFunc(best.Conditions, func(a, b Condition) int {
		return cmp.Or(cmp.Compare(slices.Index(inputs, a.Input), slices.Index(inputs, b.Input)), b.Sign-a.Sign)
	})
	best = whole.of(best.Conditions)
	best.Coverage, best.Precision = math.Round(best.Coverage*1e9)/1e9, math.Round(best.Precision*1e9)/1e9
	return best, nil
}

// conditionsOn lists those worth a trial, at round values among the points inside.
func conditionsOn(input int, inside, atoms []float64, labelled bool) (all []Condition) {
	const cuts = 24
	values := atoms
	if atoms == nil {
		sorted := slices.Sorted(slices.Values(inside))
		unit := int(math.Floor(math.Log10((sorted[len(sorted)*9/10] - sorted[len(sorted)/10]) / 20)))
		for k := range cuts + 1 {
			v := sorted[min(max(k*len(sorted)/cuts, len(sorted)/100), len(sorted)-1-len(sorted)/100)]
			if digits := int(math.Floor(math.Log10(math.Abs(v)))) - unit; digits >= 0 && digits < 17 {
				v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits, 64), 64)
			} else if digits < 0 {
				v = 0
			}
			values = append(values, v)
		}
	}
	for _, v := range slices.Compact(values) {
		if labelled {
			all = append(all, Condition{input, 0, v})
		} else {
			all = append(all, Condition{input, 1, v}, Condition{input, -1, v})
		}
	}
	return all
}

// extend returns the best rule that has one more condition.
func (r ruleSearch) extend(conditions, options []Condition) (best Rule) {
	narrowed := r
	narrowed.inside = r.inside.meeting(conditions)
	if r.margins == nil {
		narrowed.all = r.all.meeting(conditions)
	}
	for _, c := range options {
		if slices.ContainsFunc(conditions, func(other Condition) bool { return other.Input == c.Input && other.Sign == c.Sign }) {
			continue
		}
		if rule := narrowed.of(append(slices.Clip(conditions), c)); rule.score() > best.score() {
			best = rule
		}
	}
	return best
}

func (r ruleSearch) of(conditions []Condition) Rule {
	rule, chance := Rule{Conditions: conditions, Coverage: r.inside.weightOf(conditions)}, 1.0
	if r.margins == nil {
		chance = r.all.weightOf(conditions)
	}
	for j, m := range r.margins {
		lo, hi := 0.0, 1.0
		for _, c := range conditions {
			if c.Input != j {
				continue
			}
			under, upTo := m.cdf(math.Nextafter(c.Value, math.Inf(-1))), m.cdf(c.Value)
			lo, hi = max(lo, [...]float64{0, under, upTo}[1+c.Sign]), min(hi, [...]float64{under, upTo, 1}[1+c.Sign])
		}
		chance *= hi - lo
	}
	if chance > 0 {
		rule.Precision = min(1, rule.Coverage*r.p/chance)
	}
	return rule
}

func (s *Sample) meets(conditions []Condition, row int) bool {
	for _, c := range conditions {
		if !c.holds(s.X[c.Input][row]) {
			return false
		}
	}
	return true
}

func (s *Sample) weightOf(conditions []Condition) (sum float64) {
	for i, w := range s.Weight {
		if s.meets(conditions, i) {
			sum += w
		}
	}
	return sum
}

// meeting returns the points that meet some conditions, with the weights that they have.
func (s *Sample) meeting(conditions []Condition) *Sample {
	rows := slices.DeleteFunc(dataset.RowsLeft(len(s.Weight), 1, nil), func(i int) bool { return !s.meets(conditions, i) })
	return &Sample{X: dataset.PickRows(s.X, rows), Weight: dataset.Pick(s.Weight, rows)}
}
