package law

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"
	"sync"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/formula"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// LeastShare is the least part of a law that a constraint may leave. Points are
// drawn by rejection, which costs its inverse in draws for each.
const LeastShare = 1e-3

// A Constraint cuts a law to where a condition holds. It remembers what it has
// found of that law, so another law with a density needs its own: see [Constraint.Anew].
type Constraint struct {
	// Condition is over the inputs' names. It holds where it is neither 0 nor NaN.
	Condition *formula.Expr `json:"condition"`

	program lazy[*formula.Program]
	sorted  lazy[[][]float64]
	share   lazy[[2]float64]
}

// A lazy is a value that is worked out once, on first use.
type lazy[T any] struct {
	once  sync.Once
	value T
	err   error
}

func (l *lazy[T]) get(find func() (T, error)) (T, error) {
	l.once.Do(func() { l.value, l.err = find() })
	return l.value, l.err
}

// Anew returns the same condition for another law, or nil for nil.
func (c *Constraint) Anew() *Constraint {
	if c == nil {
		return nil
	}
	return &Constraint{Condition: c.Condition}
}

// Program returns the compiled condition.
func (c *Constraint) Program() (*formula.Program, error) {
	return c.program.get(func() (*formula.Program, error) {
		return formula.Compile(nil, map[string]*formula.Expr{"condition": c.Condition})
	})
}

// ConstraintText writes the condition for a reader: with labels, where the key has their codes.
func (l *Law) ConstraintText() string { return l.withLabels(l.Constraint.Condition).String() }

func (l *Law) withLabels(e *formula.Expr) *formula.Expr {
	shown := &formula.Expr{Op: e.Op, Name: e.Name, Value: e.Value}
	for _, arg := range e.Args {
		shown.Args = append(shown.Args, l.withLabels(arg))
	}
	if e.Op != "==" && e.Op != "!=" {
		return shown
	}
	j, code := slices.Index(l.Inputs, e.Args[0].Name), e.Args[1]
	if j >= 0 && code.Op == "" && code.Name == "" && code.Value >= 0 && code.Value < float64(len(l.Marginals[j].Labels)) {
		shown.Args[1].Name = strconv.Quote(l.Marginals[j].Labels[int(code.Value)])
	}
	return shown
}

// Constrains reports whether the law's constraint reads an input.
func (l *Law) Constrains(input int) bool {
	if l.Constraint == nil {
		return false
	}
	p, err := l.Constraint.Program()
	return err == nil && slices.Contains(p.Inputs, l.Inputs[input])
}

// Allowed splits the rows of x into those that meet the constraint, if any, and those that break it.
// A condition that cannot be run, which a checked law does not have, is met nowhere.
func (l *Law) Allowed(x [][]float64) (met, broken []int) {
	var truth []float64
	if l.Constraint != nil {
		truth = l.truth(x)
	}
	for i := range x[0] {
		if truth == nil || math.Abs(truth[i]) > 0 {
			met = append(met, i)
		} else {
			broken = append(broken, i)
		}
	}
	return met, broken
}

// Allows reports whether one row of x meets the constraint, if any.
func (l *Law) Allows(x [][]float64, row int) bool {
	if l.Constraint == nil {
		return true
	}
	point := make([][]float64, len(x))
	for j, column := range x {
		point[j] = column[row : row+1]
	}
	return math.Abs(l.truth(point)[0]) > 0
}

func (l *Law) truth(x [][]float64) []float64 {
	if p, err := l.Constraint.Program(); err == nil {
		var columns [][]float64
		for _, name := range p.Inputs {
			if j := slices.Index(l.Inputs, name); j >= 0 {
				columns = append(columns, x[j])
			}
		}
		if len(columns) == len(p.Inputs) {
			if y, err := p.Run(context.Background(), columns, len(x[0]), random.Stream{}, nil); err == nil {
				return y[0]
			}
		}
	}
	return make([]float64, len(x[0]))
}

// tied returns the inputs whose laws the constraint changes: those that it reads, and
// those that the copula joins to them. The rest are independent of these.
func (l *Law) tied() (inputs []int) {
	d := len(l.Inputs)
	for j := range d {
		if l.Constrains(j) {
			inputs = append(inputs, j)
		}
	}
	for k := 0; k < len(inputs) && l.Copula != nil; k++ {
		for j := range d {
			if l.Copula[inputs[k]*d+j] != 0 && !slices.Contains(inputs, j) {
				inputs = append(inputs, j)
			}
		}
	}
	return inputs
}

// part returns the law of some inputs, among them all that are tied.
func (l *Law) part(inputs []int) *Law {
	p := &Law{Constraint: l.Constraint}
	for _, i := range inputs {
		p.Inputs, p.Marginals = append(p.Inputs, l.Inputs[i]), append(p.Marginals, l.Marginals[i])
		for k := 0; k < len(inputs) && l.Copula != nil; k++ {
			p.Copula = append(p.Copula, l.Copula[i*len(l.Inputs)+inputs[k]])
		}
	}
	return p
}

// trialBlock is how many points of the uncut law are tried at a time.
const trialBlock = 1 << 14

// trial returns a block of points of the uncut law, and the rows that meet the constraint.
func (l *Law) trial(ctx context.Context, draws random.Stream) (x [][]float64, met []int, err error) {
	x = design.Even(draws, trialBlock, len(l.Inputs))
	if err = l.transformUncut(ctx, x); err == nil {
		met, _ = l.Allowed(x)
	}
	return x, met, err
}

