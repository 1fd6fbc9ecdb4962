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
		sum += productSize(draw(), draw(), reach, highest)
	}
	return tables > mostTableSize || sum/float64(samples)*pairs > mostProducts
}

// productSize bounds the number of terms of a·b within reach in each input
// and up to the highest total degree.
func productSize(a, b pce.Term, reach []int, highest int) float64 {
	size, lowest, shared := 1.0, 0, 0
	for len(a) > 0 && len(b) > 0 {
		switch f, g := a[0], b[0]; {
		case f.Input < g.Input:
			lowest, a = lowest+f.Degree, a[1:]
		case f.Input > g.Input:
			lowest, b = lowest+g.Degree, b[1:]
		default:
			gap := max(f.Degree-g.Degree, g.Degree-f.Degree)
			size *= float64(min(f.Degree+g.Degree, reach[f.Input]) - gap + 1)
			lowest, shared, a, b = lowest+gap, shared+1, a[1:], b[1:]
		}
	}
	slack := highest - lowest - a.Degree() - b.Degree()
	if slack < 0 {
		return 0
	}
	ways := 1.0 // to spread up to slack degrees over the shared inputs
	for i := 1; i <= shared; i++ {
		ways *= float64(slack+i) / float64(i)
	}
	return min(size, ways)
}

// tooManySets foresees that the fourth moment has too many shares. Every union
// of two components has one, and there are only so many sets up to the order.
func tooManySets(p pce.Poly, order int) bool {
	d, possible, ways := len(p.Families), 0.0, 1.0
	for size := 1; size <= min(order, d); size++ {
		ways *= float64(d-size+1) / float64(size)
		possible += ways
	}
	if possible <= mostSets {
		return false
	}
	small := 0.0
	for _, m := range components(p) {
		if 2*len(m.inputs) <= order+1 {
			small++
		}
	}
	return small*small/2 > 10*mostSets // A set can be the union of several pairs.
}

// A budget counts the work on sets of inputs, which is not known beforehand.
// The counts only grow, so whether it runs out does not depend on timing.
type budget struct{ sets, unions atomic.Int64 }

func (b *budget) spent() bool { return b.sets.Load() > mostSets || b.unions.Load() > mostUnions }
