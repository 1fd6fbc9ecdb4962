package linalg

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
)

// leafWidth is the number of columns up to which a panel is factored one
// column at a time.
const leafWidth = 8

const (
	// narrowCols is the number of columns up to which a matrix takes narrow panels.
	narrowCols = 192
	// mostPackedRows bounds the height of a panel that is packed whole, to 3 MB a copy.
	mostPackedRows = 1 << 13
)

// panelWidth returns how many of a matrix's columns are factored before the
// rest is updated. Wide panels suit Mul, but their T costs more to form.
func panelWidth(cols int) int {
	if cols <= narrowCols {
		return 16
	}
	return 48
}

// Factor computes a = QR by Householder reflections, for a.Rows >= a.Cols. The
// result takes over the storage of a. The only error is that of a cancelled ctx.
//
// Panels are factored recursively, after Elmroth and Gustavson (IBM J. Res.
// Dev. 44(4), 2000).
func Factor(ctx context.Context, a Matrix) (*QR, error) {
	if a.Rows < a.Cols {
		panic("linalg: fewer rows than columns")
	}
	return factor(ctx, a, nil)
}

// factor returns the QR of those columns of a that the sieve admits, or of all
// if it is nil. Admitted columns move left over the others as it goes, so a
// dependent column costs no more than any other.
func factor(ctx context.Context, a Matrix, s *sieve) (*QR, error) {
	a.check()
	p := panel{a: a, sieve: s}
	run := p.factorSequential
	if a.Cols > narrowCols && a.Rows <= mostPackedRows {
		run = p.factorLookAhead
	}
	if err := run(ctx, panelWidth(a.Cols)); err != nil {
		return nil, err
	}
	return &QR{a: a.Slice(0, a.Rows, 0, p.rank), blocks: p.blocks}, nil
}

// factorSequential factors a panel, updates the columns after it, and repeats.
func (p *panel) factorSequential(ctx context.Context, width int) error {
	for lo := 0; lo < p.a.Cols && ctx.Err() == nil; lo += width {
		hi := min(p.a.Cols, lo+width)
		p.begin(lo, hi).apply(Transposed, p.columns(hi, p.a.Cols))
		p.finish()
	}
	return ctx.Err()
}

// factorLookAhead gives the bits of factorSequential. One thread updates and factors the
// next panel while the others update the columns after it, so that none waits.
func (p *panel) factorLookAhead(ctx context.Context, width int) error {
	current, next := new(update), new(update)
	for lo := 0; lo < p.a.Cols; lo += width {
		hi := min(p.a.Cols, lo+width)
		err := parallel.For(ctx, 1+ceilDiv(p.a.Cols-hi, updateCols), func(piece int) {
			if piece > 0 {
				from := hi + (piece-1)*updateCols
				current.apply(p.columns(from, min(p.a.Cols, from+updateCols)))
				return
			}
			current.apply(p.columns(lo, hi))
			next.prepare(p.begin(lo, hi))
			p.finish()
		})
		if err != nil {
			return err
		}
		current, next = next, current
	}
	return nil
}

// panel is a factorisation under way. Columns [first, rank) of a hold the
// current panel's V in full, zeros and ones included, so that Mul can read it.
// Meanwhile the panel's diagonal block of R waits in r.
type panel struct {
	a, r, t     Matrix
	first, rank int
	sieve       *sieve
	blocks      []reflector // of the finished panels
}

func (p *panel) columns(lo, hi int) Matrix { return p.a.Slice(0, p.a.Rows, lo, hi) }

// begin factors columns [lo, hi) as a new panel, and returns its reflections.
func (p *panel) begin(lo, hi int) reflector {
	p.first, p.r, p.t = p.rank, New(hi-lo, hi-lo), New(hi-lo, hi-lo)
	p.factor(lo, hi)
	return p.reflections(p.first, p.rank)
}

// factor reduces columns [lo, hi), to which all earlier reflections have been applied.
func (p *panel) factor(lo, hi int) {
	start := p.rank
	if hi-lo <= leafWidth {
		for j := lo; j < hi; j++ {
			p.reduce(start, j, hi)
		}
		return
	}
	mid := lo + splitPoint(hi-lo)
	p.factor(lo, mid)
	between := p.rank
	p.reflections(start, between).apply(Transposed, p.columns(mid, hi))
	p.factor(mid, hi)
	p.join(start, between, p.rank)
}

// reduce turns column j into the next reflection, applies that to columns
// (j, hi), and adds it to the T of the leaf whose first reflection is start.
func (p *panel) reduce(start, j, hi int) {
	k, col := p.rank, p.a.Col(j)
	norm := Norm(col[k:])
	if p.sieve != nil && !p.sieve.admit(j, col, norm) {
		return
	}
	if j != k {
		copy(p.a.Col(k), col)
		col = p.a.Col(k)
	}
	p.rank++
	v, local := col[k:], k-p.first
	beta, tau := householder(v, norm)
	copy(p.r.Col(local), col[p.first:k])
	clear(col[p.first:k])
	p.r.Set(local, local, beta)
	for next := j + 1; next < hi; next++ {
		x := p.a.Col(next)[k:]
		axpy(x, -tau*dot(v, x), v)
	}
	above := p.t.Col(local)[start-p.first : local]
	for i := range above {
		above[i] = -tau * dot(p.a.Col(start + i)[k:], v)
	}
	multiplyUpper(p.reflections(start, k).t, Plain, above)
	p.t.Set(local, local, tau)
}

// reflections returns the product of the panel's reflections [lo, hi).
func (p *panel) reflections(lo, hi int) reflector {
	return reflector{
		first: lo,
		head:  Matrix{Cols: hi - lo},
		tail:  p.a.Slice(lo, p.a.Rows, lo, hi),
		t:     p.t.Slice(lo-p.first, hi-p.first, lo-p.first, hi-p.first),
	}
}

// join fills in T₁₂ = -T₁ V₁ᵀ V₂ T₂ for the reflections [lo, mid) and [mid, hi).
func (p *panel) join(lo, mid, hi int) {
	left, right := p.reflections(lo, mid), p.reflections(mid, hi)
	work := borrow(mid-lo, hi-mid)
	defer workspaces.Put(work)
	Mul(work.x, 1, p.a.Slice(mid, p.a.Rows, lo, mid), Transposed, right.tail, Plain, 0)
	Mul(work.y, 1, left.t, Plain, work.x, Plain, 0)
	Mul(p.t.Slice(lo-p.first, mid-p.first, mid-p.first, hi-p.first), -1, work.y, Plain, right.t, Plain, 0)
}

// finish swaps the head of V with the block of R, so that a holds R whole.
func (p *panel) finish() {
	n := p.rank - p.first
	h := p.reflections(p.first, p.rank)
	for j := range n {
		v, r := h.tail.Col(j), p.r.Col(j)
		for i := range n {
			v[i], r[i] = r[i], v[i]
		}
	}
	h.head, h.tail = p.r.Slice(0, n, 0, n), h.tail.Slice(n, h.tail.Rows, 0, n)
	p.blocks = append(p.blocks, h)
}
