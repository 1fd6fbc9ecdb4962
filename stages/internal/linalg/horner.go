package linalg

// hornerRows is how many rows a Horner works on at a time.
const hornerRows = 32

// A Horner is a nested sum of columns, such as c₀ + c₁x + y(c₂ + c₃z), which is
// written from left to right by Open, Add and Close. Each Add and Close is one
// fused multiply-add, and the innermost sum stays in registers.
type Horner struct {
	steps []hornerStep
	// open counts the sums not yet closed, and depth is the most it has been.
	open, depth, cols int
}

type hornerStep struct {
	kind, col int
	coef      float64
}

const (
	stepAdd = iota
	stepOpen
	stepClose
)

// Open begins a sum with its constant: first the whole, then each inner one.
func (h *Horner) Open(constant float64) {
	h.steps = append(h.steps, hornerStep{kind: stepOpen, coef: constant})
	h.open++
	h.depth = max(h.depth, h.open)
}

// Add adds coef times a column to the innermost sum.
func (h *Horner) Add(coef float64, col int) { h.read(hornerStep{stepAdd, col, coef}) }

// Close ends an inner sum, and adds it, times a column, to the sum around it.
func (h *Horner) Close(col int) {
	h.open--
	h.read(hornerStep{kind: stepClose, col: col})
}

func (h *Horner) read(s hornerStep) {
	if s.col < 0 || h.open < 1 {
		panic("linalg: a step needs a column and an open sum")
	}
	h.steps, h.cols = append(h.steps, s), max(h.cols, s.col+1)
}

// Scratch returns the length of the scratch space that Eval needs.
func (h *Horner) Scratch() int { return h.depth * hornerRows }

// Eval writes the sum to dst. All inner sums must be closed. A column may be longer than dst.
func (h *Horner) Eval(dst []float64, cols [][]float64, scratch []float64) {
	sameLength(h.open, 1)
	if len(cols) < h.cols || len(scratch) < h.Scratch() {
		panic("linalg: too few columns or too little scratch space")
	}
	checkColumns(cols, len(dst))
	horner(dst, h.steps, cols, scratch)
}

// hornerPortable keeps the open sums on the stack, the innermost last.
func hornerPortable(dst []float64, steps []hornerStep, cols [][]float64, stack []float64) {
	for lo := 0; lo < len(dst); lo += hornerRows {
		n, top := min(hornerRows, len(dst)-lo), -hornerRows
		for _, s := range steps {
			switch s.kind {
			case stepAdd:
				axpyPortable(stack[top:top+n], s.coef, cols[s.col][lo:])
			case stepOpen:
				top += hornerRows
				for i := range n {
					stack[top+i] = s.coef
				}
			case stepClose:
				top -= hornerRows
				addProductPortable(stack[top:top+n], cols[s.col][lo:], stack[top+hornerRows:])
			}
		}
		copy(dst[lo:], stack[:n])
	}
}
