package sensitivity

import (
	"math/rand/v2"
	"sync/atomic"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// The limits keep a moment to about a minute of one core and under a gigabyte.
const (
	mostProducts  = 1e9
	mostTableSize = 3e7
	mostSets      = 2_000_000
	mostUnions    = 1_000_000_000
)

// tooLarge estimates, from a fixed sample of pairs of terms, how many terms
// their products have in all.
func tooLarge(b pce.Basis, power int) bool {
	reach, tables := squareDegrees(b, power), 0.0
	for j, degree := range b.Degrees() {
		tables += float64(degree+1) * float64(degree+1) * float64(reach[j]+1)
	}
	highest := b.TotalDegree() * (power - 2)
	n := len(b.Terms)
	pairs := float64(n) * float64(n+1) / 2
	samples := int(min(pairs/16+1, 1<<16))
	stream, sum := rand.NewPCG(1, 1), 0.0
	draw := func() pce.Term { return b.Terms[stream.Uint64()%uint64(n)] }
	for range samples {
		if size, lowest := productSize(draw(), draw(), reach); lowest <= highest {
			sum += size
		}
	}
	return tables > mostTableSize || sum/float64(samples)*pairs > mostProducts
}

// productSize bounds the number of terms of a·b within reach, and gives the
// lowest total degree among them.
func productSize(a, b pce.Term, reach []int) (size float64, lowest int) {
	size = 1
	for len(a) > 0 && len(b) > 0 {
		switch f, g := a[0], b[0]; {
		case f.Input < g.Input:
			lowest, a = lowest+f.Degree, a[1:]
		case f.Input > g.Input:
			lowest, b = lowest+g.Degree, b[1:]
		default:
			gap := max(f.Degree-g.Degree, g.Degree-f.Degree)
			size *= float64(min(f.Degree+g.Degree, reach[f.Input]) - gap + 1)
			lowest, a, b = lowest+gap, a[1:], b[1:]
		}
	}
	return size, lowest + a.Degree() + b.Degree()
}

// A budget counts the work on sets of inputs, which is not known beforehand.
// The counts only grow, so whether it runs out does not depend on timing.
type budget struct{ sets, unions atomic.Int64 }

func (b *budget) spent() bool { return b.sets.Load() > mostSets || b.unions.Load() > mostUnions }
