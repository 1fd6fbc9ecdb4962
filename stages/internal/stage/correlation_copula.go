package stage

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/density"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
)

// An inputPair is the places of two inputs in a law, the lower first.
type inputPair [2]int

// A declaredRank is the correlation of a pair, and the block that gives it.
type declaredRank struct {
	rank    float64
	block   int
	pearson bool
}

// A declaredCopula gathers correlation blocks into one Gaussian copula.
type declaredCopula struct {
	inputs []string
	dists  []dist.Dist
	ranks  map[inputPair]declaredRank
	// matrix is nil while every rank is 0.
	matrix []float64
}

// copula joins the marginals of l. Its problems are by block.
func (s *Scope) copula(l *law.Law) (*declaredCopula, map[int]*problem.Problem) {
	c := &declaredCopula{inputs: l.Inputs, ranks: map[inputPair]declaredRank{}}
	if len(s.Correlations) == 0 {
		return c, nil
	}
	var err error
	if c.dists, err = l.Dists(); err != nil {
		return c, map[int]*problem.Problem{0: problem.New("", "Invalid distribution", "%v", err)}
	}
	problems := map[int]*problem.Problem{}
	for place, b := range s.Correlations {
		if i := slices.IndexFunc(b.Inputs, func(name string) bool { return isFixed(s.Fixed, name) }); i >= 0 {
			problems[place] = problem.New("inputs", "Input does not vary", "%s is fixed, so it cannot be correlated. Leave it out.", b.Inputs[i])
		} else if p := c.add(place, b); p != nil {
			problems[place] = p
		}
	}
	if len(problems) == 0 && c.matrix != nil {
		if set := density.Conflict(c.matrix, len(c.inputs)); set != nil {
			block, detail := c.explain(set)
			problems[block] = problem.New(s.Correlations[block].attribute(), "Correlations contradict each other", "%s", detail)
		}
	}
	return c, problems
}

func (c *declaredCopula) add(place int, b Correlation) *problem.Problem {
	if p := b.check(c.inputs); p != nil {
		return p
	}
	var columns []int
	for i, name := range b.Inputs {
		column := slices.Index(c.inputs, name)
		if c.dists[column].Spec().Unordered() {
			return problem.New("inputs", "Labels have no order", "%s has more than two labels, so it has no ranks to correlate.\n"+
				"Give it numbers in place of labels, or let the model look up what depends on it.", name)
		}
		for j, other := range columns {
			pair := inputPair{min(column, other), max(column, other)}
			if first, ok := c.ranks[pair]; ok {
				return problem.New("inputs", "Pair given twice", "%s already have the correlation %s from an earlier block. Give each pair once.",
					c.names(pair), phrase.Exact(first.rank))
			}
			c.ranks[pair] = declaredRank{b.at(j, i), place, b.Pearson}
			if p := c.set(pair, b.at(j, i), b.attribute()); p != nil {
				return p
			}
		}
		columns = append(columns, column)
	}
	return nil
}

func (c *declaredCopula) set(pair inputPair, rank float64, attribute string) *problem.Problem {
	if rank == 0 {
		return nil
	}
	for _, j := range pair {
		if values, _ := dist.Atoms(c.dists[j]); len(values) == 1 {
			return problem.New("inputs", "Input does not vary", "%s has a single value, so it cannot be correlated. Leave it out.", c.inputs[j])
		}
	}
	declared, normal := c.relation(pair)
	switch lo, hi := declared(-1), declared(1); {
	case rank > lo && rank < hi:
	case c.ranks[pair].pearson:
		return problem.New(attribute, "Correlation out of reach", "The distributions of %s keep their Pearson correlation %s. "+
			"Give a value in that range in place of %s, or give rank.", c.names(pair), between(lo, hi), phrase.Exact(rank))
	default:
		return problem.New(attribute, "Correlation out of reach", "A discrete input has tied ranks, which keeps the rank correlation of %s %s. "+
			"Give a value in that range in place of %s.", c.names(pair), between(lo, hi), phrase.Exact(rank))
	}
	d := len(c.inputs)
	if c.matrix == nil {
		c.matrix = make([]float64, d*d)
		for j := range d {
			c.matrix[j*d+j] = 1
		}
	}
	r := normal(rank)
	c.matrix[pair[0]*d+pair[1]], c.matrix[pair[1]*d+pair[0]] = r, r
	return nil
}

// relation returns the maps from the correlation of a pair's normal scores to the kind that is declared, and back.
func (c *declaredCopula) relation(p inputPair) (declared, normal func(float64) float64) {
	if c.ranks[p].pearson {
		r := density.NewPearson(c.dists[p[0]], c.dists[p[1]])
		return r.At, r.Normal
	}
	r := density.NewSpearman(c.dists[p[0]], c.dists[p[1]])
	return r.Rank, r.Normal
}

func (c *declaredCopula) names(p inputPair) string { return c.inputs[p[0]] + " and " + c.inputs[p[1]] }

// explain words a conflict, and returns the last block that has a part in it. The
// pair to change is one that was left out, if any, or else one of that block.
func (c *declaredCopula) explain(set []int) (block int, detail string) {
	const mostShown = 15
	var names, lines []string
	var last inputPair
	var omitted []inputPair
	for k, i := range set {
		names = append(names, c.inputs[i])
		for _, j := range set[k+1:] {
			pair := inputPair{i, j}
			given, ok := c.ranks[pair]
			line := fmt.Sprintf("  %s: %s", c.names(pair), phrase.Exact(given.rank))
			if !ok {
				line, omitted = line+", as no block gives it", append(omitted, pair)
			} else if given.block >= block {
				block, last = given.block, pair
			}
			lines = append(lines, line)
		}
	}
	if len(lines) > mostShown {
		lines = append(lines[:mostShown], "  ...")
	}
	change := append(omitted, last)[0]
	lo, hi := density.Room(c.matrix, len(c.inputs), set, change[0], change[1])
	declared, _ := c.relation(change)
	return block, fmt.Sprintf("No Gaussian copula gives %s these correlations, as its matrix would not be positive definite:\n%s\n"+
		"With the others as they are, that of %s must lie %s. Set it so, or weaken the others.",
		phrase.Series(names, "and"), strings.Join(lines, "\n"), c.names(change), between(declared(lo), declared(hi)))
}

// between rounds inward, so that every value in the range shown is allowed.
func between(lo, hi float64) string {
	scale := 1e3
	for (hi-lo)*scale < 10 && scale < 1e12 {
		scale *= 10
	}
	return fmt.Sprintf("between %s and %s", phrase.Exact((math.Floor(lo*scale)+1)/scale), phrase.Exact((math.Ceil(hi*scale)-1)/scale))
}

// copulaLines has a line for each dependent pair: the correlation of its normal scores.
func copulaLines(l *law.Law) []KeyLine {
	var lines []KeyLine
	d := len(l.Inputs)
	for at, r := range l.Copula {
		if i, j := at/d, at%d; i < j && r != 0 {
			lines = append(lines, KeyLine{Label: "correlation." + l.Inputs[i] + "," + l.Inputs[j], Value: fmt.Sprintf("%s in normal scores", phrase.Exact(r))})
		}
	}
	return lines
}
