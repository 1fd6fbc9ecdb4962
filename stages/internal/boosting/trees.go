// Package boosting fits a sum of small decision trees, each to what the earlier ones miss (Friedman,
// Annals of Statistics 29, 2001). The trees are oblivious: all the nodes of a level ask the same
// question, so eight points pass through one in a few machine words.
package boosting

import (
	"encoding/binary"
	"slices"
	"sync"
)

// Trees is a fitted function of some features.
type Trees struct {
	// Edges has, for each feature, at most 255 rising values. A point's bin is how many lie below it.
	Edges [][]float64 `json:"edges"`
	Mean  float64     `json:"mean"`
	Trees []Tree      `json:"trees"`

	prepare sync.Once
	binners []*binner
	walkers []walker
}

// A Tree has a leaf for each set of answers. Bit k of a leaf's number is whether feature Features[k] is in a bin above Bins[k].
type Tree struct {
	Features []int     `json:"features"`
	Bins     []byte    `json:"bins"`
	Leaves   []float32 `json:"leaves"`
}

const (
	bins      = 256
	mostDepth = 6
)

// Suits reports whether decoded trees are whole, and take so many features.
func (t *Trees) Suits(features int) bool {
	return len(t.Edges) == features && !slices.ContainsFunc(t.Edges, func(e []float64) bool { return len(e) >= bins }) &&
		!slices.ContainsFunc(t.Trees, func(tree Tree) bool {
			depth := len(tree.Features)
			return depth > mostDepth || len(tree.Bins) != depth || len(tree.Leaves) != 1<<depth ||
				slices.ContainsFunc(tree.Features, func(j int) bool { return j < 0 || j >= features })
		})
}

// A walker is a Tree laid out for words of eight points. Its unused levels are never answered with yes.
type walker struct {
	features [mostDepth]int
	rests    [mostDepth]uint64
	leaves   [1 << mostDepth]float32
}

// Evaluator returns a function that writes the values at up to so many points. It serves one goroutine.
func (t *Trees) Evaluator(rows int) func(y []float64, x [][]float64) {
	t.prepare.Do(func() {
		for _, edges := range t.Edges {
			t.binners = append(t.binners, newBinner(edges))
		}
		t.walkers = make([]walker, len(t.Trees))
		for k, tree := range t.Trees {
			copy(t.walkers[k].leaves[:], tree.Leaves)
			for level, j := range tree.Features {
				t.walkers[k].features[level], t.walkers[k].rests[level] = j, restOf(tree.Bins[level])
			}
		}
	})
	binned, words := newBytes(len(t.Edges), rows), make([]uint64, len(t.Edges))
	return func(y []float64, x [][]float64) {
		for j, column := range x {
			t.binners[j].bin(binned[j], column)
		}
		for first := 0; first < len(y); first += 8 {
			for j, column := range binned {
				words[j] = binary.LittleEndian.Uint64(column[first:])
			}
			sums := walk(t.walkers, words)
			for i := range min(8, len(y)-first) {
				y[first+i] = t.Mean + float64(sums[i])
			}
		}
	}
}

// walk sums the leaves of eight points, given a word of their bins for each feature.
func walk(walkers []walker, words []uint64) [8]float32 {
	const mask = 1<<mostDepth - 1
	var a, b, c, d, e, f, g, h float32
	for k := range walkers {
		w := &walkers[k]
		at := above(words[w.features[0]], w.rests[0])>>7 | above(words[w.features[1]], w.rests[1])>>6 | above(words[w.features[2]], w.rests[2])>>5 |
			above(words[w.features[3]], w.rests[3])>>4 | above(words[w.features[4]], w.rests[4])>>3 | above(words[w.features[5]], w.rests[5])>>2
		a, b, c, d = a+w.leaves[at&mask], b+w.leaves[at>>8&mask], c+w.leaves[at>>16&mask], d+w.leaves[at>>24&mask]
		e, f, g, h = e+w.leaves[at>>32&mask], f+w.leaves[at>>40&mask], g+w.leaves[at>>48&mask], h+w.leaves[at>>56&mask]
	}
	return [8]float32{a, b, c, d, e, f, g, h}
}

// restOf returns 255 − bin in each byte.
func restOf(bin byte) uint64 { return uint64(255-bin) * 0x0101010101010101 }

// above has the top bit of each byte set where the word's is above a bin: where its mean with 255 − bin reaches 128.
func above(word, rest uint64) uint64 {
	return (word&rest + (word^rest)>>1&0x7f7f7f7f7f7f7f7f) & 0x8080808080808080
}

// newBytes returns columns that are padded to whole words.
func newBytes(count, rows int) [][]byte {
	size := (rows + 7) / 8 * 8
	return slices.Collect(slices.Chunk(make([]byte, count*size), size))
}
