package stages

import (
	"cmp"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
)

// A Distribution is the law of one input: a family and its parameters.
type Distribution = dist.Spec

// Distributions lists the families and the names of their parameters.
func Distributions() []dist.Signature { return dist.Families() }

// CheckDistribution returns what is wrong with a distribution's parameters.
func CheckDistribution(d Distribution) error {
	_, err := dist.New(d)
	return err
}

// An Input is one uncertain input of a study.
type Input struct {
	Name                     string
	Distribution             Distribution
	Unit, Description, Group string
}

// A Scope is what a study declares for all of its stages.
type Scope struct {
	Inputs []Input
	// Correlations together make one Gaussian copula.
	Correlations []Correlation
	// Dir is the folder that the study's paths are relative to.
	Dir string
	// Memo may be nil.
	Memo Memo
	// Invalid is set where an input or a correlation has an error that is reported already.
	Invalid bool
}

// law returns the inputs' joint law. Inputs are sorted by name, so that moving
// an input block changes no point and costs no model run.
func (s *Scope) law() *law.Law {
	inputs := slices.SortedFunc(slices.Values(s.Inputs), func(a, b Input) int { return cmp.Compare(a.Name, b.Name) })
	l := &law.Law{}
	for _, input := range inputs {
		l.Inputs = append(l.Inputs, input.Name)
		l.Marginals = append(l.Marginals, input.Distribution)
	}
	return l
}

// inputLaw returns the law of the study's inputs and the shape of points drawn
// from it, or nil where there is a problem.
func (c *checker) inputLaw() (*law.Law, shape) {
	switch n := len(c.scope.Inputs); {
	case c.scope.Invalid:
		c.stage.invalid = true
		return nil, shape{}
	case n == 0:
		c.refuse("", "No inputs", "There is nothing to sample. Declare each input, as in\n"+
			"input \"x\" { distribution = uniform(0, 1) }")
		return nil, shape{}
	case n > MaxInputs:
		c.refuse("", "Too many inputs", "The study has %d inputs, and the limit is %d.", n, MaxInputs)
		return nil, shape{}
	}
	l := c.scope.law()
	dists, err := l.Dists()
	if err != nil {
		c.refuse("", "Invalid distribution", "%v", err)
		return nil, shape{}
	}
	copula, problems := c.scope.copula(l)
	for block := range c.scope.Correlations {
		if p := problems[block]; p != nil {
			c.refuse("", p.Summary, "%s", p.Detail)
			return nil, shape{}
		}
	}
	l.Copula = copula.matrix
	s := shape{inputs: l.Inputs, dependent: l.Copula != nil}
	for _, d := range dists {
		values, _ := dist.Atoms(d)
		s.levels = append(s.levels, len(values))
	}
	return l, s
}

func lawLines(l *law.Law) []KeyLine {
	var lines []KeyLine
	for j, name := range l.Inputs {
		lines = append(lines, KeyLine{Label: "input." + name, Value: l.Marginals[j].String()})
	}
	return append(lines, copulaLines(l)...)
}

// InputOrder names a study's inputs in the order to show them in: that of the
// input blocks or, with none, that of the tables' columns.
func InputOrder(inputs []Input, all []*Stage) []string {
	var names []string
	for _, input := range inputs {
		names = append(names, input.Name)
	}
	for _, s := range all {
		if t, ok := s.config.(*dataTable); ok {
			for _, name := range t.order {
				if !slices.Contains(names, name) {
					names = append(names, name)
				}
			}
		}
	}
	return names
}
