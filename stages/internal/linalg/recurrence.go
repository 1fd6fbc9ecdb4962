package linalg

// A Recurrence is one step of a three-term recurrence in (x - Shift) Scale.
type Recurrence struct{ Shift, Scale, A, B, Factor float64 }

// Next sets dst = (((x - Shift) Scale - A) last - B before) Factor, entry by
// entry, and rounds after every operation.
func (r *Recurrence) Next(dst, x, last, before []float64) {
	sameLength(len(dst), len(x))
	sameLength(len(dst), len(last))
	sameLength(len(dst), len(before))
	recur(dst, x, last, before, r)
}

func recurPortable(dst, x, last, before []float64, r *Recurrence) {
	for i, v := range x {
		centred := float64((v-r.Shift)*r.Scale) - r.A
		dst[i] = (float64(centred*last[i]) - float64(r.B*before[i])) * r.Factor
	}
}
