package linalg

import (
	"math"
	"math/rand/v2"
)

const (
	// dependentBelow is the relative distance from the span of the earlier
	// columns within which a column counts as dependent.
	dependentBelow = 1e-13
	// roundingNoise bounds, with a margin, how far the factorisation moves a
	// column of unit length.
	roundingNoise = 1e-14
	probeCount    = 8
)

// sieve decides which columns are independent of those admitted before. All
// columns must have a norm near 1, or 0.
//
// A small remainder alone is not a sound test. If a column is exactly A x,
// rounding leaves it a remainder near ε‖x‖, and ‖x‖ is large when the admitted
// columns A are ill-conditioned. Finding x = R⁻¹r would take a triangular solve
// per column. But for a probe e of independent entries with variance 1, the
// mean square of eᵀx = (R⁻ᵀe)ᵀr is ‖x‖², and R⁻ᵀe grows by one entry per column.
type sieve struct {
	norms           []float64
	probes          Matrix // R⁻ᵀe for each probe
	source          *rand.PCG
	kept, dependent []int
}

func newSieve(norms []float64) *sieve {
	return &sieve{norms: norms, probes: New(len(norms), probeCount), source: rand.NewPCG(1, 2)}
}

// admit judges column j. col is that column after all reflections so far, and
// remainder is its distance from the span of the admitted columns.
func (s *sieve) admit(j int, col []float64, remainder float64) bool {
	k := len(s.kept)
	var images [probeCount]float64
	for p := range images {
		images[p] = dot(s.probes.Col(p)[:k], col[:k])
	}
	size := Norm(images[:]) / math.Sqrt(probeCount)
	if remainder <= max(dependentBelow*s.norms[j], roundingNoise*size) {
		s.dependent = append(s.dependent, j)
		return false
	}
	diagonal := -math.Copysign(remainder, col[k]) // as householder chooses it
	for p, image := range images {
		s.probes.Set(k, p, (probeEntry(s.source)-image)/diagonal)
	}
	s.kept = append(s.kept, j)
	return true
}

// probeEntry draws from the uniform law with mean 0 and variance 1.
func probeEntry(source *rand.PCG) float64 {
	return float64(float64(int64(source.Uint64())) * (math.Sqrt(3) * 0x1p-63))
}
