package sensitivity

import (
	"context"
	"slices"
)

// A pair is the product of two terms, multiplied out for the inputs below from.
type pair struct {
	a, b   *node
	shared *part
	from   int
	weight float64
}

// A level sorts pairs by the next factor of their product.
type level struct {
	pairs  [][]pair // by slot
	used   []int
	wanted []bool // by slot; nil if all are
}

// A walker visits the terms c of p² depth first, a factor at a time, with the
// pairs whose product begins as c does. So it holds only one path of p², and
// for the third moment it drops a pair as soon as no term of p begins that way.
type walker struct {
	*square
	tally   *tally
	stopped func() bool
	none    *part
	inputs  []int // those of c
	levels  []*level
	parts   []*part
}

func (s *square) newWalker(ctx context.Context) *walker {
	d := len(s.tables)
	return &walker{
		square:  s,
		none:    &part{},
		stopped: func() bool { return ctx.Err() != nil || s.budget.spent() },
		tally: &tally{
			order: s.order, budget: &s.budget, index: map[string]int{},
			total: make([]float64, d), holding: make([]float64, d),
		},
	}
}

// adopt moves another walker's pairs onto this one's parts.
func (w *walker) adopt(pairs []pair) []pair {
	for i, p := range pairs {
		own := w.none
		for _, j := range p.shared.inputs {
			own = own.with(j)
		}
		pairs[i].shared = own
	}
	return pairs
}

// descend visits the terms that extend c by a slot. For the third moment,
// match is the node of c in p.
func (w *walker) descend(slot int, pairs []pair, match *node) {
	if w.stopped() {
		return
	}
	if w.power == 3 {
		match = match.child(slot)
	}
	w.inputs = append(w.inputs, w.slotInput[slot])
	next := w.step(pairs, match)
	for _, slot := range next.used {
		w.descend(slot, next.pairs[slot], match)
		next.pairs[slot] = next.pairs[slot][:0]
	}
	next.used = next.used[:0]
	w.inputs = w.inputs[:len(w.inputs)-1]
}

// step tallies the term c, and returns the pairs that go on beyond it.
func (w *walker) step(pairs []pair, match *node) *level {
	for len(w.levels) <= len(w.inputs) {
		w.levels = append(w.levels, &level{pairs: make([][]pair, len(w.slotInput))})
	}
	next := w.levels[len(w.inputs)]
	if w.power == 3 {
		next.want(match, true)
	}
	for _, p := range pairs {
		w.expand(p, next)
	}
	if w.power == 3 {
		next.want(match, false)
		if match.coef != 0 {
			w.tally.addThird(w.inputs, match.coef, w.parts)
		}
	} else {
		w.tally.addFourth(w.inputs, w.parts)
	}
	for _, u := range w.parts {
		u.value, u.listed = 0, false
	}
	w.parts = w.parts[:0]
	slices.Sort(next.used)
	return next
}

// expand ends both terms of a pair here, or takes the next input from one of
// them or from both. While the two are alike, one order stands for both.
func (w *walker) expand(p pair, next *level) {
	if u := p.shared; p.a.coef != 0 && p.b.coef != 0 {
		if !u.listed {
			u.listed, w.parts = true, append(w.parts, u)
		}
		u.value += p.weight * p.a.coef * p.b.coef
	}
	left, right := p.a.after(p.from), p.b.after(p.from)
	if p.a == p.b {
		next.addEach(left, p.b, p.shared, 2*p.weight)
	} else {
		next.addEach(left, p.b, p.shared, p.weight)
		next.addEach(right, p.a, p.shared, p.weight)
	}
	for _, e := range left {
		for len(right) > 0 && right[0].Input < e.Input {
			right = right[1:]
		}
		for i := 0; i < len(right) && right[i].Input == e.Input; i++ {
			switch f := right[i]; {
			case p.a != p.b || e.Degree == f.Degree:
				w.multiply(e, f, p.shared, p.weight, next)
			case e.Degree < f.Degree:
				w.multiply(e, f, p.shared, 2*p.weight, next)
			}
		}
	}
}

// multiply expands two factors in one input. Their constant adds no factor to c.
func (w *walker) multiply(e, f edge, shared *part, weight float64, next *level) {
	j := e.Input
	for m, g := range w.tables[j][e.Degree][f.Degree][1:] {
		if g != 0 {
			next.add(w.firstSlot[j]+m, pair{e.to, f.to, shared, j + 1, weight * g})
		}
	}
	if e.Degree == f.Degree {
		w.expand(pair{e.to, f.to, shared.with(j), j + 1, weight}, next)
	}
}

func (l *level) want(n *node, wanted bool) {
	if l.wanted == nil {
		l.wanted = make([]bool, len(l.pairs))
	}
	for _, e := range n.edges {
		l.wanted[e.slot] = wanted
	}
}

func (l *level) addEach(edges []edge, other *node, shared *part, weight float64) {
	for _, e := range edges {
		l.add(e.slot, pair{e.to, other, shared, e.Input + 1, weight})
	}
}

func (l *level) add(slot int, p pair) {
	if l.wanted != nil && !l.wanted[slot] {
		return
	}
	if len(l.pairs[slot]) == 0 {
		l.used = append(l.used, slot)
	}
	l.pairs[slot] = append(l.pairs[slot], p)
}
