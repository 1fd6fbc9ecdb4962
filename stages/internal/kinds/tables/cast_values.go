package tables

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/roles"
)

// With fewer rows than ampleToJudge, a curved relation or an uneven spread often goes unseen.
const ampleToJudge = 50

// places returns the sample's columns of those members that have one.
func places(members []*member) (found []int) {
	for _, m := range members {
		if m.place >= 0 {
			found = append(found, m.place)
		}
	}
	return found
}

func (c *cast) at(places []int) []*member {
	return filter(c.members, func(m *member) bool { return slices.Contains(places, m.place) })
}

// fit tells how far the others among some members account for m.
func (c *cast) fit(m *member, from []*member) roles.Fit {
	if m.place < 0 {
		return roles.Fit{}
	}
	return c.sample.Fit(m.place, places(filter(from, func(other *member) bool { return other != m })))
}

func (c *cast) isEven(m *member) bool { return m.place >= 0 && c.sample.Even(m.place) }

func (c *cast) describe(f roles.Fit) string {
	names := c.names(c.at(f.From))
	from := phrase.Series(names, "and")
	if len(names) > 4 || len(names) == 0 {
		from = "the inputs"
	}
	return fmt.Sprintf("follows from %s (R² %.3f)", from, math.Floor(f.Share*1000+0.01)/1000)
}

// findOutputsByValue settles every role that is still open.
func (c *cast) findOutputsByValue(named bool) {
	open := c.with("")
	var split roles.Split
	if c.sample != nil {
		split = c.sample.Split(places(c.with(inputRole)), places(open))
	}
	following := filter(open, func(m *member) bool {
		f := split.Fits[m.place]
		return slices.Contains(split.Following, m.place) && (f.Share >= roles.Determined || !named || !m.isNamedAsInput())
	})
	known := c.with(outputRole)
	for _, m := range following {
		m.set(outputRole, c.describe(split.Fits[m.place]))
	}
	c.takeLast(open, known, following)
	c.takeNeighbours(named)
	for _, m := range c.with("") {
		m.role = inputRole
	}
	c.leaveOutVerdicts()
	c.leaveOutDerived(following, named)
	if c.given.Inputs == nil {
		c.doubtFollowing(following, split)
		c.explainInputs(split, len(known) > 0)
	}
}

// causes returns the columns that some output is seen to depend on.
func (c *cast) causes() (found []*member) {
	const enough = 10
	outputs, candidates := c.with(outputRole), slices.Concat(c.with(inputRole), c.with(""))
	for _, output := range outputs[:min(len(outputs), enough)] {
		found = append(found, c.at(c.fit(output, candidates).From)...)
	}
	return found
}

// takeLast makes the last column an output, unless other outputs are known or show it to be an input.
func (c *cast) takeLast(open, known, following []*member) {
	if len(open) == 0 || len(known) > 0 {
		return
	}
	last := open[len(open)-1]
	if last.role != "" {
		return
	}
	candidates := slices.Concat(c.with(inputRole), c.with(""))
	f := c.fit(last, candidates)
	if len(following) > 0 && f.Share < roles.Mostly && last.place >= 0 && c.sample.Independent(places(candidates)) {
		outputsFirst := following[len(following)-1].position < c.with("")[0].position
		if outputsFirst || c.sample.Rows() >= ampleToJudge && c.sample.IsDesign(places(candidates)) && c.isEven(last) || slices.Contains(c.causes(), last) {
			return
		}
	}
	if f.Share > 0 {
		last.set(outputRole, "comes last, and "+c.describe(f))
	} else {
		last.set(outputRole, "comes last")
	}
	if f.Share < 0.5 && len(last.File) == 0 {
		c.doubt("The rows do not show which column is the output, so the last, %q, was taken. If that is wrong, name the outputs with --output.", last.name)
	}
}

