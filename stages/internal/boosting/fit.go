package boosting

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"
	"sync"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
)

const (
	mostTrees = 400
	// rate is the share of its correction that a tree makes, and shrinkage how many rows of no error each leaf also has.
	rate      = 0.2
	shrinkage = 4
	// The fit stops once patience trees have gained less than leastGain of the variance, on rows set aside.
	patience  = 15
	leastGain = 3e-4
)

// Fit fits rows that are in random order. It grows count trees, or for 0, as many as help a tenth of the rows that it sets aside.
func Fit(ctx context.Context, x [][]float64, y []float64, count int) (*Trees, error) {
	n := len(y)
	t := &Trees{Edges: make([][]float64, len(x)), Mean: linalg.Sum(y) / float64(n)}
	g := &grower{binned: newBytes(len(x), n), edges: t.Edges, residual: make([]float64, n), leaves: newBytes(1, n)[0], rows: n}
	err := parallel.For(ctx, len(x), func(j int) {
		t.Edges[j] = edgesOf(x[j])
		newBinner(t.Edges[j]).bin(g.binned[j], x[j])
	})
	if count == 0 {
		g.rows = n - min(n/10, 8192)
	}
	linalg.Combine(g.residual, -t.Mean, []float64{1}, [][]float64{y})
	aside := g.residual[g.rows:]
	misses := []float64{linalg.Dot(aside, aside)}
	for k := 0; k < cmp.Or(count, mostTrees) && err == nil; k++ {
		var tree Tree
		tree, err = g.grow(ctx, k)
		t.Trees, misses = append(t.Trees, tree), append(misses, linalg.Dot(aside, aside))
		if count == 0 && k >= patience && misses[k+1-patience]-misses[k+1] < leastGain*misses[0] {
			break
		}
	}
	if count == 0 {
		t.Trees = t.Trees[:slices.Index(misses, slices.Min(misses))]
	}
	return t, err
}

type grower struct {
	binned   [][]byte
	edges    [][]float64
	residual []float64
	leaves   []byte
	// rows is how many are fitted. The others only follow.
	rows int
}

// A cell has the sum of the residuals and the count of the rows in one leaf and bin.
type cell struct{ sum, count float32 }

var histograms = sync.Pool{New: func() any { return new([1 << (mostDepth - 1)][bins]cell) }}

// grow chooses the questions of tree k on a part of the rows, which differs from tree to tree, and its leaves on all.
func (g *grower) grow(ctx context.Context, k int) (t Tree, err error) {
	const mostCells, leastRows, rowsPerLeaf = 1 << 17, 2048, 20
	size := min(g.rows, max(leastRows, mostCells/len(g.binned))) / 8 * 8
	first := k * size % (g.rows - size + 1)
	leaves, residual := g.leaves[:size], g.residual[first:first+size]
	clear(leaves)
	gains, cuts := make([]float32, len(g.binned)), make([]byte, len(g.binned))
	for level := 0; level < mostDepth && (level < 2 || rowsPerLeaf<<(level+1) <= g.rows); level++ {
		if err := parallel.For(ctx, len(gains), func(j int) {
			gains[j], cuts[j] = bestCut(g.binned[j][first:], leaves, residual, 1<<level, len(g.edges[j]))
		}); err != nil {
			return t, err
		}
		j := slices.Index(gains, slices.Max(gains))
		t.Features, t.Bins = append(t.Features, max(j, 0)), append(t.Bins, cuts[max(j, 0)])
		answer(leaves, g.binned[t.Features[level]][first:], t.Bins[level], level)
	}
	clear(g.leaves)
	for level, j := range t.Features {
		answer(g.leaves, g.binned[j], t.Bins[level], level)
	}
	var sums, counts [1 << mostDepth]float64
	for i, r := range g.residual[:g.rows] {
		leaf := g.leaves[i] % (1 << mostDepth)
		sums[leaf] += r
		counts[leaf]++
	}
	for leaf := range 1 << len(t.Features) {
		t.Leaves = append(t.Leaves, float32(rate*sums[leaf]/(counts[leaf]+shrinkage)))
	}
	for i := range g.residual {
		g.residual[i] -= float64(t.Leaves[g.leaves[i]])
	}
	return t, nil
}

// answer sets one bit of each leaf. The length of leaves is a multiple of 8.
func answer(leaves, column []byte, bin byte, level int) {
	rest, shift := restOf(bin), (7-level)&7
	for ; len(leaves) >= 8 && len(column) >= 8; leaves, column = leaves[8:], column[8:] {
		binary.LittleEndian.PutUint64(leaves, binary.LittleEndian.Uint64(leaves)|above(binary.LittleEndian.Uint64(column), rest)>>shift)
	}
}

// bestCut returns the bin of a feature above which all the leaves are best divided, and the sum of squares that they then explain.
func bestCut(column, leaves []byte, residual []float64, leafCount, edges int) (gain float32, cut byte) {
	h := histograms.Get().(*[1 << (mostDepth - 1)][bins]cell)
	defer histograms.Put(h)
	clear(h[:leafCount])
	column, leaves = column[:len(residual)], leaves[:len(residual)]
	for i, r := range residual {
		c := &h[leaves[i]%(1<<(mostDepth-1))][column[i]]
		c.sum += float32(r)
		c.count++
	}
	var gains [bins]float32
	for leaf := range h[:leafCount] {
		var all, low cell
		for _, c := range &h[leaf] {
			all.sum, all.count = all.sum+c.sum, all.count+c.count
		}
		for b, c := range h[leaf][:edges] {
			low.sum, low.count = low.sum+c.sum, low.count+c.count
			high := all.sum - low.sum
			gains[b] += low.sum*low.sum/(low.count+shrinkage) + high*high/(all.count-low.count+shrinkage)
		}
	}
	gain = slices.Max(gains[:])
	return gain, byte(max(0, slices.Index(gains[:], gain)))
}