// cut gives each point that breaks the constraint the tied inputs of a fresh point that meets it.
// That leaves points of the cut law, and more of them begin with the same ones.
func (l *Law) cut(ctx context.Context, x [][]float64, draws random.Stream) error {
	_, broken := l.Allowed(x)
	tied := l.tied()
	part := l.part(tied)
	for block, found := 0, 0; len(broken) > 0; block++ {
		if Hopeless(found, block*trialBlock) || tied == nil {
			return l.ErrNarrow()
		}
		fresh, met, err := part.trial(ctx, draws.Sub(block))
		if err != nil {
			return err
		}
		met = met[:min(len(met), len(broken))]
		for k, j := range tied {
			for i, row := range met {
				x[j][broken[i]] = fresh[k][row]
			}
		}
		broken, found = broken[len(met):], found+len(met)
	}
	return nil
}

// Hopeless reports whether so few of the points tried met a constraint that rejection should stop.
func Hopeless(found, tried int) bool { return float64(found+10) < LeastShare/10*float64(tried) }

// ErrNarrow is the error for a law that was not checked against its constraint, and hardly meets it.
func (l *Law) ErrNarrow() error {
	return problem.New("", "Almost nothing meets the constraint", "Too few points of this distribution have %s to draw from it. Widen the constraint.", l.ConstraintText())
}

// Share returns the probability of the constraint under the uncut law, and its relative standard
// error. It tries points until enough have met it, or most have been tried.
func (l *Law) Share(ctx context.Context, enough, most int) (share, relative float64, err error) {
	part, found, tried := l.part(l.tied()), 0, 0
	for ; found < enough && tried < most; tried += trialBlock {
		_, met, err := part.trial(ctx, random.Fixed("constraint").Sub(tried/trialBlock))
		if err != nil {
			return 0, 0, err
		}
		found += len(met)
	}
	share = float64(found) / float64(tried)
	return share, math.Sqrt((1 - share) / float64(max(1, found))), nil
}

// FineShare is Share as precisely as a rare event's probability needs it.
func (l *Law) FineShare() (share, relative float64, err error) {
	both, err := l.Constraint.share.get(func() ([2]float64, error) {
		share, relative, err := l.Share(context.Background(), 1<<18, 1<<23)
		return [2]float64{share, relative}, err
	})
	return both[0], both[1], err
}

// CutValues returns sorted, equally likely values of an input whose marginal a constraint
// has changed. For any other input, and for a law of rows, it returns nil.
func (l *Law) CutValues(input int) ([]float64, error) {
	if l.Constraint == nil || l.Rows != nil {
		return nil, nil
	}
	sorted, err := l.Constraint.sorted.get(func() ([][]float64, error) {
		tied, sorted := l.tied(), make([][]float64, len(l.Inputs))
		x, err := l.part(tied).Points(context.Background(), 2*IntegrationPoints)
		if err != nil {
			return sorted, fmt.Errorf("constraint: %w", err)
		}
		for k, j := range tied {
			slices.Sort(x[k])
			sorted[j] = x[k]
		}
		return sorted, nil
	})
	return sorted[input], err
}

// CDFs returns each input's own distribution function, which allows for a constraint as Dists does not.
func (l *Law) CDFs() ([]func(float64) float64, error) {
	dists, err := l.Dists()
	cdfs := make([]func(float64) float64, len(dists))
	for j, d := range dists {
		values, err := l.CutValues(j)
		if err != nil {
			return nil, err
		}
		if cdfs[j] = d.CDF; values != nil {
			cdfs[j] = func(x float64) float64 {
				return float64(sort.Search(len(values), func(i int) bool { return values[i] > x })) / float64(len(values))
			}
		}
	}
	return cdfs, err
}

// TransformApart is Transform for the product of the inputs' own laws, whose points may break a constraint.
func (l *Law) TransformApart(ctx context.Context, unit [][]float64) error {
	apart, uncut := &Law{}, [][]float64{}
	for j, column := range unit {
		values, err := l.CutValues(j)
		if err != nil {
			return err
		}
		if values == nil {
			apart.Inputs, apart.Marginals, uncut = append(apart.Inputs, l.Inputs[j]), append(apart.Marginals, l.Marginals[j]), append(uncut, column)
			continue
		}
		for i, u := range column {
			column[i] = values[int(u*float64(len(values)))]
		}
	}
	return apart.Transform(ctx, uncut)
}

// Combinations returns how many different points the law has, or +Inf. Where the constraint
// reads too many to go through, it counts those that break it too.
func (l *Law) Combinations() float64 {
	const most = 1 << 20
	dists, _ := l.Dists()
	free, rows := 1.0, 1.0
	var read []int
	var levels [][]float64
	for j, d := range dists {
		switch values, _ := dist.Atoms(d); {
		case values == nil:
			return math.Inf(1)
		case l.Constrains(j):
			read, levels, rows = append(read, j), append(levels, values), rows*float64(len(values))
		default:
			free *= float64(len(values))
		}
	}
	if read == nil || rows > most {
		return free * rows
	}
	x, stride := make([][]float64, len(read)), 1
	for k, values := range levels {
		for i := range int(rows) {
			x[k] = append(x[k], values[i/stride%len(values)])
		}
		stride *= len(values)
	}
	met, _ := l.part(read).Allowed(x)
	return free * float64(len(met))
}
