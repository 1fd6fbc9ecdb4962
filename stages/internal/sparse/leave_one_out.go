package sparse

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// leaveOut follows the corrected leave-one-out error of a growing fit,
//
//	Σ(r_i/(1−h_i))²/Σ(y_i−ȳ)² × n/(n−P) × (1 + tr (ΨᵀΨ)⁻¹),
//
// where Ψ holds the P chosen terms, the constant among them, on n runs, r is the
// residual and h the leverage (Blatman and Sudret, 2011).
type leaveOut struct {
	leverage, missed []float64
	trace            float64
}

func newLeaveOut(p *problem) *leaveOut {
	n := len(p.y)
	share := 1 / float64(n)
	return &leaveOut{leverage: slices.Repeat([]float64{share}, n), missed: slices.Clone(p.y), trace: share}
}

// update takes in the newest column of s and returns the error. It needs P < n.
func (l *leaveOut) update(s *active) float64 {
	k := len(s.columns) - 1
	linalg.AddProduct(l.leverage, s.q[k], s.q[k])
	for i, h := range l.leverage {
		// A run that alone determines a term is predicted as it was without that term.
		if 1-h > 1e-10 {
			l.missed[i] = s.residual[i] / (1 - h)
		}
	}
	constant := 0.0
	for i, v := range s.inverseColumn(k) {
		j := s.columns[i]
		l.trace += square(v * s.scale[j])
		constant += float64(v * s.scale[j] * s.mean[j])
	}
	l.trace += square(constant)
	n := float64(len(s.y))
	return linalg.Dot(l.missed, l.missed) / linalg.Dot(s.y, s.y) * n / (n - float64(k+2)) * (1 + l.trace)
}
