// Package random provides counter-based random streams. Draw i is a pure
// function of the stream and i, so the order of work cannot change a result.
//
// Stored studies depend on these bits: no algorithm here may ever change.
package random

import (
	"crypto/sha256"
	"encoding/binary"
	"math/bits"

	"github.com/tailwise-uq/tailwise/stages/internal/strictmath"
)

// Stream is an endless, read-only sequence of random draws. Bits, Uniform,
// Normal and Below are views of the same draw i, and Choose reads draws 0 to
// k-1; take a Sub for each use that must be independent of the others.
type Stream struct{ inner, outer uint64 }

// New returns the stream keyed by the first 16 bytes of the SHA-256 of seed and
// replicate, each as 8 big-endian bytes, followed by name.
func New(seed int64, replicate int, name string) Stream {
	text := binary.BigEndian.AppendUint64(nil, uint64(seed))
	text = binary.BigEndian.AppendUint64(text, uint64(replicate))
	sum := sha256.Sum256(append(text, name...))
	return Stream{binary.BigEndian.Uint64(sum[:8]), binary.BigEndian.Uint64(sum[8:16])}
}

// Sub returns child i, which is independent of s and of its other children.
func (s Stream) Sub(i int) Stream {
	// The offsets, fractional bits of √2 and √3, keep a child's key apart from s's draws.
	return Stream{
		Stream{s.inner, s.outer + 0x6a09e667f3bcc908}.Bits(i),
		Stream{s.outer, s.inner + 0xbb67ae8584caa73b}.Bits(i),
	}
}

// Bits returns draw i as 64 random bits. It is SplitMix64 (Steele, Lea and
// Flood, 2014) with a second keyed round, so that no stream is a shifted copy
// of another.
func (s Stream) Bits(i int) uint64 {
	return mix(mix(s.inner+uint64(i)*0x9e3779b97f4a7c15) ^ s.outer)
}

// mix is the SplitMix64 finaliser, a bijection of 64-bit words.
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uniform returns draw i as the midpoint of one of 2^52 equal cells of (0, 1).
func (s Stream) Uniform(i int) float64 {
	return (float64(s.Bits(i)>>12) + 0.5) / (1 << 52)
}

// Normal returns the standard normal quantile of Uniform(i).
func (s Stream) Normal(i int) float64 {
	return strictmath.NormalQuantile(s.Uniform(i))
}

// Below returns draw i as an integer from 0 to n-1, each with a probability
// within 2^-64 of 1/n. It panics unless n is positive.
func (s Stream) Below(i, n int) int {
	if n <= 0 {
		panic("random: Below needs a positive bound")
	}
	high, _ := bits.Mul64(s.Bits(i), uint64(n))
	return int(high)
}

// Fixed serves work that only needs well-spread points or starts. It is the same
// for every seed, so a stage that uses it needs no stream in its key.
func Fixed(purpose string) Stream { return New(0, 0, "fixed "+purpose) }
