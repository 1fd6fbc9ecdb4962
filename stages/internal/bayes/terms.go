package bayes

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// mostPartners is how many inputs may join a term that lacks them.
const mostPartners = 32

// withDegree appends to dst the term t with one input's degree set, or left out for 0.
func withDegree(dst, t pce.Term, input, degree int) pce.Term {
	at := 0
	for at < len(t) && t[at].Input < input {
		at++
	}
	dst = append(dst, t[:at]...)
	if degree > 0 {
		dst = append(dst, pce.Factor{Input: input, Degree: degree})
	}
	if at < len(t) && t[at].Input == input {
		at++
	}
	return append(dst, t[at:]...)
}

// digest identifies a term without allocating. A clash would only hide a candidate.
func digest(t pce.Term) uint64 {
	h := uint64(0)
	for _, f := range t {
		h = (h + uint64(f.Input)<<8 + uint64(f.Degree)) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	return h
}

// neighbours visits the terms that are one or two degrees above t in one input,
// its own or a partner. Two steps reach the terms of an even or odd function.
// The visitor must copy a term to keep it.
func neighbours(t pce.Term, families []orthopoly.Family, partners []int, visit func(pce.Term)) {
	room := make(pce.Term, 0, len(t)+1)
	raise := func(f pce.Factor) {
		for k := f.Degree + 1; k <= min(f.Degree+2, families[f.Input].Degree()); k++ {
			visit(withDegree(room, t, f.Input, k))
		}
	}
	for _, f := range t {
		raise(f)
	}
	for _, j := range partners {
		if !slices.ContainsFunc(t, func(f pce.Factor) bool { return f.Input == j }) {
			raise(pce.Factor{Input: j})
		}
	}
}

// largest returns the places of the count greatest scores, greatest first.
func largest(scores []float64, count int) []int {
	order := make([]int, len(scores))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), cmp.Compare(a, b)) })
	return order[:min(count, len(order))]
}

type rankedTerm struct {
	term  pce.Term
	score float64
}

// A frontier is a heap of terms with the greatest score on top.
type frontier []rankedTerm

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].score > f[j].score }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(t any)        { *f = append(*f, t.(rankedTerm)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}

// likeliest returns the constant, the linear terms, and up to count more of the
// greatest variance, none below floor or above the total degree. It searches
// outwards from the constant and from the terms held so far.
func (p *prior) likeliest(held []pce.Term, count, degree int, floor float64) []pce.Term {
	terms, seen, logFloor := []pce.Term{{}}, make(map[uint64]bool, 8*count), math.Log(floor)
	seen[digest(nil)] = true
	strength := make([]float64, len(p.families))
	for j, f := range p.families {
		linear := pce.Term{{Input: j, Degree: 1}}
		strength[j] = max(p.logVariance(linear), p.logVariance(pce.Term{{Input: j, Degree: 2}}))
		if f.Degree() > 0 {
			terms, seen[digest(linear)] = append(terms, linear), true
		}
	}
	var waiting frontier
	offer := func(t pce.Term) {
		if key := digest(t); !seen[key] {
			seen[key] = true
			if score := p.logVariance(t); score > logFloor && (pce.Basis{Families: p.families}).Order(t) <= degree {
				heap.Push(&waiting, rankedTerm{slices.Clone(t), score})
			}
		}
	}
	for _, t := range held {
		offer(t)
	}
	partners := largest(strength, mostPartners)
	for _, t := range terms {
		neighbours(t, p.families, partners, offer)
	}
	for ; count > 0 && len(waiting) > 0; count-- {
		t := heap.Pop(&waiting).(rankedTerm).term
		terms = append(terms, t)
		neighbours(t, p.families, partners, offer)
	}
	return terms
}
