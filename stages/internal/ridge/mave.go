package ridge

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

const (
	mostAnchors = 400  // runs around which planes are fitted
	maveStarts  = 128  // the outer product of gradients, and others in case it misleads
	narrowing   = 0.92 // of the bandwidth, at each step
	settled     = 1e-3 // radians that the directions still turn in a step
)

// MAVE finds directions B by the refined minimum average variance estimation of Xia,
// Tong, Li and Zhu, "An adaptive estimation of dimension reduction space", J. R. Stat.
// Soc. B 64(3), 2002. It minimises
//
//	Σ_j Σ_i w_ij (y_i − a_j − b_jᵀBᵀ(z_i − z_j))²
//
// over B and the local planes (a_j, b_j) in turn, with w a kernel in Bᵀ(z_i − z_j).
// It needs 2(d+1) runs for d inputs. The anchors j are a fixed subset of the runs.
//
// The outer product of gradients races against other starts while the bandwidth
// shrinks. The winner and its bandwidth are those whose planes best predict their
// anchors, which they leave out, and R2 is the score of those predictions, or 0 if
// that is more. Directions are ordered and signed as by VariableProjection.
func MAVE(ctx context.Context, x [][]float64, y, shift, scale []float64, dimension int) (Found, error) {
	if err := cmp.Or(checkRuns(x, y, shift, scale), checkDimension(len(x), dimension)); err != nil {
		return Found{}, err
	}
	if least := 2 * (len(x) + 1); len(y) < least {
		return Found{}, fmt.Errorf("MAVE in %d inputs needs %d runs, but there are %d. Add runs.", len(x), least, len(y))
	}
	return find(x, y, shift, scale, dimension, func(data runs, inputs []int) (Found, error) {
		data = data.shuffled()
		spreads := normalize(columns(data.z))
		best, err := raceStarts(ctx, data.first(max(mostAnchors, 10*len(inputs))), min(dimension, len(inputs)))
		if err != nil {
			return Found{}, err
		}
		final := data.settle(ctx, best)
		return Found{Subspace: Subspace{Directions: final.canonical(spreads)}, R2: max(0, 1-final.missed)}, ctx.Err()
	})
}

// shuffled puts the runs in a fixed random order, so that the first few stand for
// all of them even if they came sorted.
func (r runs) shuffled() runs {
	stream, keys, order := random.New(0, 0, "anchors"), make([]float64, len(r.y)), make([]int, len(r.y))
	for i := range order {
		keys[i], order[i] = stream.Uniform(i), i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
	z := columns(r.z)
	for j := range z {
		z[j] = pick(z[j], order)
	}
	return runs{z: linalg.FromColumns(z), y: pick(r.y, order)}
}

func (r runs) first(n int) runs {
	n = min(n, len(r.y))
	return runs{z: r.z.Slice(0, n, 0, r.z.Cols).Clone(), y: r.y[:n]}
}

// normalize divides each column by its root mean square, and returns those.
func normalize(cols [][]float64) []float64 {
	spreads := make([]float64, len(cols))
	for k, c := range cols {
		spreads[k] = cmp.Or(linalg.Norm(c)/math.Sqrt(float64(len(c))), 1)
		linalg.Scale(c, 1/spreads[k], c)
	}
	return spreads
}

// raceStarts refines every start under a shrinking bandwidth, dropping the worse
// half at intervals, and returns the best fit that any passed through.
func raceStarts(ctx context.Context, data runs, dimension int) (localFit, error) {
	starts := localStarts(ctx, data, dimension)
	type entrant struct{ last, best localFit }
	field := make([]entrant, len(starts))
	for i, start := range starts {
		// The usual rate n^(−1/(q+4)), rounded so that no processor's last bit matters.
		rate := math.Round(1e3*math.Pow(float64(len(data.y)), -1/float64(dimension+4))) / 1e3
		field[i] = entrant{localFit{next: start, bandwidth: 1.3 * rate}, localFit{missed: math.Inf(1)}}
	}
	for _, steps := range []int{1, 1, 2, 4, 6, 6, 6} {
		err := parallel.For(ctx, len(field), func(i int) {
			for e, step := &field[i], 0; step < steps && ctx.Err() == nil; step++ {
				e.last = data.localStep(e.last.next, narrowing*e.last.bandwidth)
				if !(e.last.missed >= e.best.missed) {
					e.best = e.last
				}
			}
		})
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return localFit{}, err
		}
		slices.SortStableFunc(field, func(a, b entrant) int { return cmp.Compare(a.best.missed, b.best.missed) })
		field = field[:(len(field)+1)/2]
	}
	return field[0].best, nil
}

func localStarts(ctx context.Context, data runs, dimension int) [][][]float64 {
	d := data.z.Cols
	if dimension == d {
		return [][][]float64{axes(d)}
	}
	starts := [][][]float64{outerProduct(ctx, data, dimension)}
	others := newStarter(data, dimension, pce.Total(4))
	count := min(maveStarts, max(2, 20*maveStarts/(d*dimension)))
	starts = append(starts, make([][][]float64, count-1)...)
	// The race reports a cancellation, before it reads any start.
	_ = parallel.For(ctx, count-1, func(i int) { starts[i+1] = others.start(ctx, i, random.New(0, 0, "starts")) })
	return starts
}

// outerProduct returns the leading eigenvectors of the mean of bbᵀ over the slopes b
// of local planes in all the inputs. Each round measures distance by the last mean,
// so the neighbourhoods stretch along the directions in which y hardly changes.
func outerProduct(ctx context.Context, data runs, dimension int) [][]float64 {
	const rounds, budget = 6, 2e8 // multiplications in a round
	n, d := data.z.Rows, data.z.Cols
	anchors := min(n, 200, max(2*dimension, int(budget/(float64(n)*float64(d*d)))))
	near, slopes := data.z, linalg.New(d, anchors)
	for range rounds {
		s := newSmoother(data.y, columns(near), columns(data.z), float64(d+1))
		for j := 0; j < anchors && ctx.Err() == nil; j++ {
			copy(slopes.Col(j), s.fit(j, 0.3).slope)
		}
		mean := product(slopes, linalg.Plain, slopes.Transpose())
		if size := linalg.Norm(mean.Data); size > 0 {
			linalg.Scale(mean.Data, 1/size, mean.Data)
			near = product(data.z, linalg.Plain, mean)
		}
	}
	return leading(principal(product(slopes, linalg.Plain, slopes.Transpose())), dimension)
}

// settle iterates at a fixed bandwidth until the directions stop turning. It moves
// half way each time, since whole steps can swing between two fits for ever.
func (r runs) settle(ctx context.Context, fit localFit) localFit {
	const steps = 60
	directions := fit.directions
	for step := 0; step < steps && ctx.Err() == nil; step++ {
		fit = r.localStep(directions, fit.bandwidth)
		turn, between := 0.0, make([][]float64, len(directions))
		for k, v := range directions {
			between[k] = make([]float64, len(v))
			for _, w := range fit.next {
				linalg.Axpy(between[k], linalg.Dot(w, v), w)
			}
			turn = max(turn, 1-linalg.Dot(between[k], v))
			linalg.Axpy(between[k], 1, v)
		}
		if turn < settled*settled {
			break
		}
		directions = orthonormal(between, len(between))
	}
	return fit
}