// takeNeighbours makes outputs of columns that stand with the outputs and show no sign of being inputs.
// An output among the inputs would take their share of the variance, which is worse than an input too few.
func (c *cast) takeNeighbours(named bool) {
	outputs, open := c.with(outputRole), c.with("")
	if len(outputs) == 0 || len(open) == 0 || c.given.Inputs != nil {
		return
	}
	candidates := slices.Concat(c.with(inputRole), open)
	first := slices.MinFunc(candidates, func(a, b *member) int { return a.position - b.position })
	causes := sync.OnceValue(c.causes)
	var guessed []*member
	for _, m := range open {
		before := filter(candidates, func(other *member) bool { return other.position < m.position && other.role != outputRole })
		isOutputBefore := slices.ContainsFunc(outputs, func(o *member) bool { return first.position < o.position && o.position < m.position })
		inTail := !slices.ContainsFunc(open, func(later *member) bool {
			return later.position > m.position && (c.isEven(later) && c.sample.Rows() > 3*len(open) || named && later.isNamedAsInput())
		})
		if inTail && isOutputBefore && m.place >= 0 {
			inTail = !slices.ContainsFunc(open, func(later *member) bool {
				return later.position >= m.position && slices.Contains(causes(), later) && !c.sample.Related(later.place, places(candidates))
			})
		}
		reason := ""
		switch {
		case named && m.isNamedAsInput():
		case m.File != "" && m.File != first.File && slices.ContainsFunc(outputs, func(o *member) bool { return o.File == m.File }):
			reason = "is in the file of the outputs"
		case c.precedesGradients(m):
			reason = "stands between the inputs and their gradients"
		case named && endsNumberedRun(before, m) && m.stem() == "" && c.sample != nil && c.sample.Rows() < 2*len(before):
			reason = "comes after the numbered inputs"
		case !inTail:
		case isOutputBefore && m.place < 0:
			reason = "comes after an output"
		case isOutputBefore && (!c.isEven(m) || c.sample.Related(m.place, places(before))) && c.sample.Independent(places(before)):
			reason = "comes after an output"
		case m.place < 0:
			reason = "is mostly missing, and stands with the outputs"
		case named && endsNumberedRun(before, m) && !c.isEven(m):
			reason = "comes after the numbered inputs"
		case len(before) >= longRun && !c.isEven(m) && c.sample.IsDesign(places(before)):
			reason = "is not spread evenly, as the inputs before it are"
		}
		if reason != "" {
			m.set(outputRole, reason)
			if f := c.fit(m, before); f.Share < 0.5 && m.File == first.File {
				guessed = append(guessed, m)
			} else if f.Share > 0 {
				m.reason = c.describe(f)
			}
		}
	}
	if guessed != nil {
		c.doubt("The rows do not prove that these are outputs: %s. If one is an input, list the inputs with --input.", c.list(guessed))
	}
}

// precedesGradients reports whether m stands where outputs do in a table of inputs, outputs and gradients.
func (c *cast) precedesGradients(m *member) bool {
	for _, family := range c.families {
		for x, g := range family.along {
			if m.position < x.position || g.position < m.position {
				return false
			}
		}
	}
	// An input that has no derivative would come before the outputs, and be spread like the others.
	return c.families != nil && (!c.isEven(m) || slices.ContainsFunc(c.with(outputRole), func(o *member) bool { return o.position < m.position }))
}

// longRun is a number of columns such as x1, x2, ... that marks them as the whole design.
const longRun = 8

func endsNumberedRun(before []*member, m *member) bool {
	return len(before) >= longRun && !slices.ContainsFunc(before, func(b *member) bool { return b.stem() == "" || b.stem() == m.stem() })
}

// leaveOutVerdicts drops labels such as pass and fail, which come after an output and only sort its values.
func (c *cast) leaveOutVerdicts() {
	for _, m := range c.with(inputRole) {
		outputs := filter(c.with(outputRole), func(o *member) bool { return o.position < m.position && o.position > c.with(inputRole)[0].position })
		if m.labels == nil || m.chosen || len(outputs) == 0 {
			continue
		}
		if at := slices.IndexFunc(outputs, m.sorts); at >= 0 {
			m.set(noRole, "follows from the value of "+outputs[at].name)
			c.doubt("%q only sorts the values of %q, so it was left out. If it is an input, list the inputs with --input.", m.name, outputs[at].name)
		} else if c.given.Inputs == nil {
			c.doubt("%q was taken for an input, though it comes after an output. If it is a result, add --ignore %[1]q.", m.name)
		}
	}
}

