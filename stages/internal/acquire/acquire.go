// Package acquire chooses where to run a model next, so that a fit to the runs
// gives good indices overall and in both tails of the output.
package acquire

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/ensemble"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A Request is what is known when the next points are chosen.
type Request struct {
	// Law is that of the inputs. It must not be one of rows.
	Law *law.Law
	// Model is the fit so far. Without one the points are plain draws of the law.
	Model *bayes.Model
	// Fraction is the size of each tail.
	Fraction float64
	// Side, unless "", is the only tail that counts: "bottom" or "top".
	Side string
	// Goals, if any, take the place of those tails, and Committee that of Model. Without
	// one the points are spread wider than the law.
	Goals     []Goal
	Committee *ensemble.Committee
	// Done and Failed are the points that have been run, by column, or nil.
	Done, Failed [][]float64
	// First, if set, holds points that the batch begins with.
	First  [][]float64
	Stream random.Stream

	// others counts the other requests that share the runs.
	others int
}

const (
	// chunk is how many points are chosen from one set of candidates.
	chunk = 125
	// One point in plainEvery is a plain draw, in case the fit is wrong about where it is sure.
	plainEvery = 5
)

// A batch is the points chosen so far.
type batch struct {
	Request
	x    [][]float64
	want int
	// seen holds the keys of the points that are run or chosen.
	seen map[string]bool
}

func newBatch(r Request, n int) *batch {
	b := &batch{Request: r, x: make([][]float64, len(r.Law.Inputs)), want: n, seen: map[string]bool{}}
	for _, x := range [][][]float64{r.Done, r.Failed} {
		for i := range rowsOf(x) {
			b.seen[key(x, i)] = true
		}
	}
	for i := range rowsOf(r.First) {
		b.add(r.First, i)
	}
	return b
}

// Batch returns n new points, by column, or fewer if the law has no more. No
// point is one that was run, and a larger n keeps the earlier points.
func Batch(ctx context.Context, r Request, n int) ([][]float64, error) {
	b := newBatch(r, n)
	// Each way serves until its candidates are used up.
	ways := []func(context.Context, random.Stream) error{b.addPlain}
	switch {
	case r.Committee != nil:
		ways = slices.Insert(ways, 0, b.addForGoals)
	case r.Goals != nil:
		ways = slices.Insert(ways, 0, b.addSpread)
	case r.Model != nil:
		ways = slices.Insert(ways, 0, b.addChosen)
	}
	for round := 0; !b.full(); round++ {
		if len(ways) == 0 {
			return b.x, b.addRemaining()
		}
		before := rowsOf(b.x)
		if err := ways[0](ctx, r.Stream.Sub(round)); err != nil {
			return nil, err
		}
		if rowsOf(b.x) == before {
			ways = ways[1:]
		}
	}
	return b.x, nil
}

func (b *batch) full() bool { return rowsOf(b.x) >= b.want }

// add takes a row of x, unless it has been seen, it breaks a constraint or the batch is full.
func (b *batch) add(x [][]float64, row int) {
	if k := key(x, row); !b.seen[k] && !b.full() && b.Law.Allows(x, row) {
		b.seen[k] = true
		for j := range x {
			b.x[j] = append(b.x[j], x[j][row])
		}
	}
}

func (b *batch) draw(ctx context.Context, draws random.Stream, n int) ([][]float64, error) {
	x := design.Sobol(draws, n, len(b.x))
	return x, b.Law.Transform(ctx, x)
}

func (b *batch) addPlain(ctx context.Context, draws random.Stream) error {
	const block = 1024
	x, err := b.draw(ctx, draws, block)
	for i := 0; i < block && err == nil; i++ {
		b.add(x, i)
	}
	return err
}

// addChosen adds one chunk, each point where it most lowers the fit's error given those before.
func (b *batch) addChosen(ctx context.Context, draws random.Stream) error {
	c, err := b.candidates(ctx, draws)
	if err != nil || len(c.targets) == 0 {
		return err
	}
	g, plain := newGreedy(b.Model, c), 0
	for step := 0; step < min(chunk, len(c.targets)) && !b.full(); step++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		for plain < len(c.targets) && g.taken[plain] {
			plain++
		}
		next := plain
		if step%plainEvery != plainEvery-1 {
			next = g.best()
		}
		g.take(next)
		b.add(c.x, next)
	}
	return nil
}

// addRemaining goes through the combinations of discrete inputs in order, to find
// those too rare to be drawn.
func (b *batch) addRemaining() error {
	dists, err := b.Law.Dists()
	if err != nil {
		return err
	}
	levels, point := make([][]float64, len(dists)), make([][]float64, len(dists))
	for j, d := range dists {
		if levels[j], _ = dist.Atoms(d); levels[j] == nil {
			return nil
		}
	}
	for number := 0; !b.full(); number++ {
		rest := number
		for j, values := range levels {
			point[j], rest = values[rest%len(values):], rest/len(values)
		}
		if rest > 0 {
			break
		}
		b.add(point, 0)
	}
	return nil
}

func rowsOf(x [][]float64) int {
	if x == nil {
		return 0
	}
	return len(x[0])
}

func key(x [][]float64, row int) string {
	var k []byte
	for _, column := range x {
		k = binary.LittleEndian.AppendUint64(k, math.Float64bits(column[row]))
	}
	return string(k)
}
