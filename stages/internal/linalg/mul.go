package linalg

import (
	"context"
	"runtime"
	"sync"

	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
)

// Op says whether a routine reads a matrix or its transpose.
type Op bool

// The two ways to read a matrix.
const (
	Plain      Op = false
	Transposed Op = true
)

// sumDepth is the length of the runs into which Mul cuts each sum.
const sumDepth = 256

// These sizes affect speed only.
const (
	tileRows, tileCols = 24, 8        // the entries that a kernel holds in registers
	packRows           = 6 * tileRows // a packed block of a stays in the level-2 cache
	packFromCols       = 4 * tileCols // a narrower product does not repay packing
	threadFromWork     = 1 << 22      // fewer multiply-adds do not repay waking a thread
)

// Mul sets c = alpha op(a) op(b) + beta c. c must not overlap a or b, and is
// not read if beta is 0.
//
// Each entry is first scaled by beta. Its sum is then cut into runs of 256
// terms; a run s is added up from zero, in order, by fused multiply-adds, and
// joins the entry as FMA(alpha, s, entry). An entry's bits thus depend on its
// own row and column alone, not on the shape of c or on transposition.
//
// The blocking follows Goto and van de Geijn, "Anatomy of high-performance
// matrix multiplication", ACM TOMS 34(3), 2008, except that b is read in place.
func Mul(c Matrix, alpha float64, a Matrix, opA Op, b Matrix, opB Op, beta float64) {
	a.check()
	b.check()
	c.check()
	rows, depth := opA.shape(a)
	bRows, cols := opB.shape(b)
	sameLength(rows, c.Rows)
	sameLength(cols, c.Cols)
	sameLength(depth, bRows)
	if rows == 0 || cols == 0 {
		return
	}
	p := multiplication{a: a, b: b, c: c, opA: opA, opB: opB, alpha: alpha, beta: beta, depth: depth}
	if rows*cols*depth >= threadFromWork {
		p.threaded()
		return
	}
	for lo := 0; lo < rows; lo += packRows {
		p.block(lo, min(rows, lo+packRows), 0, cols)
	}
}

func (op Op) shape(m Matrix) (rows, cols int) {
	if op == Transposed {
		return m.Cols, m.Rows
	}
	return m.Rows, m.Cols
}

// multiplication holds the arguments of Mul.
type multiplication struct {
	a, b, c     Matrix
	opA, opB    Op
	alpha, beta float64
	depth       int
}

// tile is the work of one kernel call: for i < rows and j < cols,
//
//	c[i + j cNext] += alpha Σ_{k < depth} a[i + k aStep] b[k bStep + j bNext].
//
// rows, cols and depth are at least 1, and at most tileRows, tileCols and sumDepth.
type tile struct {
	a, b, c                    []float64
	aStep, bStep, bNext, cNext int
	rows, cols, depth          int
	alpha                      float64
}

// threaded cuts c into enough blocks to keep every core busy to the end.
func (p multiplication) threaded() {
	rows, cols := p.c.Rows, p.c.Cols
	down := ceilDiv(rows, packRows)
	across := ceilDiv(4*runtime.GOMAXPROCS(0), down)
	width := max(ceilDiv(cols, across*tileCols), 8) * tileCols
	across = ceilDiv(cols, width)
	// The only error is cancellation, which the background context rules out.
	_ = parallel.For(context.Background(), down*across, func(n int) {
		i, j := n/across*packRows, n%across*width
		p.block(i, min(rows, i+packRows), j, min(cols, j+width))
	})
}

type packBuffer [packRows * sumDepth]float64

var packBuffers = sync.Pool{New: func() any { return new(packBuffer) }}

// block computes rows [r0, r1), at most packRows, of columns [c0, c1).
func (p *multiplication) block(r0, r1, c0, c1 int) {
	rescale(p.c.Slice(r0, r1, c0, c1), p.beta)
	t := tile{aStep: p.a.Stride, bStep: 1, bNext: p.b.Stride, cNext: p.c.Stride, alpha: p.alpha}
	if p.opB == Transposed {
		t.bStep, t.bNext = t.bNext, t.bStep
	}
	var packed *packBuffer
	if p.opA == Transposed || c1-c0 >= packFromCols {
		packed = packBuffers.Get().(*packBuffer)
		defer packBuffers.Put(packed)
		t.aStep = tileRows
	}
	for k := 0; k < p.depth; k += sumDepth {
		t.depth = min(sumDepth, p.depth-k)
		if packed != nil {
			pack(packed[:], p.a, p.opA, r0, r1, k, t.depth)
		}
		for j := c0; j < c1; j += tileCols {
			t.b, t.cols = p.b.Data[k*t.bStep+j*t.bNext:], min(tileCols, c1-j)
			for i := r0; i < r1; i += tileRows {
				if packed != nil {
					t.a = packed[(i-r0)*t.depth:]
				} else {
					t.a = p.a.Data[i+k*t.aStep:]
				}
				t.c, t.rows = p.c.Data[i+j*t.cNext:], min(tileRows, r1-i)
				t.multiply()
			}
		}
	}
}

// pack copies rows [r0, r1) of columns [k, k+depth) of op(a) into strips of
// tileRows rows, each in the order in which the kernel reads it.
func pack(dst []float64, a Matrix, op Op, r0, r1, k, depth int) {
	if op == Transposed {
		for i := r0; i < r1; i += tileRows {
			rows := min(tileRows, r1-i)
			strip := Matrix{Rows: rows, Cols: depth, Stride: tileRows, Data: dst[(i-r0)*depth:]}
			transpose(strip, a.Slice(k, k+depth, i, i+rows))
		}
		return
	}
	for q := range depth {
		col := a.Data[(k+q)*a.Stride:][r0:r1]
		for i := 0; i < len(col); i += tileRows {
			copy(dst[i*depth+q*tileRows:][:tileRows], col[i:])
		}
	}
}

func rescale(m Matrix, beta float64) {
	if beta == 1 {
		return
	}
	for j := range m.Cols {
		if col := m.Col(j); beta == 0 {
			clear(col)
		} else {
			scale(col, beta, col)
		}
	}
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