// sorts reports whether each label has a range of the output to itself.
func (m *member) sorts(output *member) bool {
	lows, highs := map[float64]float64{}, map[float64]float64{}
	for i, label := range m.values {
		if y := output.values[i]; !math.IsNaN(label) && !math.IsNaN(y) {
			if _, seen := lows[label]; !seen {
				lows[label], highs[label] = y, y
			}
			lows[label], highs[label] = min(lows[label], y), max(highs[label], y)
		}
	}
	for a := range lows {
		for b := range lows {
			if a != b && lows[a] <= lows[b] && lows[b] <= highs[a] {
				return false
			}
		}
	}
	return true
}

// leaveOutDerived drops columns that follow from the inputs but stand among them, such as a ratio of two.
func (c *cast) leaveOutDerived(following []*member, named bool) {
	inputs := filter(c.with(inputRole), func(m *member) bool { return m.labels == nil })
	if len(inputs) == 0 {
		return
	}
	derived := filter(following, func(m *member) bool {
		return inputs[0].position < m.position && m.position < inputs[len(inputs)-1].position || named && m.isNamedAsInput()
	})
	if len(derived) == 0 || len(derived) == len(c.with(outputRole)) {
		return
	}
	for _, m := range derived {
		m.role = noRole
	}
	if c.given.Inputs == nil {
		c.doubt("Left out, as following from the inputs while standing among them: %s. To study such a column, name it with --output; to use it in place of those it follows from, list the inputs with --input.", c.list(derived))
	}
}

func (c *cast) doubtFollowing(following []*member, split roles.Split) {
	loose := filter(following, func(m *member) bool { return m.role == outputRole && split.Fits[m.place].Share < roles.Determined })
	isLast := func(m *member) bool { outputs := c.with(outputRole); return m == outputs[len(outputs)-1] }
	if loose = filter(loose, func(m *member) bool {
		return !isLast(m) && (c.isEven(m) || split.Fits[m.place].Share < 0.5 || !c.sample.IsDesign(split.Free))
	}); len(loose) > 0 {
		c.doubt("The inputs account for only part of %s. If that is a correlated input and no output, list the inputs with --input.", c.list(loose))
	}
}

// explainInputs gives the reasons for the inputs, and says where the rows are no proof of them.
func (c *cast) explainInputs(split roles.Split, outputsKnown bool) {
	inputs := c.with(inputRole)
	var tied, odd []*member
	for _, m := range inputs {
		switch {
		case m.reason != "":
		case m.place < 0:
			m.reason = "has too few values to judge"
			c.doubt("%q is mostly missing, and each row without it is dropped. To keep those rows, add --ignore %[1]q.", m.name)
		case c.sample.Related(m.place, places(inputs)) || split.Fits[m.place].Share > 0.3:
			m.reason, tied = "correlated with other inputs, but not determined", append(tied, m)
		default:
			m.reason = "independent of the other inputs"
		}
	}
	if numbers := filter(inputs, func(m *member) bool { return m.labels == nil }); len(numbers) > 3 && c.sample != nil {
		last := numbers[len(numbers)-1]
		if !c.isEven(last) && !last.isNamedAsInput() && !slices.Contains(tied, last) && c.sample.IsDesign(places(numbers[:len(numbers)-1])) {
			odd = append(odd, last)
		}
	}
	switch {
	case tied != nil:
		c.doubt("Correlated, and so possibly results, but taken for inputs: %s. Name any result with --output, or leave it out with --ignore.", c.list(tied))
	case odd != nil:
		c.doubt("%s is not spread evenly, as the other inputs are. If it is a result, name it with --output or --ignore.", c.list(odd))
	case c.sample == nil || c.sample.Rows() < len(inputs)+12 || c.sample.Rows() < ampleToJudge && !outputsKnown:
		c.doubt("The rows are too few to show whether one of the inputs follows from the others. Name any such column with --output or --ignore.")
	}
}
